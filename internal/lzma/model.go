package lzma

import (
	"math/bits"
	"slices"
)

const (
	states    = 12
	positions = 4
	// From this state on, the last symbol was a match.
	afterMatch = 7
	// Slots below this have all bits of a distance modelled; the others only the lowest four.
	firstDirectSlot = 14
	alignBits       = 4
)

var afterLiteral = [states]int{0, 0, 0, 0, 1, 2, 3, 4, 5, 6, 4, 5}

// model codes LZMA's symbols. Its decoder keeps the same probabilities.
type model struct {
	rangeEncoder
	probabilities

	state  int
	recent [4]uint32 // distances, the last one first
}

type probabilities struct {
	isMatch, isLong           [states][positions]probability
	isRecent                  [states]probability
	isOlderThan               [3][states]probability
	literals                  [8][0x300]probability
	slots                     [4][64]probability
	lowDistances              [128]probability
	alignment                 [1 << alignBits]probability
	newLengths, recentLengths lengths
}

type lengths struct {
	isMiddle, isHigh probability
	low, middle      [positions][8]probability
	high             [256]probability
}

func (m *model) reset() {
	m.probabilities = probabilities{}
	m.state = 0
	m.recent = [4]uint32{}
}

func (m *model) literal(data []byte, at int) {
	m.bit(&m.isMatch[m.state][at%positions], 0)

	var previous byte
	if at > 0 {
		previous = data[at-1]
	}

	table := &m.literals[previous>>5]
	if m.state < afterMatch {
		m.tree(table[:], 8, uint32(data[at]))
	} else {
		m.literalBeside(table, uint32(data[at]), uint32(data[at-int(m.recent[0])-1]))
	}

	m.state = afterLiteral[m.state]
}

// literalBeside models a byte by the one that the last match would have gone on with, until the two differ.
func (m *model) literalBeside(table *[0x300]probability, value, expected uint32) {
	agrees := uint32(0x100)
	for value |= 0x100; value < 0x10000; {
		expected <<= 1
		m.bit(&table[agrees+expected&agrees+value>>8], value>>7&1)
		value <<= 1
		agrees &^= expected ^ value
	}
}

func (m *model) match(at int, found match) {
	position := at % positions
	m.bit(&m.isMatch[m.state][position], 1)

	age := slices.Index(m.recent[:], found.distance)
	if age < 0 {
		m.bit(&m.isRecent[m.state], 0)
		m.length(&m.newLengths, position, found.length)
		m.distance(found)
		m.advance(len(m.recent)-1, found.distance, 7, 10)

		return
	}

	m.bit(&m.isRecent[m.state], 1)
	for i := range min(age+1, len(m.isOlderThan)) {
		m.bit(&m.isOlderThan[i][m.state], uint32(min(1, age-i)))
	}

	if age == 0 {
		m.bit(&m.isLong[m.state][position], 1)
	}

	m.length(&m.recentLengths, position, found.length)
	m.advance(age, found.distance, 8, 11)
}

// advance moves a distance to the front. The next state depends on whether the last symbol was a literal.
func (m *model) advance(age int, distance uint32, fromLiteral, fromMatch int) {
	copy(m.recent[1:], m.recent[:age])
	m.recent[0] = distance

	if m.state < afterMatch {
		m.state = fromLiteral
	} else {
		m.state = fromMatch
	}
}

func (m *model) length(l *lengths, position, length int) {
	switch value := uint32(length - minLength); {
	case value < 8:
		m.bit(&l.isMiddle, 0)
		m.tree(l.low[position][:], 3, value)
	case value < 16:
		m.bit(&l.isMiddle, 1)
		m.bit(&l.isHigh, 0)
		m.tree(l.middle[position][:], 3, value-8)
	default:
		m.bit(&l.isMiddle, 1)
		m.bit(&l.isHigh, 1)
		m.tree(l.high[:], 8, value-16)
	}
}

// distance codes a slot, which is the number of bits and the two highest, and then the other bits.
func (m *model) distance(found match) {
	table := m.slots[min(found.length-minLength, len(m.slots)-1)][:]
	if found.distance < 4 {
		m.tree(table, 6, found.distance)

		return
	}

	count := bits.Len32(found.distance) - 2
	slot := uint32(2*count) + found.distance>>count
	rest := found.distance & (1<<count - 1)
	m.tree(table, 6, slot)

	if slot < firstDirectSlot {
		m.reverseTree(m.lowDistances[found.distance-rest-slot:], count, rest)
	} else {
		m.direct(count-alignBits, rest>>alignBits)
		m.reverseTree(m.alignment[:], alignBits, rest)
	}
}
