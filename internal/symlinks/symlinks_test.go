package symlinks

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/relgen/relgen/testdata/fixture"
)

func TestResolve(t *testing.T) {
	set := New(map[string]string{
		"bin/a":   "../libexec/a",
		"current": "versions/2",
		"tool":    "current/../2/./tool",
		"top":     ".",
		"loop":    "bin/../loop",
		"up":      "top/..",
		"root":    "/etc",
	})

	for name, want := range map[string]string{
		"bin/a":       "libexec/a",
		"current/lib": "versions/2/lib",
		"tool":        "versions/2/tool",
		"top/top/x":   "x",
		"loop":        "loops, or leads too far",
		"up":          "leaves the archive",
		"root/passwd": "leaves the archive",
	} {
		got, err := set.Resolve(name)
		if err != nil {
			got = err.Error()
		}
		if got != want {
			t.Errorf("%s: got %q, want %q", name, got, want)
		}
	}
}

// The file system is the judge, wherever a link leads to a file.
func FuzzResolve(f *testing.F) {
	f.Add("d/b", "../c", "d/./file")
	f.Add("c/file", "..", "d")

	f.Fuzz(func(t *testing.T, a, b, c string) {
		root, err := filepath.EvalSymlinks(t.TempDir())
		fixture.Must(t, err)
		fixture.Write(t, filepath.Join(root, "d/file"), nil)

		targets := map[string]string{"a": a, "d/b": b, "c": c}
		for link, target := range targets {
			if os.Symlink(target, filepath.Join(root, link)) != nil {
				t.Skip()
			}
		}

		got, err := New(targets).Resolve("a")
		if want, missing := filepath.EvalSymlinks(filepath.Join(root, "a")); err == nil && missing == nil {
			if filepath.Join(root, got) != want {
				t.Errorf("got %q, want %q", got, want)
			}
		}
	})
}
