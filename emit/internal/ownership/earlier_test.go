package ownership

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/internal/trait"
	"github.com/relgen/relgen/testdata/fixture"
)

// What a run may replace and remove is tested through whole runs, beside package run.

func TestWhatAnotherProjectsRecordHides(t *testing.T) {
	dist := t.TempDir()
	other := record.Record{Name: "agent", Outputs: []record.File{{Path: "file", Size: 3, SHA256: strings.Repeat("a", 64)}}}
	data, err := other.Encode()
	fixture.Must(t, err)
	fixture.Write(t, filepath.Join(dist, other.Path()), data)
	earlier := FindEarlier(&build.Release{Name: "hello", Dist: dist, Out: dist}, nil, false)

	for _, c := range []struct {
		title    string
		file     build.File
		isHidden bool
	}{
		{"its output", build.File{Size: 3, Class: trait.Other}, true},
		{"a file of another size", build.File{Size: 4, Class: trait.Other}, false},
		{"an archive", build.File{Size: 3, Class: trait.Archive}, false},
		{"a program for an architecture", build.File{Size: 3, Class: trait.Binary, Arch: []string{"amd64"}}, false},
	} {
		c.file.Path = filepath.Join(dist, "file")
		if earlier.Has(c.file) != c.isHidden {
			t.Errorf("%s is hidden: %t", c.title, !c.isHidden)
		}
	}
}
