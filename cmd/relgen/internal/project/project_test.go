package project

import (
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit"
	"github.com/relgen/relgen/internal/starter"
	"github.com/relgen/relgen/templates"
	"github.com/relgen/relgen/testdata/fixture"
)

func TestManifestsAreRead(t *testing.T) {
	for _, c := range []struct {
		read manifestReader
		text string
		want templates.Project
	}{
		{
			read: readGoMod,
			text: "module github.com/a/tool/v2\n",
			want: templates.Project{Name: "tool", Repository: "github.com/a/tool"},
		},
		{
			read: readCMake,
			text: `project(Tool DESCRIPTION "Says \"hi\"" HOMEPAGE_URL ${URL})`,
			want: templates.Project{Name: "Tool", Summary: `Says "hi"`},
		},
		{
			read: readPackageJSON,
			text: `{"name": "@a/tool", "repository": {"url": "https://me:token@example.org/t"}, "author": {"name": "A"}}`,
			want: templates.Project{Name: "tool", Repository: "https://example.org/t", Authors: []string{"A"}},
		},
		{
			read: readCargo,
			text: "[package]\nname = 'tool'\nlicense.workspace = true\n[workspace.package]\nlicense = 'MIT'",
			want: templates.Project{Name: "tool", License: "MIT"},
		},
		{
			read: readL3build,
			text: "module = 'tool'\n-- summary = 'old'\nuploadconfig = {license = 'lppl1.3c', home = 'a' .. b}",
			want: templates.Project{Name: "tool", License: "LPPL-1.3c"},
		},
		{
			read: readGoReleaser,
			text: `project_name: tool
nfpms: [{description: "Says hi\nand more", license: MIT, homepage: "{{ .Env.HOME }}"}]
homebrew_casks:
  - {repository: {owner: a, name: skipped}, skip_upload: true}
  - {repository: {owner: a, name: homebrew-tap, token: "{{ .Env.TAP }}"}, homepage: "https://a.org/{{ .ProjectName }}"}
scoop: {bucket: {git: {url: "https://me:secret@a.org/bucket"}, token: secret}}`,
			want: templates.Project{
				Name: "tool", Summary: "Says hi", License: "MIT", Homepage: "https://a.org/tool",
				Tap:    templates.Remote{URL: "a/homebrew-tap", TokenEnv: "TAP"},
				Bucket: templates.Remote{URL: "https://a.org/bucket"},
			},
		},
		{
			read: readDistWorkspace,
			text: "[package]\nname = 'tool'\ndescription = 'Says hi'\n[dist]\ntap = 'a/homebrew-tap'",
			want: templates.Project{
				Name: "tool", Summary: "Says hi", Tap: templates.Remote{URL: "a/homebrew-tap", TokenEnv: "HOMEBREW_TAP_TOKEN"},
			},
		},
		{
			read: readCargo,
			text: "[package]\nname = 'tool'\nmetadata.dist.formula = 'cli'\n[workspace.metadata.dist]\ntap = 'a/tap'",
			want: templates.Project{
				Name: "tool", Tap: templates.Remote{URL: "a/tap", TokenEnv: "HOMEBREW_TAP_TOKEN", Name: "cli"},
			},
		},
		{read: readPackageJSON, text: "{broken"},
	} {
		got, isUnderstood := c.read([]byte(c.text))
		if want := c.want.Name != ""; isUnderstood != want {
			t.Errorf("%s\nis understood: %v, want %v", c.text, isUnderstood, want)
		}
		if !reflect.DeepEqual(got, c.want) {
			t.Errorf("%s\ngives %+v\nwant  %+v", c.text, got, c.want)
		}
	}
}

func TestManifestsSuggestFormats(t *testing.T) {
	for _, c := range []struct{ file, text, want string }{
		{file: "Cargo.toml", text: "[package]\nname = 'tool'", want: "cmake downloads cargo-prebuilt"},
		{file: "Cargo.toml", text: "[workspace]", want: "cmake downloads cargo-prebuilt"},
		{file: "Cargo.toml", text: "[broken", want: "cmake downloads"},
		{file: "build.lua", text: "module = 'tool'", want: "cmake downloads texlive"},
		{file: "build.lua", text: "print('not l3build')", want: "cmake downloads"},
		{file: "package.json", text: "\ufeff" + `{"xpack": {}}`, want: "cmake downloads xpm"},
		{file: "package.json", text: `{"name": "xpack"}`, want: "cmake downloads"},
		{file: "package.json", text: `{"xpack": {}`, want: "cmake downloads"},
	} {
		t.Chdir(t.TempDir())
		fixture.Write(t, c.file, []byte(c.text))

		suggested := starter.Suggested(emit.Catalog(), asSeenByFormats(templates.Project{}, nil))
		if got := strings.Join(suggested, " "); got != c.want {
			t.Errorf("%s with %s suggests %q, want %q", c.file, c.text, got, c.want)
		}
	}
}

