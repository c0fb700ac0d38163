package archive

import (
	"bufio"
	"bytes"
	"cmp"
	"compress/bzip2"
	"errors"
	"io"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/mikelolasagasti/xz"

	"github.com/relgen/relgen/internal/finding"
)

const bufferSize = 64 << 10

// signatures tell what a file really is.
var signatures = []struct{ kind, magic string }{
	{kind: "gz", magic: "\x1f\x8b"},
	{kind: "xz", magic: "\xfd7zXZ\x00"},
	{kind: "zst", magic: "\x28\xb5\x2f\xfd"},
	{kind: "zst", magic: "\x50\x2a\x4d\x18"},
	{kind: "bz2", magic: "BZh"},
	{kind: "zip", magic: "PK\x03\x04"},
	{kind: "zip", magic: "PK\x05\x06"},
	{kind: "7z", magic: "7z\xbc\xaf\x27\x1c"},
}

// sniff names the packing that head starts with, or returns "".
func sniff(head []byte) string {
	if len(head) > 262 && string(head[257:262]) == "ustar" {
		return "tar"
	}

	for _, s := range signatures {
		if bytes.HasPrefix(head, []byte(s.magic)) {
			return s.kind
		}
	}

	return ""
}

func peek(r *bufio.Reader) []byte {
	head, _ := r.Peek(blockSize) // an error comes again when reading
	return head
}

func mislabelled(want, got string) error {
	if got == "" {
		got = "something else"
	}
	return finding.BadArchive.New("its extension says %s, but its content is %s", want, got).
		WithHint("pack it again, or rename it")
}

// decompress returns a reader that checks r to its end. Zeros may follow the
// data, as when bsdtar writes to a pipe.
func decompress(compression string, r *bufio.Reader) (io.ReadCloser, error) {
	switch compression {
	case "gz":
		z, err := gzip.NewReader(r)
		if err != nil {
			return nil, err
		}
		z.Multistream(false)
		return &gzipMembers{Reader: z, rest: r}, nil
	case "xz":
		z, err := xz.NewReader(r, maxWindow)
		return io.NopCloser(z), err
	case "zst":
		z, err := zstd.NewReader(r,
			zstd.WithDecoderConcurrency(1),
			zstd.WithDecoderMaxWindow(maxWindow),
			zstd.WithDecoderMaxMemory(maxWindow),
		)
		if err != nil {
			return nil, err
		}
		return padded{
			ReadCloser: z.IOReadCloser(),
			rest:       r,
			noFrame:    func(err error) bool { return errors.Is(err, zstd.ErrMagicMismatch) },
		}, nil
	case "bz2":
		return padded{
			ReadCloser: io.NopCloser(bzip2.NewReader(r)),
			rest:       r,
			noFrame:    func(err error) bool { return strings.HasSuffix(err.Error(), "continuation file") },
		}, nil
	}
	return io.NopCloser(r), nil
}

type gzipMembers struct {
	*gzip.Reader
	rest *bufio.Reader
}

func (g *gzipMembers) Read(p []byte) (int, error) {
	n, err := g.Reader.Read(p)
	if !errors.Is(err, io.EOF) {
		return n, err
	}
	if sniff(peek(g.rest)) != "gz" {
		return n, onlyZeros(g.rest)
	}

	err = g.Reset(g.rest)
	g.Multistream(false)

	return n, err
}

// padded ends a stream where its decoder finds no further frame.
type padded struct {
	io.ReadCloser
	rest    *bufio.Reader
	noFrame func(error) bool
}

func (d padded) Read(p []byte) (int, error) {
	n, err := d.ReadCloser.Read(p)
	if err != nil && d.noFrame(err) {
		err = onlyZeros(d.rest)
	}
	return n, err
}

// onlyZeros returns io.EOF if nothing but zeros is left.
func onlyZeros(r *bufio.Reader) error {
	for {
		if b, err := r.ReadByte(); err != nil {
			return err
		} else if b != 0 {
			return errors.New("stray bytes follow the compressed data")
		}
	}
}

// damaged words an error of a decoder.
func damaged(err error) error {
	var limit limitError
	switch {
	case errors.As(err, &limit):
		return limit
	case errors.Is(err, xz.ErrMemlimit),
		errors.Is(err, zstd.ErrWindowSizeExceeded),
		errors.Is(err, zstd.ErrDecoderSizeExceeded):
		return errWindow
	case errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, io.EOF), errors.Is(err, xz.ErrBuf):
		return finding.BadArchive.New("the archive is truncated").
			WithHint("build or copy it again")
	}

	return finding.BadArchive.New("the archive is corrupt or truncated (%w)", err).
		WithHint("build or copy it again")
}

// decompressFile is [decompress] for a whole file, whose blocks may be decoded side by side.
func decompressFile(in Input, compression string, r *bufio.Reader) (io.ReadCloser, error) {
	if compression != "xz" {
		return decompress(compression, r)
	}

	blocks := newXZBlocks(in, r)
	if blocks == nil {
		return decompress(compression, r)
	}
	if err := blocks.open(); err != nil {
		return nil, cmp.Or(err, blocks.Close())
	}

	return blocks, nil
}
