package archive

import (
	"context"
	"io"

	"github.com/relgen/relgen/internal/finding"
)

const (
	maxMembers  = 1_000_000
	maxUnpacked = 4 << 30
	maxRatio    = 200
	maxWindow   = 128 << 20
	maxPath     = 4096
	// maxIndex bounds what is remembered of one archive: a zip's directory,
	// and the programs and links.
	maxIndex = 96 << 20
)

type limitError string

func (e limitError) Error() string { return string(e) }

func (e limitError) finding() error {
	return finding.OverLimit.New("%w", e).
		WithHint(`if that is intended, set "inspect: false" to judge files by name alone`)
}

const (
	errMembers  limitError = "it has over a million members"
	errUnpacked limitError = "it unpacks to over 4 GiB and over 200 times its size"
	errWindow   limitError = "its compression asks for a window of over 128 MiB"
	errPath     limitError = "a member's name or link is longer than 4096 bytes"
	errIndex    limitError = "its list of members takes over 96 MiB"
)

// unpackLimit is how much a file of the given size may unpack to.
func unpackLimit(size int64) int64 { return max(maxUnpacked, size*maxRatio) }

// countingReader counts what passes, stops at a limit or when cancelled, and keeps the
// first error, so that a fault of the archive is told from one of its reader.
type countingReader struct {
	ctx      context.Context
	r        io.Reader
	n, limit int64
	err      error
}

func (m *countingReader) Read(p []byte) (n int, err error) {
	if m.err == nil {
		m.err = m.ctx.Err()
	}
	if m.err != nil {
		return 0, m.err
	}

	n, m.err = m.r.Read(p)
	m.n += int64(n)
	if m.n > m.limit {
		m.err = errUnpacked
	}

	return n, m.err
}
