package repack

import (
	"archive/tar"
	"bytes"
	"context"
	"io"
	"os"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/relgen/relgen/internal/work"
)

// Content is a text, or a part of a file. Equal values have equal bytes.
type Content struct {
	Size int64

	text   string
	file   string
	offset int64
}

// Text returns content that is in memory.
func Text(data []byte) Content { return Content{Size: int64(len(data)), text: string(data)} }

// Scratch is the path of content that is a whole file, as a new archive is.
func (c Content) Scratch() string { return c.file }

// Whole returns the content of a file.
func Whole(path string) (Content, error) {
	info, err := os.Stat(path)
	if err != nil {
		return Content{}, err
	}

	return Content{Size: info.Size(), file: path}, nil
}

// read shows the content as a stream that ends when ctx does.
func (c Content) read(ctx context.Context, use func(io.Reader) error) error {
	if c.file == "" {
		return use(strings.NewReader(c.text))
	}

	file, err := os.Open(c.file)
	if err != nil {
		return err
	}

	defer file.Close()

	return use(work.Stoppable(ctx, io.NewSectionReader(file, c.offset, c.Size)))
}

// part returns some of the content.
func (c Content) part(offset, size int64) Content {
	if c.file == "" {
		return Content{Size: size, text: c.text[offset : offset+size]}
	}

	return Content{Size: size, file: c.file, offset: c.offset + offset}
}

// readInto fills a buffer with the parts. It opens a file once for all of its parts that follow each other.
func readInto(buffer []byte, parts []Content) (err error) {
	var file *os.File
	defer func() { file.Close() }()

	for _, c := range parts {
		own := buffer[:c.Size]
		buffer = buffer[c.Size:]
		if c.file == "" {
			copy(own, c.text)

			continue
		}

		if file == nil || file.Name() != c.file {
			file.Close()
			if file, err = os.Open(c.file); err != nil {
				return err
			}
		}
		if _, err := file.ReadAt(own, c.offset); err != nil {
			return err
		}
	}

	return nil
}

// CopyTo writes the content.
func (c Content) CopyTo(ctx context.Context, w io.Writer) error {
	buffer := copyBuffers.Get().(*[copySize]byte)
	defer copyBuffers.Put(buffer)

	return c.read(ctx, func(r io.Reader) error {
		// Hiding the writer's other methods keeps it from making a buffer of its own.
		n, err := io.CopyBuffer(struct{ io.Writer }{Writer: w}, r, buffer[:])
		if err == nil && n < c.Size {
			return io.ErrUnexpectedEOF
		}

		return err
	})
}

const copySize = 128 << 10

var copyBuffers = sync.Pool{New: func() any { return new([copySize]byte) }}

// File is a regular file of a new archive.
type File struct {
	Path       string
	Executable bool
	Content
}

// Modified is the time of every repacked file. GNU tar warns of the year 1970.
var Modified = time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)

// Header returns the file's tar header, which depends on nothing else. It is ustar where that can hold the name,
// and GNU otherwise.
func (f File) Header() *tar.Header { return f.writeHeader(io.Discard) }

func (f File) writeHeader(w io.Writer) *tar.Header {
	header := &tar.Header{Name: f.Path, Size: f.Size, Mode: f.mode(), ModTime: Modified, Format: tar.FormatUSTAR}
	if tar.NewWriter(w).WriteHeader(header) != nil { // it has then written nothing
		header.Format = tar.FormatGNU
		_ = tar.NewWriter(w).WriteHeader(header) // this form holds any name
	}

	return header
}

func (f File) mode() int64 {
	if f.Executable {
		return 0o755
	}

	return 0o644
}

// Tar returns the parts of a tar archive of the files, with each one's content as a part of its own.
func Tar(files []File) []Content {
	const block = 512

	var parts []Content
	var between bytes.Buffer
	for _, f := range files {
		f.writeHeader(&between)
		parts = append(parts, Text(between.Bytes()), f.Content)

		between.Reset()
		between.Write(make([]byte, (block-f.Size%block)%block))
	}

	between.Write(make([]byte, 2*block))

	return append(parts, Text(between.Bytes()))
}

// Size is that of all the parts.
func Size(parts []Content) (total int64) {
	for _, part := range parts {
		total += part.Size
	}

	return total
}

// CopyAll writes the parts in order.
func CopyAll(ctx context.Context, w io.Writer, parts []Content) error {
	for _, part := range parts {
		if err := part.CopyTo(ctx, w); err != nil {
			return err
		}
	}

	return nil
}

// SortByPath puts files in byte order of their paths.
func SortByPath(files []File) {
	slices.SortFunc(files, func(a, b File) int { return strings.Compare(a.Path, b.Path) })
}

func contentsOf(files []File) []Content {
	contents := make([]Content, len(files))
	for i, f := range files {
		contents[i] = f.Content
	}

	return contents
}
