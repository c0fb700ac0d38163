package archive

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"io"
	"slices"
)

const (
	xzHeaderSize = 12
	xzFooterSize = 12
	maxXZIndex   = 1 << 20
)

// xzBlock is one record of an xz file's index.
type xzBlock struct {
	unpadded, plain int64
}

// stored is the block's size in the file.
func (b xzBlock) stored() int64 { return (b.unpadded + 3) &^ 3 }

// xzIndex is the end of an xz file.
type xzIndex struct {
	blocks []xzBlock
	flags  []byte // of the stream, which say how blocks are checked
}

// trailer returns the index and the footer, as a file holds them.
func (x xzIndex) trailer() []byte {
	order := binary.LittleEndian
	index := binary.AppendUvarint([]byte{0}, uint64(len(x.blocks)))
	for _, b := range x.blocks {
		index = binary.AppendUvarint(index, uint64(b.unpadded))
		index = binary.AppendUvarint(index, uint64(b.plain))
	}
	index = append(index, make([]byte, -len(index)&3)...)
	index = order.AppendUint32(index, crc32.ChecksumIEEE(index))

	footer := append(order.AppendUint32(nil, uint32(len(index)/4-1)), x.flags...)

	return slices.Concat(order.AppendUint32(index, crc32.ChecksumIEEE(footer)), footer, []byte("YZ"))
}

// readXZIndex reports false unless the file is exactly one stream, with a sound index. Any other file is left
// to the library, which also words its faults.
func readXZIndex(file io.ReaderAt, size int64) (xzIndex, bool) {
	footer := make([]byte, xzFooterSize)
	if _, err := file.ReadAt(footer, size-xzFooterSize); err != nil {
		return xzIndex{}, false
	}

	indexSize := 4 * (int64(binary.LittleEndian.Uint32(footer[4:])) + 1)
	if indexSize > maxXZIndex {
		return xzIndex{}, false
	}

	trailer := make([]byte, indexSize+xzFooterSize)
	if _, err := file.ReadAt(trailer, size-int64(len(trailer))); err != nil {
		return xzIndex{}, false
	}

	// A number that is cut short or too large shows below, where the index is written again.
	numbers := bytes.NewReader(trailer[1:])
	next := func() int64 {
		number, _ := binary.ReadUvarint(numbers)

		return int64(min(number, 1<<40))
	}

	x := xzIndex{flags: footer[8:10]}
	covered := int64(xzHeaderSize + len(trailer))
	for range min(next(), indexSize) {
		b := xzBlock{unpadded: next(), plain: next()}
		x.blocks = append(x.blocks, b)
		covered += b.stored()
	}

	return x, covered == size && bytes.Equal(x.trailer(), trailer)
}
