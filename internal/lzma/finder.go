package lzma

import (
	"encoding/binary"
	"math/bits"
)

const (
	minLength = 2
	maxLength = 273
	// goodLength is that of a match that is taken at once.
	goodLength = 32

	hashedLength = 4
	hashBits     = 18
	ways         = 4
)

// match repeats earlier bytes. With no length, there is none worth its cost.
type match struct {
	length   int
	distance uint32 // less one, as it is coded
	gain     int    // roughly the bits saved over literals
}

// finder remembers the last few places of each hash.
type finder struct {
	data   []byte
	places *[1 << hashBits][ways]int32 // each plus one
	next   int                         // the first place that has not been entered
}

func (f *finder) reset(data []byte) {
	if f.places == nil {
		f.places = new([1 << hashBits][ways]int32)
	}

	clear(f.places[:])
	f.data = data
	f.next = 0
}

func (f *finder) bucket(at int) *[ways]int32 {
	const prime = 2654435761

	return &f.places[binary.LittleEndian.Uint32(f.data[at:])*prime>>(32-hashBits)]
}

// enter adds the places before end.
func (f *finder) enter(end int) {
	for at := f.next; at < end; at++ {
		b := f.bucket(at)
		*b = [ways]int32{int32(at + 1), b[0], b[1], b[2]}
	}

	f.next = max(f.next, end)
}

// best weighs the matches at a place. One at a recent distance costs much less than another.
func (f *finder) best(at int, recent *[4]uint32) (found match) {
	const literalCost, recentCost, matchCost = 6, 7, 8

	if at+hashedLength > len(f.data) {
		return match{}
	}

	ahead := f.data[at:min(len(f.data), at+maxLength)]
	for i, distance := range recent {
		from := at - int(distance) - 1
		if from < 0 || binary.LittleEndian.Uint16(f.data[from:]) != binary.LittleEndian.Uint16(ahead) {
			continue
		}

		length := commonLength(f.data[from:], ahead)
		if gain := literalCost*length - recentCost - i; gain > found.gain {
			found = match{length: length, distance: distance, gain: gain}
		}
	}

	f.enter(at)
	for _, place := range f.bucket(at) {
		from := int(place) - 1
		if from < 0 || found.length == len(ahead) {
			break
		}

		if from >= at || f.data[from+found.length] != ahead[found.length] {
			continue
		}

		length := commonLength(f.data[from:], ahead)
		distance := uint32(at - from - 1)
		if gain := literalCost*length - matchCost - bits.Len32(distance); gain > found.gain && length >= minLength {
			found = match{length: length, distance: distance, gain: gain}
		}
	}

	return found
}

// commonLength needs earlier to be no shorter than ahead.
func commonLength(earlier, ahead []byte) (n int) {
	for ; n+8 <= len(ahead); n += 8 {
		difference := binary.LittleEndian.Uint64(earlier[n:]) ^ binary.LittleEndian.Uint64(ahead[n:])
		if difference != 0 {
			return n + bits.TrailingZeros64(difference)/8
		}
	}

	for n < len(ahead) && earlier[n] == ahead[n] {
		n++
	}

	return n
}
