package program

import (
	"bytes"
	"errors"
	"io"
	"os"
	"slices"
)

const (
	headSize = 4096
	// maxInMemory is how much of a stream is kept in memory. The rest goes to
	// a temporary file.
	maxInMemory = 8 << 20
	stride      = 64 << 10
)

// Reader reads headers, and reuses its memory from one file to the next. The
// tables of a program point backwards, so it keeps what it has passed of a stream.
type Reader struct {
	size  uint64
	head  []byte
	whole io.ReaderAt // set if there is no need to keep anything

	stream   io.Reader
	base     uint64 // the offset of memory
	memory   []byte
	file     *os.File // what follows memory
	position uint64

	buffer [headSize]byte
}

func (r *Reader) start(from io.Reader, size int64) error {
	n := 0
	for n < headSize {
		more, err := from.Read(r.buffer[n:])
		n += more
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return err
		}
	}

	r.size = min(uint64(size), 1<<62)
	r.head = r.buffer[:n]
	r.whole = nil
	r.stream = from
	r.base = 0
	r.memory = append(r.memory[:0], r.head...)
	r.position = uint64(n)

	return nil
}

func (r *Reader) holds(offset, n uint64) bool { return offset <= r.size && n <= r.size-offset }

// at returns n bytes of the file.
func (r *Reader) at(offset, n uint64) ([]byte, error) {
	data, err := r.upTo(offset, n)
	if err == nil && uint64(len(data)) < n {
		return nil, ErrMalformed
	}

	return data, err
}

// upTo is [Reader.at], but returns less where the file ends.
func (r *Reader) upTo(offset, n uint64) ([]byte, error) {
	if n > maxTable || offset > r.size || offset < r.base {
		return nil, ErrMalformed
	}

	data := make([]byte, min(n, r.size-offset))
	if r.whole != nil {
		got, err := r.whole.ReadAt(data, int64(offset))
		return data[:got], unlessEnd(err)
	}

	if err := r.fill(offset + uint64(len(data))); err != nil {
		return nil, err
	}
	data = data[:min(uint64(len(data)), r.position-min(offset, r.position))]

	return data, r.readKept(data, offset-r.base)
}

// text returns the string of C at an offset.
func (r *Reader) text(offset uint64) (string, error) {
	data, err := r.upTo(offset, maxName)
	if err == nil && !bytes.Contains(data, []byte{0}) {
		return "", ErrMalformed
	}

	return untilZero(data), err
}

func (r *Reader) readKept(data []byte, offset uint64) error {
	inMemory := uint64(len(r.memory))
	copied := copy(data, r.memory[min(offset, inMemory):])
	if copied == len(data) {
		return nil
	}

	_, err := r.file.ReadAt(data[copied:], int64(offset+uint64(copied)-inMemory))

	return err
}

// fill keeps the stream up to end, or as far as it goes.
func (r *Reader) fill(end uint64) error {
	for r.position < end && len(r.memory) < maxInMemory {
		kept := len(r.memory)
		r.memory = slices.Grow(r.memory, stride)

		n, err := io.ReadFull(r.stream, r.memory[kept:kept+stride])
		r.memory = r.memory[:kept+n]
		r.position += uint64(n)
		if err != nil {
			return unlessEnd(err)
		}
	}
	if r.position >= end {
		return nil
	}

	if r.file == nil {
		file, err := os.CreateTemp("", "relgen-program-")
		if err != nil {
			return err
		}
		r.file = file
	}

	n, err := io.CopyN(r.file, r.stream, int64(end-r.position+stride))
	r.position += uint64(n)

	return unlessEnd(err)
}

// skipTo says that nothing before offset will be asked for again.
func (r *Reader) skipTo(offset uint64) error {
	if r.whole != nil || offset <= r.position || offset > r.size {
		return nil
	}

	n, err := io.CopyN(io.Discard, r.stream, int64(offset-r.position))
	r.position += uint64(n)
	r.base = r.position
	r.memory = r.memory[:0]
	r.dropFile()

	return unlessEnd(err)
}

func (r *Reader) dropFile() {
	if r.file != nil {
		r.file.Close()
		os.Remove(r.file.Name())
		r.file = nil
	}
}

// unlessEnd drops the error of a stream that has ended. Its owner reports one that
// was cut short.
func unlessEnd(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return nil
	}
	return err
}
