//go:build linux

package main

import (
	"archive/zip"
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	"gopkg.in/yaml.v3"

	"github.com/relgen/relgen/testdata/fixture"
)

func (c *channel) brew(platform, want string) (prefix string) {
	c.t.Helper()

	model, err := filepath.Abs("testdata/homebrew.rb")
	fixture.Must(c.t, err)

	prefix = c.t.TempDir()
	c.expect(`ruby -w "$MODEL" dist/homebrew/Formula/*.rb `+platform+` "$TO"`, want, "MODEL="+model, "TO="+prefix)

	return prefix
}

func TestHomebrew(t *testing.T) {
	fixture.Need(t, "ruby", "bsdtar")
	t.Parallel()

	here, other := "linux x86_64", "linux arm64"
	if runtime.GOARCH == "arm64" {
		here, other = other, here
	}

	eachProgram(t, "{homebrew: {name: my-c++.tool@2}}", func(c *channel) {
		c.probe(filepath.Join(c.brew(here, `\ASay "hi" Name: \$\(x\) #\{1\} é\n1.2.3\n`), "bin/hello"))
		c.brew(other, `!unmet: \[.*arch`)
		c.brew("macos x86_64", `macos-amd64.tar.gz\nbin/hello\n`)

		fixture.Must(t, os.Remove(c.path("dist/hello-linux.tar.gz")))
		for build, want := range map[string]string{
			"hello-macos-arm64 darwin/arm64":                               `bin/hello`,
			"hello-macos-arm64.zip bin/hello=darwin/arm64 .hidden=x":       `bin/hello libexec/bin/hello`,
			"hello-macos-arm64.tar a/#{b}/hello-darwin-arm64=darwin/arm64": `bin/hello`,
			"hello-macos-arm64.tar t/hello=darwin/arm64 t/man/hello.1=x t/man/de/hello.1=x t/hello.conf.5.gz=x " +
				"t/complete/hello.bash=x t/complete/_hello=x t/completion.fish=x t/key-bindings.zsh=x": `` +
				`bash_completion/hello bin/hello fish_completion/hello.fish man1/hello.1 man5/hello.conf.5.gz zsh_completion/_hello`,
		} {
			c.expect("rm dist/hello-macos-arm64*", "")
			fixture.Dist(t, c.path("dist"), build)
			c.emit("1.2.3")
			c.brew("macos arm64", `\n`+want+`\n\z`)
		}

		c.brew(here, `!unmet: \[:macos\]`)
	})
}

// windowsRelease has a zip with a DLL, a zip without a folder, a bare program and installers.
func windowsRelease(t *testing.T) *channel {
	const compiler = "x86_64-w64-mingw32-gcc"

	fixture.Need(t, compiler, "zip", "makensis", "gcc")

	c := newChannel(t, "{scoop: , winget: {id: Example.Hello.CLI}, checksums: }", `gcc -o tree/bin/hello "$0"`)
	c.expect(`rm dist/*.zip; mkdir -p hello-1.10/bin; cd hello-1.10/bin
		echo 'int greet(void) { return 0; }' | $CC -shared -o greet.dll -xc -
		echo 'int greet(void); int main(void) { return greet(); }' | $CC -o hello.exe -xc - -xnone greet.dll
		cd ../..; zip -qr 'dist/hello-1.10-win64.zip' hello-1.10
		printf 'OutFile dist/hello-1.10-x64-setup.exe\nSection\nSectionEnd\n' | makensis -V1 -
		zip -qj dist/hello-1.10-arm64-setup.zip dist/*setup.exe`, "", "CC="+compiler)
	fixture.Dist(t, c.path("dist"),
		"hello-1.10-windows-arm64.zip hello-windows-arm64.exe=windows/arm64",
		"hello-1.10-windows-386.exe windows/386",
		"hello-1.10-x64.msi installer")
	c.emit("1.10")

	return c
}

// fetch downloads a file, checks its hash, and returns its members. A file that is no zip has none.
func (c *channel) fetch(address, sum string) fs.FS {
	c.t.Helper()

	response, err := http.Get(address)
	fixture.Must(c.t, err)

	defer response.Body.Close()

	data, err := io.ReadAll(response.Body)
	if err != nil || !strings.EqualFold(fmt.Sprintf("%x", sha256.Sum256(data)), sum) {
		c.t.Fatalf("%s has another hash: %v", address, err)
	}

	if members, err := zip.NewReader(bytes.NewReader(data), int64(len(data))); err == nil {
		return members
	}

	return nil
}

