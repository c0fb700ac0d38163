// Package keccak advances several SHA-3 hashes at once, in the four lanes of
// an AVX2 permutation.
//
// The hashes are the standard library's. Their state is borrowed through its
// binary encoding for the whole blocks of a write and then handed back, so
// padding, short writes and all other processors run the standard code.
//
// Start at [Absorb].
package keccak

import (
	"bytes"
	"crypto/sha3"
	"encoding/binary"

	"github.com/cloudflare/circl/simd/keccakf1600"
)

// Lanes is the number of hashes that one permutation advances.
const Lanes = 4

const (
	// One vector permutation costs between one and two scalar ones.
	fewestLanes = 2
	// Shorter writes do not repay moving the state.
	shortestWrite = 1024

	// The encoding is: magic, rate, 25 words, bytes pending, direction.
	magic       = "sha\x08"
	words       = 25
	stateOffset = len(magic) + 1
	pendingAt   = stateOffset + 8*words
	encodedSize = pendingAt + 2
)

// Available reports whether this processor has the lanes.
func Available() bool { return keccakf1600.IsEnabledX4() }

// Write is data on its way into a hash of any SHA-3 width.
type Write struct {
	Hash *sha3.SHA3
	Data []byte
}

// Absorb has the effect of w.Hash.Write(w.Data) for each w. No hash may occur
// twice.
func Absorb(writes []Write) {
	var vector vector
	for _, w := range writes {
		if len(writes) < fewestLanes || len(w.Data) < shortestWrite || !Available() {
			w.scalar()
			continue
		}

		vector.add(w)
		if vector.used == Lanes {
			vector.run()
		}
	}

	for vector.used >= fewestLanes {
		vector.run()
	}

	for i := range vector.lanes {
		vector.release(i)
	}
}

func (w Write) scalar() { _, _ = w.Hash.Write(w.Data) } // a hash never fails

func isState(encoded []byte) bool {
	return len(encoded) == encodedSize && string(encoded[:len(magic)]) == magic
}

type lane struct {
	Write
	rate    int
	encoded [encodedSize]byte
}

// vector holds word w of lane i at state[w*Lanes+i].
type vector struct {
	permutation keccakf1600.StateX4
	state       *[words * Lanes]uint64
	lanes       [Lanes]lane
	used        int
}

// add moves w into a free lane, after completing its pending block.
func (v *vector) add(w Write) {
	if v.state == nil {
		v.state = (*[words * Lanes]uint64)(v.permutation.Initialize(false))
	}

	i := 0
	for v.lanes[i].Hash != nil {
		i++
	}

	l := &v.lanes[i]
	encoded, err := w.Hash.AppendBinary(l.encoded[:0])
	if err != nil || !isState(encoded) {
		w.scalar()
		return
	}

	l.Write = w
	l.rate = w.Hash.BlockSize()
	if pending := int(encoded[pendingAt]); pending > 0 {
		Write{Hash: w.Hash, Data: w.Data[:l.rate-pending]}.scalar()
		l.Data = w.Data[l.rate-pending:]
		_, _ = w.Hash.AppendBinary(l.encoded[:0]) // succeeded above
	}

	for word := range words {
		v.state[word*Lanes+i] = binary.LittleEndian.Uint64(l.encoded[stateOffset+8*word:])
	}

	v.used++
}

// run absorbs blocks in step until a lane has none left, and frees that lane.
func (v *vector) run() {
	blocks := -1
	for i := range v.lanes {
		if l := &v.lanes[i]; l.Hash != nil && (blocks < 0 || len(l.Data)/l.rate < blocks) {
			blocks = len(l.Data) / l.rate
		}
	}

	for range blocks {
		for i := range v.lanes {
			if l := &v.lanes[i]; l.Hash != nil {
				xorBlock(v.state, i, l.Data[:l.rate])
				l.Data = l.Data[l.rate:]
			}
		}
		v.permutation.Permute()
	}

	clearRegisters()

	for i := range v.lanes {
		if len(v.lanes[i].Data) < v.lanes[i].rate {
			v.release(i)
		}
	}
}

var zeros [64]byte

// clearRegisters runs a search that ends in VZEROUPPER, which the permutation
// lacks. Without it, some processors then run SHA-256 ninety times slower.
func clearRegisters() { _ = bytes.IndexByte(zeros[:], 1) }

func xorBlock(state *[words * Lanes]uint64, lane int, block []byte) {
	for at := uint(lane); len(block) >= 8 && at < uint(len(state)); at += Lanes {
		state[at] ^= binary.LittleEndian.Uint64(block)
		block = block[8:]
	}
}

// release hands lane i's state back to its hash, which takes the rest.
func (v *vector) release(i int) {
	l := &v.lanes[i]
	if l.Hash == nil {
		return
	}

	for word := range words {
		binary.LittleEndian.PutUint64(l.encoded[stateOffset+8*word:], v.state[word*Lanes+i])
	}

	if err := l.Hash.UnmarshalBinary(l.encoded[:]); err != nil {
		panic("keccak: crypto/sha3 refuses its own encoding: " + err.Error())
	}

	l.scalar()
	l.Write = Write{}
	v.used--
}
