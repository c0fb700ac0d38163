package job_test

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/relgen/relgen/publish/internal/jobtest"
	"github.com/relgen/relgen/testdata/fixture"
)

func TestAChangedFileIsNeverReadWhole(t *testing.T) {
	const checked = "the checked bytes"
	for now, isSound := range map[string]bool{
		checked:                  true,
		checked + ", and more":   true, // only the checked ones are read
		"the checked byteS":      false,
		"The checked bytes":      false,
		checked[:len(checked)-1]: false,
		"":                       false,
	} {
		f := jobtest.File(t, "file", checked)
		fixture.Write(t, f.Path, []byte(now))

		content, err := f.Open()
		fixture.Must(t, err)
		data, err := io.ReadAll(iotest.OneByteReader(content))
		fixture.Must(t, content.Close())

		isRefused := err != nil && strings.Contains(err.Error(), "has changed") && len(data) < len(checked)
		if isRefused == isSound || (isSound && string(data) != checked) {
			t.Errorf("%q gives %q, %v", now, data, err)
		}
	}
}

func TestAFileThatIsGoneHasChanged(t *testing.T) {
	f := jobtest.File(t, "file", "content")
	fixture.Must(t, os.Remove(f.Path))
	fixture.MustFail(t, f.CopyTo(filepath.Join(t.TempDir(), "copy")), "has changed")
}