func (c *channel) mustHold(members fs.FS, windowsPath ...string) {
	c.t.Helper()

	_, err := fs.Stat(members, strings.ReplaceAll(path.Join(windowsPath...), `\`, "/"))
	fixture.Must(c.t, err)
}

func TestScoop(t *testing.T) {
	t.Parallel()

	c := windowsRelease(t)
	data := fixture.Read(t, c.path("dist/scoop/bucket/hello.json"))

	var manifest struct {
		Description  string
		Architecture map[string]struct {
			URL, Hash  string
			ExtractDir string `json:"extract_dir"`
			Bin        []json.RawMessage
		}
	}
	fixture.Must(t, json.Unmarshal(data, &manifest))

	if len(manifest.Architecture) != 3 || manifest.Description != `Say "hi" Name: $(x) #{1} é` {
		t.Errorf("got %s", data)
	}

	for _, d := range manifest.Architecture {
		shim := make([]string, 1)
		if json.Unmarshal(d.Bin[0], &shim[0]) != nil {
			fixture.Must(t, json.Unmarshal(d.Bin[0], &shim))
		}

		if members := c.fetch(d.URL, d.Hash); members != nil {
			c.mustHold(members, d.ExtractDir, shim[0])
		} else if !strings.HasSuffix(d.URL, "#/"+shim[0]) {
			t.Errorf("%s is not saved as %s", d.URL, shim[0])
		}

		if command := strings.TrimSuffix(shim[len(shim)-1], ".exe"); command != "hello" && command != `bin\hello` {
			t.Errorf("the command is %s", command)
		}
	}

	schema := compileSchema(t, fixture.Data(t, "scoop/schema.json"))
	fixture.Must(t, validate(schema, data))
	fixture.Must(t, validate(schema, fixture.Read(t, "../../testdata/golden/scoop/bucket/hello.json")))
}

func TestWinget(t *testing.T) {
	t.Parallel()

	c := windowsRelease(t)
	stem := c.path("dist/winget/manifests/e/Example/Hello/CLI/1.10/Example.Hello.CLI")

	var manifest struct {
		Installers []struct {
			Architecture string `yaml:"Architecture"`
			Type         string `yaml:"InstallerType"`
			Nested       string `yaml:"NestedInstallerType"`
			URL          string `yaml:"InstallerUrl"`
			SHA256       string `yaml:"InstallerSha256"`
			OnPath       bool   `yaml:"ArchiveBinariesDependOnPath"`
			Files        []struct {
				Path string `yaml:"RelativeFilePath"`
			} `yaml:"NestedInstallerFiles"`
		} `yaml:"Installers"`
	}
	fixture.Must(t, yaml.Unmarshal(fixture.Read(t, stem+".installer.yaml"), &manifest))

	var got []string
	for _, i := range manifest.Installers {
		got = append(got, fmt.Sprint(i.Architecture, " ", i.Type, "/", i.Nested, " ", len(i.Files), " ", i.OnPath))

		members := c.fetch(i.URL, i.SHA256)
		for _, file := range i.Files {
			c.mustHold(members, file.Path)
		}
	}

	want := []string{
		"arm64 zip/nullsoft 1 false", "x64 msi/ 0 false", "x64 nullsoft/ 0 false",
		"arm64 zip/portable 1 false", "x64 zip/portable 1 true", "x86 portable/ 0 false",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}

	for kind, ending := range map[string]string{"version": "", "installer": ".installer", "defaultLocale": ".locale.en-US"} {
		var document yaml.Node
		var value any

		fixture.Must(
			t,
			cmp.Or(yaml.Unmarshal(fixture.Read(t, stem+ending+".yaml"), &document), document.Decode(&value)),
		)
		data, err := json.Marshal(value)
		fixture.Must(t, err)

		// The schemas pass a misspelt key.
		schema := fixture.Data(t, "winget/manifest."+kind+".1.12.0.json")
		for _, m := range regexp.MustCompile(`"(\w+)":`).FindAll(data, -1) {
			if !bytes.Contains(schema, m) {
				t.Errorf("the schema has no key %s", m)
			}
		}

		fixture.Must(t, validate(compileSchema(t, schema), data))
	}
}
