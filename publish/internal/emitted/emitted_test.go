package emitted

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/internal/trust"
	"github.com/relgen/relgen/testdata/fixture"
)

const (
	stored     = "../../../testdata/released/format-1-d238433"
	golden     = "../../../testdata/golden"
	recordFile = ".relgen/hello-1.2.3.json"
	archive    = "hello-1.2.3-linux-amd64.tar.gz"
	formula    = "homebrew/Formula/hello.rb"
	hashFile   = "hello-1.2.3-SHA-256.txt"
)

// change is done to a file of the release. It returns the new content, or nil to remove the file.
type change func([]byte) []byte

func remove([]byte) []byte { return nil }

func flipByte(data []byte) []byte {
	data[len(data)/2] ^= 1

	return data
}

func replace(old, text string) change {
	return func(data []byte) []byte { return bytes.Replace(data, []byte(old), []byte(text), 1) }
}

func TestCheck(t *testing.T) {
	forged := func([]byte) []byte {
		const form = "-----BEGIN PGP SIGNED MESSAGE-----\nHash: SHA256\n\n%s-----BEGIN PGP SIGNATURE-----\n\nAAAA\n" +
			"-----END PGP SIGNATURE-----\n"

		return fmt.Appendf(nil, form, fixture.Read(t, filepath.Join(stored, "dist", recordFile)))
	}

	for _, c := range []struct {
		title, file string
		change      change
		key         string // the kind that is asked for
		want        string // of the error, if there is one
	}{
		{title: "a built file of the same size", file: archive, change: flipByte, want: "does not match the record"},
		{title: "an output of the same size", file: hashFile, change: flipByte, want: "does not match the record"},
		{title: "a missing file", file: archive, change: remove, want: "it is not there"},
		{title: "a missing signature", file: hashFile + ".asc", change: remove, want: "it is not there"},
		{title: "what is not sent may be absent", file: formula, change: remove},
		{title: "but not changed", file: formula, change: flipByte, want: "does not match the record"},
		{title: "unless other projects add to it", file: "texlive/tlpdb.json", change: flipByte},
		{title: "its signatures do not count", file: "xpm/package.json.minisig", change: remove, key: "minisign"},
		{title: "a bad signature", file: hashFile + ".sshsig", change: flipByte, key: "ssh", want: "txt.sshsig: "},
		{title: "only its key tells", file: hashFile + ".sshsig", change: flipByte, key: "minisign"},
		{title: "another text in InRelease", file: "InRelease", change: replace("Label: hello", "Label: other"), want: "another text"},
		{title: "a changed record", file: recordFile, change: replace("v1.2.3", "v1.2.4"), key: "openpgp", want: "json.asc: "},
		{title: "an unsigned record", file: recordFile + ".minisig", change: remove, key: "minisign", want: "has no signature"},
		{title: "a forged signature", file: recordFile + ".minisig", change: forged, key: "minisign", want: "json.minisig: "},
	} {
		t.Run(c.title, func(t *testing.T) {
			t.Parallel()
			dist := t.TempDir()
			fixture.Must(t, os.CopyFS(dist, os.DirFS(filepath.Join(stored, "dist"))))
			file := filepath.Join(dist, c.file)
			if data := c.change(fixture.Read(t, file)); data == nil {
				fixture.Must(t, os.Remove(file))
			} else {
				fixture.Write(t, file, data)
			}

			var keys trust.Keys
			if c.key != "" {
				var err error
				keys, err = trust.Read(map[string][]string{c.key: {filepath.Join(stored, c.key+".pub")}})
				fixture.Must(t, err)
			}

			r, err := Find(dist, dist, "hello", "")
			fixture.Must(t, err)
			_, err = r.Check(t.Context(), Checking{Sent: []record.Set{record.Assets}, Keys: keys, Scratch: t.TempDir()})
			if c.want == "" {
				fixture.Must(t, err)
			} else {
				fixture.MustFail(t, err, c.want)
			}
		})
	}
}

// The golden record has what the formats state. Without that, completing must find the same, as far as publish
// has ever needed it.
func TestAnOldRecordIsCompletedAsTheFormatsWouldStateIt(t *testing.T) {
	stated, err := Find(golden, golden, "hello", "")
	fixture.Must(t, err)

	old := stated
	old.Built = slices.Clone(stated.Built)
	old.Outputs = slices.Clone(stated.Outputs)
	for _, files := range [][]record.File{old.Built, old.Outputs} {
		for i := range files {
			files[i].Purpose = record.Purpose{}
		}
	}
	old.complete()

	completed := old.Files()
	for i, want := range stated.Files() {
		if want.Set == record.Assets {
			want.Links = nil
		}
		if want.Format == "apt" {
			want.Role = ""
		}
		if want.Set == record.NPM || want.Set == record.XPM {
			want.Package = "" // publish reads it from the package itself
		}
		if !reflect.DeepEqual(completed[i], want) {
			t.Errorf("got  %+v\nwant %+v", completed[i], want)
		}
	}
}

func TestAnOldManifestMayLinkToAnOutput(t *testing.T) {
	out := t.TempDir()
	fixture.Write(t, filepath.Join(out, "inqlude/a"), []byte(`["https://a.example/list", "https://a.example/list.asc", "https://a.example/b"]`))
	r := Release{out: out, Record: record.Record{Outputs: []record.File{
		{Path: "inqlude/a", Destination: "inqlude"},
		{Path: "list", Destination: "release", Signatures: []string{"list.asc"}},
	}}}

	r.complete()
	if links := r.Outputs[0].Links; len(links) != 2 || links[0].File != "list" || links[1].File != "list.asc" {
		t.Errorf("got %+v", links)
	}
}

func TestWhichRecordIsTaken(t *testing.T) {
	out := t.TempDir()
	for _, r := range []record.Record{{Name: "hello", Version: "1.2.3"}, {Name: "agent", Version: "1.0"}, {Name: "agent", Version: "2.0"}} {
		data, err := r.Encode()
		fixture.Must(t, err)
		fixture.Write(t, filepath.Join(out, r.Path()), data)
	}

	for _, c := range []struct{ name, version, want string }{
		{"hello", "", "hello 1.2.3"},
		{"agent", "1.0", "agent 1.0"},
		{"agent", "", "has records of the versions 1.0 and 2.0"},
		{"hello", "1.0", "no record of version 1.0, only of 1.2.3"},
		{"other", "1.2.3", "has no record of other"},
	} {
		if r, err := Find(out, out, c.name, c.version); r.Title() != c.want {
			fixture.MustFail(t, err, c.want)
		}
	}
}

func TestWhatARecordStatesIsNotGuessedAgain(t *testing.T) {
	stated := record.Purpose{Set: record.NPM}
	r := Release{Record: record.Record{Outputs: []record.File{
		{Path: "npm/stated.tgz", Destination: "npm", Purpose: stated},
		{Path: "npm/carried.tgz", Destination: "npm"},
	}}}

	r.complete()
	if r.Outputs[0].Role != "" || r.Outputs[1].Role != record.Last {
		t.Errorf("got %+v", r.Outputs)
	}
}
