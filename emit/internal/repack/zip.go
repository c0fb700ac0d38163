package repack

import (
	"archive/zip"
	"bytes"
	"cmp"
	"context"
	"io"
	"io/fs"
	"unicode/utf8"

	"github.com/relgen/relgen/internal/finding"
)

// Zip packs files in the order given, without the data descriptors that PyPI refuses.
func (s *Store) Zip(ctx context.Context, files []File) (Content, error) {
	return s.Write(func(w io.Writer) error {
		archive := zip.NewWriter(w)
		d := s.newDeflateStream(nil)
		for _, f := range files {
			if err := addToZip(ctx, archive, d, f); err != nil {
				return err
			}
		}

		return archive.Close()
	})
}

// lastBlock is an empty block that ends a deflate stream.
const lastBlock = "\x03\x00"

func addToZip(ctx context.Context, archive *zip.Writer, d *deflateStream, f File) error {
	const largest = 4<<30 - 1<<20 // with room for what deflate may add

	if f.Size > largest {
		return finding.OverLimit.New("%s has 4 GiB or more, too much for this zip archive", f.Path).
			WithHint(`leave its archive out with "exclude" under the format`)
	}

	parts, err := d.deflateAlone(ctx, f.Content)
	if err != nil {
		return err
	}

	header := zipHeader(f)
	header.CRC32 = d.crc.Sum32()
	for _, part := range parts {
		header.CompressedSize64 += uint64(part.Size)
	}

	w, err := archive.CreateRaw(header)
	if err != nil {
		return err
	}

	return CopyAll(ctx, w, parts)
}

// deflateAlone returns the parts of a whole stream for the content, and leaves its checksum in d.
func (d *deflateStream) deflateAlone(ctx context.Context, c Content) ([]Content, error) {
	var small bytes.Buffer

	d.reset(&small)
	if c.Size < sharedSize {
		err := cmp.Or(c.CopyTo(ctx, d), d.deflater.Close())

		return []Content{Text(small.Bytes())}, err
	}

	blocks, err := d.store.deflated(ctx, c)
	if err != nil {
		return nil, err
	}

	return []Content{blocks, Text([]byte(lastBlock))}, c.CopyTo(ctx, d.crc)
}

func zipHeader(f File) *zip.FileHeader {
	const version, utf8Names = 20, 0x800

	header := &zip.FileHeader{
		Name:               f.Path,
		Method:             zip.Deflate,
		CreatorVersion:     version,
		ReaderVersion:      version,
		UncompressedSize64: uint64(f.Size),
	}
	header.SetMode(fs.FileMode(f.mode()))
	header.SetModTime(Modified) //nolint:staticcheck // CreateRaw does not read the newer field

	if utf8.ValidString(f.Path) && utf8.RuneCountInString(f.Path) < len(f.Path) {
		header.Flags = utf8Names
	}

	return header
}
