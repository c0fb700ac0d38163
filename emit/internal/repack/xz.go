package repack

import (
	"context"
	"encoding/binary"
	"hash/crc32"
	"io"
	"slices"

	"github.com/relgen/relgen/internal/lzma"
)

// Content of this size or more is compressed on its own. Below it, xz gains much from the files around.
const sharedInXZ = 1 << 20

// XZ packs the parts into one xz stream. A large part is compressed once, for all the streams that hold it.
func (s *Store) XZ(ctx context.Context, parts []Content) (Content, error) {
	var chunks []Content
	for rest := parts; len(rest) > 0; {
		count := slices.IndexFunc(rest, func(c Content) bool { return c.Size >= sharedInXZ })
		if count < 0 {
			count = len(rest)
		}

		compressed, err := s.compressRun(ctx, rest[:max(1, count)])
		if err != nil {
			return Content{}, err
		}

		chunks = append(chunks, compressed)
		rest = rest[max(1, count):]
	}

	check := crc32.NewIEEE()
	if err := CopyAll(ctx, check, parts); err != nil {
		return Content{}, err
	}

	head, tail := xzFrame(Size(chunks), Size(parts), check.Sum32())

	return s.Write(func(w io.Writer) error {
		return CopyAll(ctx, w, slices.Concat([]Content{Text(head)}, chunks, []Content{Text(tail)}))
	})
}

// compressRun returns LZMA2 chunks for one large part, or for small ones together.
func (s *Store) compressRun(ctx context.Context, parts []Content) (_ Content, err error) {
	c := parts[0]
	if len(parts) > 1 {
		c, err = s.Write(func(w io.Writer) error { return CopyAll(ctx, w, parts) })
		if err != nil {
			return Content{}, err
		}
	}

	compress := func(job *chunk, offset int64) error {
		data, err := job.load(c.part(offset, min(lzma.SegmentSize, c.Size-offset)))
		job.out.Write(job.lzma.Append(job.out.AvailableBuffer(), data))

		return err
	}

	return s.segments.get(ctx, c, func() (Content, error) {
		return s.compressWhole(ctx, c, lzma.SegmentSize, s.meter, compress)
	})
}

// xzFrame returns what goes before and after the chunks, for a stream of one block with a CRC-32.
func xzFrame(packed, size int64, check uint32) (head, tail []byte) {
	const flags, lzma2 = "\x00\x01", 0x21

	order := binary.LittleEndian
	sealed := func(data []byte) []byte { return order.AppendUint32(data, crc32.ChecksumIEEE(data)) }
	padding := func(length int64) []byte { return make([]byte, -length&3) }

	blockHeader := sealed([]byte{2, 0, lzma2, 1, lzma.DictionaryCode, 0, 0, 0})
	head = slices.Concat([]byte("\xfd7zXZ\x00"), sealed([]byte(flags)), blockHeader)

	endMark := []byte{0}
	blockEnd := order.AppendUint32(slices.Concat(endMark, padding(packed+1)), check)

	index := binary.AppendUvarint([]byte{0, 1}, uint64(len(blockHeader)+len(endMark)+crc32.Size)+uint64(packed))
	index = binary.AppendUvarint(index, uint64(size))
	index = sealed(append(index, padding(int64(len(index)))...))

	footer := append(order.AppendUint32(nil, uint32(len(index)/4-1)), flags...)
	footerCheck := order.AppendUint32(nil, crc32.ChecksumIEEE(footer))

	return head, slices.Concat(blockEnd, index, footerCheck, footer, []byte("YZ"))
}
