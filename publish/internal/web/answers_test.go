package web

import (
	"crypto/sha256"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/relgen/relgen/testdata/fixture"
)

func TestATextOverTheLimitIsRefusedAndNotCutShort(t *testing.T) {
	serveWith(t, withoutEnd(strings.Repeat(" ", 1<<16), 0))

	_, err := Client{}.Text(t.Context(), Request{URL: "http://127.0.0.1/notes.md"})
	fixture.MustFail(t, err, "not what this service gives")
}

func TestAFilesStartIsEnoughOnlyWithItsSize(t *testing.T) {
	const start, file = "the start", "the start and the rest"
	request := Request{URL: "http://127.0.0.1/file", Size: int64(len(file))}
	sum := fmt.Sprintf("%x", sha256.Sum256([]byte(file)))

	for _, c := range []struct {
		title, content       string
		statesSize, isServed bool
	}{
		{title: "the file", content: file, statesSize: true, isServed: true},
		{title: "the file without a size", content: file, isServed: true},
		{title: "a shorter file", content: start, statesSize: true},
		{title: "a longer file", content: file + " and more", statesSize: true},
		{title: "another rest without a size", content: "the start and the tail"},
	} {
		t.Run(c.title, func(t *testing.T) {
			head := "HTTP/1.0 200 OK\r\n"
			if c.statesSize {
				head += fmt.Sprintf("Content-Length: %d\r\n", len(c.content))
			}
			serveWith(t, func(w io.Writer) { fmt.Fprint(w, head, "\r\n", c.content) })

			isServed, err := Client{}.Serves(t.Context(), request, []byte(start), sum)
			fixture.Must(t, err)
			if isServed != c.isServed {
				t.Errorf("it is served: %t, want %t", isServed, c.isServed)
			}
		})
	}
}
