package repack

import (
	"archive/tar"
	"bytes"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/testdata/fixture"
)

// unpacked takes members as "PATH=SIZE", "PATH->LINK" or "PATH=>HARD LINK".
func unpacked(t *testing.T, members ...string) *Archive {
	t.Helper()

	var data bytes.Buffer
	archive := tar.NewWriter(&data)
	for _, m := range members {
		header := &tar.Header{Mode: 0o644}
		if name, target, ok := strings.Cut(m, "->"); ok {
			header = &tar.Header{Name: name, Linkname: target, Typeflag: tar.TypeSymlink}
		} else if name, target, ok := strings.Cut(m, "=>"); ok {
			header = &tar.Header{Name: name, Linkname: target, Typeflag: tar.TypeLink}
		} else {
			_, err := fmt.Sscan(strings.Replace(m, "=", " ", 1), &header.Name, &header.Size)
			fixture.Must(t, err)
		}

		fixture.Must(t, archive.WriteHeader(header))
		_, err := archive.Write(make([]byte, header.Size))
		fixture.Must(t, err)
	}

	fixture.Must(t, archive.Close())
	file := fixture.Write(t, filepath.Join(t.TempDir(), "a.tar"), data.Bytes())
	a, err := NewStore(
		t.TempDir(),
		0,
		nil,
	).Unpack(
		t.Context(),
		build.File{Path: file, Size: int64(data.Len()), Packing: "tar"},
	)
	fixture.Must(t, err)

	return a
}

func TestLinksBecomeCopies(t *testing.T) {
	for members, want := range map[string]string{
		"a=1 b->a c->b":                 "a=1 b=1 c=1 []",
		"a=1 b=>a a=2":                  "a=2 b=1 []",
		"v/1/a=1 v/now->1 a->v/now/a":   "a=1 v/1/a=1 v/now/a=1 []",
		"a=1 gone->nothing hard=>later": "a=1 [gone hard]",
		"d/a=1 d/up->. x/y->../d":       "d/a=1 x/y/a=1 [d/up x/y/up]",
	} {
		tree, err := unpacked(t, strings.Fields(members)...).Tree()
		got := ""
		for _, f := range tree.Files {
			got += fmt.Sprintf("%s=%d ", f.Path, f.Size)
		}

		if got += fmt.Sprint(tree.Dangling); err != nil || got != want {
			t.Errorf("%s: got %s, %v; want %s", members, got, err, want)
		}
	}
}

func TestCopiesAreBounded(t *testing.T) {
	toFile := []string{"big=10000000"}
	for i := range 1000 {
		toFile = append(toFile, fmt.Sprintf("link%d->big", i))
	}

	toFolders := []string{"0/a=0"}
	for i := range 30 {
		toFolders = append(toFolders, fmt.Sprintf("%d/a->../%d", i+1, i), fmt.Sprintf("%d/b->../%d", i+1, i))
	}

	for _, members := range [][]string{toFile, toFolders} {
		_, err := unpacked(t, members...).Tree()
		if found := finding.Of(err); len(found) != 1 || found[0].Code != finding.OverLimit.Name {
			t.Errorf("%s...: got %v", members[:3], err)
		}
	}
}
