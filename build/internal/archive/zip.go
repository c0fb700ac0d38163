package archive

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"io/fs"
	"strings"

	"github.com/klauspost/compress/zip"
	"github.com/ulikunitz/xz/lzma"

	"github.com/relgen/relgen/internal/finding"
)

const zipLZMA = 14

// zipMethods are the methods that hold an ordinary compressed stream.
var zipMethods = map[uint16]string{12: "bz2", 93: "zst", 95: "xz"}

func (w *walker) zip(r io.ReaderAt, size int64) error {
	got := sniff(peek(bufio.NewReader(io.NewSectionReader(r, 0, size))))
	if got != "" && got != "zip" {
		return mislabelled("zip", got)
	}

	starts, padded := readEnd(r, size)
	if padded {
		w.notice(zipPadding)
	}
	if err := measureDirectory(r, size, starts); err != nil {
		return err
	}

	z, err := zip.NewReader(r, size)
	if err != nil && got == "" {
		return mislabelled("zip", got)
	} else if err != nil {
		return damaged(err)
	}

	bytesLeft := uint64(w.limit)
	for _, f := range z.File {
		if f.UncompressedSize64 > bytesLeft {
			return errUnpacked
		}
		bytesLeft -= f.UncompressedSize64
	}

	for method, compression := range zipMethods {
		z.RegisterDecompressor(method, func(r io.Reader) io.ReadCloser {
			return orFailing(decompress(compression, bufio.NewReader(r)))
		})
	}

	var current *zip.File
	z.RegisterDecompressor(zipLZMA, func(r io.Reader) io.ReadCloser {
		return orFailing(openLZMA(r, current.UncompressedSize64))
	})
	for _, current = range z.File {
		if err := w.zipMember(current); err != nil {
			return err
		}
	}

	return nil
}

func (w *walker) zipMember(f *zip.File) error {
	const encrypted = 1

	name := strings.ReplaceAll(f.Name, `\`, "/")
	m := Member{Name: name, Size: int64(f.UncompressedSize64), Mode: f.Mode()}
	if f.Method != zip.Store && f.Method != zip.Deflate {
		w.notice(rareMethod)
	}

	if name == "" || strings.HasSuffix(name, "/") {
		if !isMarkedFolder(f) {
			w.notice(plainFolders)
		}
		m.Name = name + "./"
		m.Mode = fs.ModeDir
		return w.member(m, strings.NewReader(""))
	}

	content, err := f.Open()
	if errors.Is(err, zip.ErrAlgorithm) || f.Flags&encrypted != 0 {
		return finding.BadArchive.
			New("its member %q is encrypted or uses a rare compression (method %d)", name, f.Method).
			WithHint("pack it again with deflate and no password")
	} else if err != nil {
		return damaged(err)
	}
	defer content.Close()

	if m.Mode&fs.ModeSymlink != 0 {
		target, err := io.ReadAll(io.LimitReader(content, maxPath+1))
		if err != nil {
			return damaged(err)
		}
		m.Link = string(target)
	}

	return w.member(m, content)
}

// isMarkedFolder reports whether more than its name makes an entry a folder.
func isMarkedFolder(f *zip.File) bool {
	const unixType, unixFolder, madeByDOS, dosFolder = 0o170000, 0o040000, 0, 16

	onDOS := f.CreatorVersion>>8 == madeByDOS && f.ExternalAttrs == dosFolder

	return onDOS || f.ExternalAttrs>>16&unixType == unixFolder
}

// openLZMA rewrites zip's LZMA header into that of an .lzma file.
func openLZMA(r io.Reader, size uint64) (io.ReadCloser, error) {
	var header [9]byte // version, length, properties, dictionary size
	if _, err := io.ReadFull(r, header[:]); err != nil {
		return nil, err
	}

	window := max(lzma.MinDictCap, min(size, uint64(binary.LittleEndian.Uint32(header[5:]))))
	if window > maxWindow {
		return nil, errWindow
	}

	classic := binary.LittleEndian.AppendUint32(header[4:5], uint32(window))
	classic = binary.LittleEndian.AppendUint64(classic, size)
	stream := bufio.NewReader(io.MultiReader(bytes.NewReader(classic), r))
	z, err := lzma.ReaderConfig{DictCap: int(window)}.NewReader(stream)

	return io.NopCloser(z), err
}

// orFailing defers an error to the first read.
func orFailing(r io.ReadCloser, err error) io.ReadCloser {
	if err == nil {
		return r
	}
	failing, w := io.Pipe()
	w.CloseWithError(err)
	return failing
}
