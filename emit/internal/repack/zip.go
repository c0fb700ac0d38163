package repack

import (
	"archive/zip"
	"cmp"
	"context"
	"hash/crc32"
	"io"
	"io/fs"
	"unicode/utf8"

	"github.com/relgen/relgen/internal/finding"
)

// Zip packs files in the order given, without the data descriptors that PyPI refuses.
func (s *Store) Zip(ctx context.Context, files []File) (Content, error) {
	const largest = 4<<30 - 1<<20 // with room for what deflate may add

	for _, f := range files {
		if f.Size > largest {
			return Content{}, finding.OverLimit.New("%s has 4 GiB or more, too much for this zip archive", f.Path).
				WithHint(`leave its archive out with "exclude" under the format`)
		}
	}

	return s.Write(func(w io.Writer) error {
		archive := zip.NewWriter(w)
		write := func(job *chunk, b batch) error {
			if b.isShared() {
				return addShared(ctx, archive, files[b.first], b.blocks)
			}

			return addSmall(archive, files[b.first:], job)
		}

		return cmp.Or(s.deflateInBatches(ctx, contentsOf(files), deflateEach, write), archive.Close())
	})
}

// zipMember is what a zip's header says of a file that a chunk has deflated.
type zipMember struct {
	crc    uint32
	packed int
}

// deflateEach makes a whole stream of each part.
func deflateEach(job *chunk, b batch) error {
	job.members = job.members[:0]
	rest := job.in
	for _, part := range b.parts {
		data := rest[:part.Size]
		rest = rest[part.Size:]

		start := job.out.Len()
		if err := job.deflate(nil, data, true); err != nil {
			return err
		}
		job.members = append(job.members, zipMember{crc: crc32.ChecksumIEEE(data), packed: job.out.Len() - start})
	}

	return nil
}

// addSmall adds the first files, which the chunk has deflated.
func addSmall(archive *zip.Writer, files []File, job *chunk) error {
	for i, m := range job.members {
		w, err := archive.CreateRaw(zipHeader(files[i], m.crc, int64(m.packed)))
		if err != nil {
			return err
		}
		if _, err := w.Write(job.out.Next(m.packed)); err != nil {
			return err
		}
	}

	return nil
}

// lastBlock is an empty block that ends a deflate stream.
const lastBlock = "\x03\x00"

func addShared(ctx context.Context, archive *zip.Writer, f File, blocks Content) error {
	crc := crc32.NewIEEE()
	if err := f.CopyTo(ctx, crc); err != nil {
		return err
	}

	stream := []Content{blocks, Text([]byte(lastBlock))}
	w, err := archive.CreateRaw(zipHeader(f, crc.Sum32(), Size(stream)))
	if err != nil {
		return err
	}

	return CopyAll(ctx, w, stream)
}

func zipHeader(f File, crc uint32, packed int64) *zip.FileHeader {
	const version, utf8Names = 20, 0x800

	header := &zip.FileHeader{
		Name:               f.Path,
		Method:             zip.Deflate,
		CreatorVersion:     version,
		ReaderVersion:      version,
		CRC32:              crc,
		CompressedSize64:   uint64(packed),
		UncompressedSize64: uint64(f.Size),
	}
	header.SetMode(fs.FileMode(f.mode()))
	header.SetModTime(Modified) //nolint:staticcheck // CreateRaw does not read the newer field

	if utf8.ValidString(f.Path) && utf8.RuneCountInString(f.Path) < len(f.Path) {
		header.Flags = utf8Names
	}

	return header
}
