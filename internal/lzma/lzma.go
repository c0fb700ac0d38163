// Package lzma compresses segments of data into LZMA2 chunks. Each segment
// stands alone, so segments can be compressed side by side, and one can go into
// several xz streams. The xz library can write such segments too, but this
// encoder is faster and its output smaller, as BenchmarkEncoders shows.
//
// Start at [Encoder.Append]. finder.go looks for matches, model.go turns them into
// bits, and range.go codes the bits.
package lzma

import "encoding/binary"

const (
	// SegmentSize is the most that one call takes, and so the farthest that a match reaches.
	SegmentSize = 4 << 20
	// DictionaryCode is how an xz block states that size.
	DictionaryCode = 20

	// A chunk ends early enough for its last symbol to fit into LZMA2's limits.
	maxPacked   = 1<<16 - 64
	maxUnpacked = 1<<21 - maxLength

	// properties are the usual ones: 3 bits of context for a literal, and 2 of position.
	properties = 0x5d
)

// The control bytes of LZMA2's chunks.
const (
	storedFirst = 0x01
	stored      = 0x02
	packed      = 0x80
	packedAnew  = 0xc0 // with a fresh model
	packedFirst = 0xe0 // and with an empty dictionary
)

// Encoder holds the tables for one segment at a time.
type Encoder struct {
	finder
	model
}

// Append appends the chunks for a segment, without LZMA2's end mark.
func (e *Encoder) Append(out, segment []byte) []byte {
	e.finder.reset(segment)

	control := byte(packedFirst)
	for start := 0; start < len(segment); {
		if control != packed {
			e.model.reset()
		}

		end := e.encodeChunk(start)
		if code := e.finish(); len(code) < end-start {
			out = appendPacked(out, control, end-start, code)
			control = packed
		} else {
			out = appendStored(out, control == packedFirst, segment[start:end])
			control = packedAnew
		}

		start = end
	}

	return out
}

func appendPacked(out []byte, control byte, size int, code []byte) []byte {
	out = append(out, control|byte((size-1)>>16))
	out = binary.BigEndian.AppendUint16(out, uint16(size-1))
	out = binary.BigEndian.AppendUint16(out, uint16(len(code)-1))
	if control != packed {
		out = append(out, properties)
	}

	return append(out, code...)
}

func appendStored(out []byte, isFirst bool, data []byte) []byte {
	control := byte(stored)
	if isFirst {
		control = storedFirst
	}

	return append(binary.BigEndian.AppendUint16(append(out, control), uint16(len(data)-1)), data...)
}

// encodeChunk returns where the chunk ends. A match is put off if the next byte starts a better one.
func (e *Encoder) encodeChunk(start int) (at int) {
	e.rangeEncoder.reset()

	at = start
	current := e.best(at, &e.recent)
	for at < len(e.data) && at-start < maxUnpacked && e.size() < maxPacked {
		var next match
		if current.length < goodLength {
			next = e.best(at+1, &e.recent)
		}

		if current.length == 0 || next.gain > current.gain {
			e.literal(e.data, at)
			at++
			current = next

			continue
		}

		e.match(at, current)
		at += current.length
		current = e.best(at, &e.recent)
	}

	return at
}