func TestAFormatCanAskForAManifestThatHasNoReader(t *testing.T) {
	t.Chdir(t.TempDir())
	fixture.Write(t, "made-up.toml", []byte("text"))

	p := asSeenByFormats(templates.Project{}, nil)
	if data, exists := p.ReadManifest("made-up.toml"); !exists || string(data) != "text" {
		t.Errorf("got %q, %v", data, exists)
	}
	if p.HasManifest("missing.toml") {
		t.Error("a missing file is found")
	}
}

func TestTheBuiltFilesChooseTheName(t *testing.T) {
	files := []build.File{{Name: "Tool-1.0-linux.tar.gz"}, {Name: "Tool-1.0.zip"}, {Name: "other-1.0.zip"}}
	for names, want := range map[string]string{"folder other": "other", "folder tool": "Tool", "folder": "Tool"} {
		if got := chooseName(strings.Fields(names), files); got != want {
			t.Errorf("of %s, got %s, want %s", names, got, want)
		}
	}
	if got := chooseName([]string{"../bad", "folder"}, nil); got != "folder" {
		t.Errorf("without files, got %s", got)
	}
}

func TestTheNameInAFilesName(t *testing.T) {
	for file, want := range map[string]string{
		"go1.26.8.linux-amd64.tar.gz":        "go",
		"go1.27rc1.src.tar.gz":               "go",
		"bzip2-1.0.8.tar.gz":                 "bzip2",
		"k9s_Linux_amd64.tar.gz":             "k9s",
		"jdk_x64_linux_hotspot_25.0.2.zip":   "jdk",
		"x86_64-unknown-linux-gnu.tar.gz":    "",
		"tool-win-x64.zip":                   "tool",
		"tool-machine-1.0-linux-qt5.15.zip":  "tool-machine",
		"tool-linux-glibc2.17.tar.gz":        "tool",
		"clang+llvm-18.1.8-x86_64-linux.tgz": "clang+llvm",
	} {
		if got := nameIn(file); got != want {
			t.Errorf("%s: got %q, want %q", file, got, want)
		}
	}
}

func TestALicenceIsNamedOnlyIfAllItsFilesAreKnown(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, step := range []struct{ file, text, want string }{
		{file: "LICENSE-MIT", text: "MIT License", want: "MIT"},
		{file: "LICENSE-APACHE", text: "Apache License\nVersion 2.0", want: "MIT OR Apache-2.0"},
		{file: "COPYING", text: "GNU GENERAL PUBLIC LICENSE"},
	} {
		fixture.Write(t, step.file, []byte(step.text))
		if got := readLicense(); got != step.want {
			t.Errorf("with %s, got %q, want %q", step.file, got, step.want)
		}
	}
}

func TestDiscoverTurnsOnOnlyWhatWillWork(t *testing.T) {
	dir := t.TempDir()
	t.Chdir(dir)
	t.Setenv("GIT_CEILING_DIRECTORIES", filepath.Dir(dir))
	fixture.Write(t, "go.mod", []byte("module github.com/example/hello\n"))
	fixture.Dist(t, "dist", "hello-1.0-linux.tar.gz hello=linux/amd64", "hello-1.0-windows.zip hello.exe=windows/amd64")
	p, notes, err := Discover(t.Context(), "")
	fixture.Must(t, err)
	if p.Name != "hello" || !slices.Contains(p.Formats, "homebrew") || slices.Contains(p.Formats, "scoop") {
		t.Errorf("got %+v", p)
	}
	if len(notes) != 1 || !strings.Contains(notes[0].Message, `scoop is left off: scoop needs the key "license"`) {
		t.Errorf("got the notes %+v", notes)
	}
}
