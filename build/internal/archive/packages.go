package archive

import (
	"bufio"
	"bytes"
	"context"
	"encoding/binary"
	"io"
)

// maxControl bounds what is read of a package to find its architecture.
const maxControl = 32 << 20

// PackageArch returns the architecture that a deb or an rpm states, in its own
// spelling. It returns "" for any other file, and for one that it cannot read.
func PackageArch(ctx context.Context, stream io.Reader) string {
	r := bufio.NewReader(io.LimitReader(stream, maxControl))
	switch head := peek(r); {
	case bytes.HasPrefix(head, []byte(arMagic)):
		control, _ := readDeb(ctx, r, false) // a damaged package states nothing

		return DebArch(control)
	case bytes.HasPrefix(head, []byte("\xed\xab\xee\xdb")):
		return rpmArch(r)
	}

	return ""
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
