package main

import (
	"bytes"
	"context"
	"crypto/sha256"
	"flag"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/relgen/relgen/emit"
	"github.com/relgen/relgen/internal/dev/pack"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/testdata/fixture"
)

var update = flag.Bool("update", false, "rewrite the golden files")

// sample lays out the sample release in a new folder, with keys and with mere
// headers for programs. edits are pairs of old and new text for its description.
func sample(t *testing.T, edits ...string) string {
	t.Helper()
	dir := t.TempDir()
	dist := filepath.Join(dir, "dist")
	for name, member := range map[string]string{
		"linux-amd64.tar": "hello=linux/amd64", "linux-arm64.tar": "hello=linux/arm64/glibc",
		"macos.tar": "hello=darwin/amd64+arm64/10.13", "windows-amd64.zip": "hello.exe=windows/amd64",
		"src.tar": "main.go=text",
	} {
		fixture.Must(t, fixture.Archive(filepath.Join(dist, "hello-1.2.3-"+name), "hello-1.2.3/"+member))
	}
	fixture.Must(t, pack.Folder(filepath.Join(dist, "hello-1.2.3.tds.zip"), "../../testdata/hello/tds", ""))
	fixture.Must(t, os.CopyFS(dir, os.DirFS("../../docs/examples")))
	description := strings.NewReplacer(edits...).Replace(string(fixture.Read(t, "../../testdata/hello/relgen.yaml")))
	fixture.Write(t, filepath.Join(dir, descriptionFile), []byte(description))
	makeKeys(t, dir)

	return dir
}

// sampleWithApt is [sample] with a deb and its format, which the demo lacks.
func sampleWithApt(t *testing.T) string {
	t.Helper()
	dir := sample(t, "  downloads:\n", "  apt:\n  downloads:\n")
	deb := fixture.Deb("Package: hello\nVersion: 1.2.3\nArchitecture: amd64\nDescription: Greets you\n")
	fixture.Write(t, filepath.Join(dir, "dist/hello_1.2.3_amd64.deb"), deb)

	return dir
}

// makeKeys writes a pair of each kind into dir, named as its signer.
func makeKeys(t *testing.T, dir string) {
	t.Helper()
	for _, kind := range generators() {
		k := keygen{kind: kind, prefix: filepath.Join(dir, kind.Name), noPassphrase: true}
		fixture.Must(t, k.generate(t.Context()))
	}
}

// emitTo emits the release in dir to its subfolder out, and returns that.
func emitTo(t *testing.T, dir, out string, o emit.Options) string {
	t.Helper()
	o.Description, o.Out = filepath.Join(dir, descriptionFile), filepath.Join(dir, out)
	_, err := emit.Run(t.Context(), o)
	fixture.Must(t, err)
	return o.Out
}

// verifySample checks out against the built files and the keys in dir.
func verifySample(ctx context.Context, dir, out string) (*emit.Verdict, error) {
	description, err := os.ReadFile(filepath.Join(dir, descriptionFile))
	if err != nil {
		return nil, err
	}

	keys := map[string][]string{}
	for _, kind := range generators() {
		if bytes.Contains(description, []byte(kind.Name+":")) {
			keys[kind.Name] = []string{filepath.Join(dir, kind.Name+".pub")}
		}
	}

	return emit.Verify(ctx, emit.VerifyOptions{Dir: out, Dist: filepath.Join(dir, "dist"), Keys: keys})
}

func readTree(t *testing.T, dir string) map[string][]byte {
	t.Helper()
	files := map[string][]byte{}
	fixture.Must(t, fs.WalkDir(os.DirFS(dir), ".", func(name string, d fs.DirEntry, err error) error {
		if err == nil && !d.IsDir() {
			files[name] = fixture.Read(t, filepath.Join(dir, name))
		}
		return err
	}))
	return files
}

// The golden files hold the archives' digests, so the text files pin those too.
func TestGolden(t *testing.T) {
	t.Parallel()
	const golden = "../../testdata/golden"
	dir := sampleWithApt(t)
	for _, jobs := range []int{1, 7} {
		got := readTree(t, emitTo(t, dir, "out", emit.Options{NoSign: true, Jobs: jobs}))
		fixture.Must(t, os.RemoveAll(filepath.Join(dir, "out")))
		for name, data := range got {
			if slices.Contains([]string{".gz", ".xz"}, path.Ext(name)) {
				delete(got, name)
			} else if slices.Contains([]string{".tgz", ".whl"}, path.Ext(name)) {
				delete(got, name)
				got[name+".sha256"] = fmt.Appendf(nil, "%x\n", sha256.Sum256(data))
			}
		}

		if *update {
			fixture.Must(t, os.RemoveAll(golden))
			for name, data := range got {
				fixture.Must(t, os.Chmod(fixture.Write(t, filepath.Join(golden, name), data), 0o644))
			}
		}
		expectSameFiles(t, got, readTree(t, golden))
	}
}

// The formats state their links, and this test finds them in the text.
func TestTheRecordStatesEachLink(t *testing.T) {
	t.Parallel()
	dir := sampleWithApt(t)
	out := emitTo(t, dir, "out", emit.Options{})
	records, err := record.ReadAll(out)
	fixture.Must(t, err)

	// apt puts its addresses together from two files.
	deb := []string{"https://github.com/example/hello/releases/download/v1.2.3/hello_1.2.3_amd64.deb"}
	ofApt := map[string][]string{"Packages": deb, "Packages.gz": deb}

	holders := 0
	for _, output := range records[0].Outputs {
		found := links(output.Path, string(fixture.Read(t, filepath.Join(out, output.Path))))
		found = append(found, ofApt[output.Path]...)
		slices.Sort(found)

		var stated []string
		for _, link := range output.Links {
			stated = append(stated, link.URL)
		}
		if !slices.Equal(stated, slices.Compact(found)) {
			t.Errorf("%s holds\n%q\nand the record states\n%q", output.Path, found, stated)
		}
		if stated != nil {
			holders++
		}
	}

	if holders < 10 {
		t.Errorf("only %d outputs hold links", holders)
	}
}

func TestSecondRunChangesNothing(t *testing.T) {
	t.Setenv("SOURCE_DATE_EPOCH", "1000000000")
	dir := sample(t, "formats:", "include: '**'\nformats:")
	first := readTree(t, emitTo(t, dir, "dist", emit.Options{}))
	if second := readTree(t, emitTo(t, dir, "dist", emit.Options{})); !maps.EqualFunc(first, second, bytes.Equal) {
		t.Error("the second run wrote other files than the first")
	}
}
