// Package program reads the platform from the headers of a program as it
// streams by. The standard library's readers need random access, which a
// member of a compressed archive does not have.
package program

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
)

// Kind is what a file's first bytes make it.
type Kind int

// The kinds of files.
const (
	None Kind = iota
	Script
	Library
	Executable
)

// Header is what a program says of itself. Names are Go's.
type Header struct {
	Kind     Kind
	OS       string
	AnyELF   bool     // OS is presumed: the file names no system
	Arch     []string // empty for code that runs on any processor
	Libc     string   // glibc, musl or static, on Linux
	MacOSMin string   // major.minor
}

// ErrMalformed marks headers that start as a program's and cannot be right.
var ErrMalformed = errors.New("its program header is damaged or claims absurd sizes")

const (
	headSize = 4096
	// maxTable bounds every table that a header points to.
	maxTable = 1 << 20
)

// Reader reads headers, and reuses its memory from one file to the next.
type Reader struct {
	r    io.Reader
	size uint64
	pos  uint64
	head []byte
	buf  [headSize]byte
}

// Read consumes as much of r as the headers need. size is -1 when unknown.
func (r *Reader) Read(from io.Reader, size int64) (Header, error) {
	n := 0
	for n < headSize {
		m, err := from.Read(r.buf[n:])
		n += m
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return Header{}, err
		}
	}
	r.r = from
	r.size = min(uint64(size), 1<<62)
	r.pos = uint64(n)
	r.head = r.buf[:n]

	switch {
	case bytes.HasPrefix(r.head, []byte("#!/")), bytes.HasPrefix(r.head, []byte("#! /")):
		return Header{Kind: Script}, nil
	case bytes.HasPrefix(r.head, []byte("\x7fELF")):
		return r.elf()
	case bytes.HasPrefix(r.head, []byte("MZ")):
		return r.pe()
	case n >= 8:
		return r.macho()
	}
	return Header{}, nil
}

func (r *Reader) holds(offset, n uint64) bool { return offset <= r.size && n <= r.size-offset }

// errPassed is for bytes that the stream has already left behind.
var errPassed = fmt.Errorf("%w: its parts overlap", ErrMalformed)

// at returns n bytes of the file. Beyond the head, offsets must rise.
func (r *Reader) at(offset, n uint64) ([]byte, error) {
	if n > maxTable || !r.holds(offset, n) {
		return nil, ErrMalformed
	}

	head := uint64(len(r.head))
	if offset+n <= head {
		return r.head[offset : offset+n], nil
	}

	data := make([]byte, n)
	have := 0
	if offset < head {
		have = copy(data, r.head[offset:])
		offset = head
	}

	if offset < r.pos {
		return nil, errPassed
	}

	_, err := io.CopyN(io.Discard, r.r, int64(offset-r.pos))
	if err == nil {
		_, err = io.ReadFull(r.r, data[have:])
	}
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return nil, ErrMalformed
	}

	r.pos = offset + n - uint64(have)

	return data, err
}

// CompareMacOS orders two major.minor versions; the empty one is the lowest.
func CompareMacOS(a, b string) int {
	number := func(v string) int {
		major, minor, _ := strings.Cut(v, ".")
		x, _ := strconv.Atoi(major)
		y, _ := strconv.Atoi(minor)
		return x<<8 + y
	}
	return number(a) - number(b)
}
