package web

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"maps"
	"mime/multipart"
	"net/url"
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

// Opener gives a file's content anew for each attempt.
type Opener func() (io.ReadCloser, error)

// File returns a body that streams a file.
func File(content Opener, size int64) Body {
	return framed("application/octet-stream", nil, content, size, nil)
}

// Form returns a multipart body with fields, and then a file that is streamed.
func Form(fields url.Values, fileField, fileName string, content Opener, size int64) Body {
	// A buffer takes every write, so the errors are not looked at.
	var written bytes.Buffer
	form := multipart.NewWriter(&written)
	for _, name := range slices.Sorted(maps.Keys(fields)) {
		for _, value := range fields[name] {
			_ = form.WriteField(name, value)
		}
	}

	_, _ = form.CreateFormFile(fileField, fileName)
	fileStart := written.Len()
	_ = form.Close()

	return framed(form.FormDataContentType(), written.Bytes()[:fileStart], content, size, written.Bytes()[fileStart:])
}

// framed returns a body of a file between two texts.
func framed(contentType string, before []byte, content Opener, size int64, after []byte) Body {
	open := func(ctx context.Context, meter *work.Meter) (io.ReadCloser, error) {
		file, err := content()
		if err != nil {
			return nil, err
		}

		whole := io.MultiReader(bytes.NewReader(before), meter.Reader(ctx, file), bytes.NewReader(after))

		return readCloser{Reader: whole, Closer: file}, nil
	}

	return Body{contentType: contentType, size: int64(len(before)+len(after)) + size, open: open}
}

type readCloser struct {
	io.Reader
	io.Closer
}
