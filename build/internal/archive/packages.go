package archive

import (
	"bufio"
	"bytes"
	"context"
	"encoding/binary"
	"io"
	"io/fs"
	"regexp"
	"strconv"
	"strings"
)

// maxControl bounds what is read of a package to find its architecture.
const maxControl = 32 << 20

// PackageArch returns the architecture that a deb or an rpm states, in its own
// spelling. It returns "" for any other file, and for one that it cannot read.
func PackageArch(ctx context.Context, stream io.Reader) string {
	r := bufio.NewReader(io.LimitReader(stream, maxControl))
	switch head := peek(r); {
	case bytes.HasPrefix(head, []byte(arMagic)):
		return debArch(ctx, r)
	case bytes.HasPrefix(head, []byte("\xed\xab\xee\xdb")):
		return rpmArch(r)
	}

	return ""
}

const arMagic = "!<arch>\n"

func debArch(ctx context.Context, r *bufio.Reader) string {
	const mostMembers = 8

	_, _ = r.Discard(len(arMagic)) // it has been seen
	for range mostMembers {
		var header struct {
			Name [16]byte
			_    [32]byte
			Size [10]byte
			_    [2]byte
		}
		if binary.Read(r, binary.BigEndian, &header) != nil {
			return ""
		}

		size, err := strconv.ParseUint(strings.TrimSpace(string(header.Size[:])), 10, 30)
		if err != nil {
			return ""
		}

		if packing, ok := strings.CutPrefix(strings.TrimRight(string(header.Name[:]), " /"), "control."); ok {
			return controlArch(ctx, Input{Stream: io.LimitReader(r, int64(size)), Size: int64(size), Packing: packing})
		}
		_, _ = r.Discard(int(size + size%2)) // the next read fails too
	}

	return ""
}

var architectureField = regexp.MustCompile(`(?im)^Architecture:[ \t]*(\S+)`)

func controlArch(ctx context.Context, in Input) (arch string) {
	if !strings.HasPrefix(in.Packing, "tar") {
		return ""
	}

	_ = Walk(ctx, in, func(m Member, content io.Reader) error { // a damaged package states nothing
		if m.Path != "control" {
			return nil
		}

		control, _ := io.ReadAll(io.LimitReader(content, 1<<20))
		if field := architectureField.FindSubmatch(control); field != nil {
			arch = string(field[1])
		}

		return fs.SkipAll
	})

	return arch
}

// rpmHeader starts a list of entries, which point into the values behind them.
type rpmHeader struct {
	Magic         [4]byte
	_             [4]byte
	Entries, Size uint32
}

type rpmEntry struct{ Tag, Type, Offset, Count uint32 }

func rpmArch(r *bufio.Reader) string {
	const leadSize, sourceLead, tagArch = 96, 1, 1022

	lead, err := r.Peek(leadSize)
	if err != nil || binary.BigEndian.Uint16(lead[6:]) == sourceLead {
		return ""
	}
	_, _ = r.Discard(leadSize) // it has been seen

	_, signatures := readRPMHeader(r)
	_, _ = r.Discard(-len(signatures) & 7) // the next read fails too

	entries, values := readRPMHeader(r)
	for _, entry := range entries {
		if entry.Tag == tagArch && int64(entry.Offset) < int64(len(values)) {
			arch, _, _ := bytes.Cut(values[entry.Offset:], []byte{0})
			return string(arch)
		}
	}

	return ""
}

func readRPMHeader(r io.Reader) ([]rpmEntry, []byte) {
	const mostEntries = 1 << 16

	var header rpmHeader
	err := binary.Read(r, binary.BigEndian, &header)
	if err != nil || string(header.Magic[:]) != "\x8e\xad\xe8\x01" || header.Entries > mostEntries {
		return nil, nil
	}

	entries := make([]rpmEntry, header.Entries)
	if binary.Read(r, binary.BigEndian, entries) != nil {
		return nil, nil
	}
	values, _ := io.ReadAll(io.LimitReader(r, int64(header.Size))) // what is missing has no values

	return entries, values
}
