package web

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"maps"
	"mime/multipart"
	"net/url"
	"os"
	"path/filepath"
	"slices"

	"github.com/relgen/relgen/internal/work"
)

const jsonType = "application/json"

// Body is what a request carries. The zero value is nothing.
type Body struct {
	contentType string
	size        int64
	open        func(context.Context, *work.Meter) (io.ReadCloser, error)
}

// JSON returns a body that holds a value.
func JSON(value any) Body {
	data, err := json.Marshal(value)
	open := func(context.Context, *work.Meter) (io.ReadCloser, error) {
		return io.NopCloser(bytes.NewReader(data)), err
	}

	return Body{contentType: jsonType, size: int64(len(data)), open: open}
}

// File returns a body that streams a file from disk.
func File(path string, size int64) Body {
	return framed("application/octet-stream", nil, path, size, nil)
}

// Form returns a multipart body with fields, and then a file that is streamed from disk.
func Form(fields url.Values, fileField, path string, size int64) Body {
	// A buffer takes every write, so the errors are not looked at.
	var written bytes.Buffer
	form := multipart.NewWriter(&written)
	for _, name := range slices.Sorted(maps.Keys(fields)) {
		for _, value := range fields[name] {
			_ = form.WriteField(name, value)
		}
	}

	_, _ = form.CreateFormFile(fileField, filepath.Base(path))
	fileStart := written.Len()
	_ = form.Close()

	return framed(form.FormDataContentType(), written.Bytes()[:fileStart], path, size, written.Bytes()[fileStart:])
}

// framed returns a body of a file between two texts.
func framed(contentType string, before []byte, path string, size int64, after []byte) Body {
	open := func(ctx context.Context, meter *work.Meter) (io.ReadCloser, error) {
		file, err := os.Open(path)
		if err != nil {
			return nil, err
		}

		content := io.MultiReader(bytes.NewReader(before), meter.Reader(ctx, file), bytes.NewReader(after))

		return readCloser{Reader: content, Closer: file}, nil
	}

	return Body{contentType: contentType, size: int64(len(before)+len(after)) + size, open: open}
}

type readCloser struct {
	io.Reader
	io.Closer
}
