package archive

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"io"
)

// measureDirectory applies the limits to a zip's directory before the zip
// reader loads all of it. It counts the entries, since the stated count may be
// false, and leaves any damage for the reader to report.
func measureDirectory(r io.ReaderAt, size int64, starts []int64) error {
	const entrySize = 46

	le := binary.LittleEndian
	for _, start := range starts {
		if start < 0 || start >= size {
			continue
		}

		directory := bufio.NewReaderSize(io.NewSectionReader(r, start, size-start), bufferSize)
		total := 0
		for entries := 1; ; entries++ {
			entry, err := directory.Peek(entrySize)
			if err != nil || string(entry[:4]) != "PK\x01\x02" {
				break
			}

			variable := int(le.Uint16(entry[28:])) + int(le.Uint16(entry[30:])) + int(le.Uint16(entry[32:]))
			if entries > maxMembers {
				return errMembers
			}

			total += variable
			if total > maxIndex {
				return errIndex
			}

			_, _ = directory.Discard(entrySize + variable) // the next Peek fails too
		}
	}

	return nil
}

// readEnd lists where the end records put the directory, with and without data
// in front of the archive, and reports whether anything follows them.
func readEnd(r io.ReaderAt, size int64) (starts []int64, padded bool) {
	const endSize, locatorSize, end64Size = 22, 20, 56

	le := binary.LittleEndian
	tail := make([]byte, min(size, 66<<10))
	if _, err := r.ReadAt(tail, size-int64(len(tail))); err != nil || len(tail) < endSize {
		return nil, false
	}

	i := bytes.LastIndex(tail[:len(tail)-endSize+4], []byte("PK\x05\x06"))
	if i < 0 {
		return nil, false
	}

	end := size - int64(len(tail)-i)
	starts = []int64{int64(le.Uint32(tail[i+16:])), end - int64(le.Uint32(tail[i+12:]))}
	if i >= locatorSize && string(tail[i-locatorSize:][:4]) == "PK\x06\x07" {
		end = int64(le.Uint64(tail[i-locatorSize+8:]))
		var record [end64Size]byte
		if _, err := r.ReadAt(record[:], end); err == nil {
			starts = append(starts, int64(le.Uint64(record[48:])), end-int64(le.Uint64(record[40:])))
		}
	}

	return starts, i+endSize+int(le.Uint16(tail[i+20:])) < len(tail)
}
