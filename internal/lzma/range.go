package lzma

import (
	"math"
	"math/bits"
)

const (
	probabilityBits = 11
	even            = 1 << probabilityBits / 2
	adaptionShift   = 5
	minWidth        = 1 << 24
)

// probability is that of a zero bit, less one half, so that the zero value is the starting one.
type probability int16

// rangeEncoder narrows an interval by each bit, and writes its leading bytes once they are settled.
type rangeEncoder struct {
	low   uint64
	width uint32
	out   []byte
}

func (r *rangeEncoder) reset() {
	r.low = 0
	r.width = math.MaxUint32
	r.out = append(r.out[:0], 0)
}

func (r *rangeEncoder) size() int { return len(r.out) }

func (r *rangeEncoder) finish() []byte {
	for range 4 {
		r.shift()
	}

	return r.out
}

func (r *rangeEncoder) shift() {
	// A carry runs back through the bytes that were written.
	for i := len(r.out) - 1; r.low > math.MaxUint32; i-- {
		r.out[i]++
		if r.out[i] != 0 {
			break
		}
	}

	r.out = append(r.out, byte(r.low>>24))
	r.low = uint64(uint32(r.low) << 8)
	r.width <<= 8
}

// bit has no branch on the value, which processors could not foresee.
func (r *rangeEncoder) bit(p *probability, value uint32) {
	chance := uint32(*p + even)
	bound := r.width >> probabilityBits * chance
	isOne := -value

	r.low += uint64(bound & isOne)
	r.width = bound + (r.width-2*bound)&isOne
	*p += probability((2*even-chance)>>adaptionShift&^isOne - chance>>adaptionShift&isOne)

	if r.width < minWidth {
		r.shift()
	}
}

// tree codes the highest bit first, each by those before it.
func (r *rangeEncoder) tree(table []probability, count int, value uint32) {
	node := uint32(1)
	for i := count - 1; i >= 0; i-- {
		bit := value >> i & 1
		r.bit(&table[node], bit)
		node = node<<1 | bit
	}
}

func (r *rangeEncoder) reverseTree(table []probability, count int, value uint32) {
	r.tree(table, count, bits.Reverse32(value)>>(32-count))
}

// direct codes bits that are as likely one as zero.
func (r *rangeEncoder) direct(count int, value uint32) {
	for i := count - 1; i >= 0; i-- {
		r.width >>= 1
		r.low += uint64(r.width & -(value >> i & 1))

		if r.width < minWidth {
			r.shift()
		}
	}
}
