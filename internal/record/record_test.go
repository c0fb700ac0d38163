package record

import (
	"path"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/relgen/relgen/testdata/fixture"
)

var sample = Record{
	FormatVersion: 1, Name: "hello", Version: "1.2.3", Signers: []string{"ssh"},
	Built: []File{{Path: "sub/a.zip", Name: "a.zip", SHA256: strings.Repeat("a", 64)}},
	Outputs: []File{{
		Path: "list", SHA256: strings.Repeat("b", 64), Signatures: []string{"list.sshsig"}, Destination: "release",
		Purpose: Purpose{Set: Assets, Role: Last, Links: []Link{{URL: "https://example.org/a.zip", File: "a.zip"}}},
	}},
}

func TestDecode(t *testing.T) {
	data, err := sample.Encode()
	fixture.Must(t, err)
	if got, err := Decode("hello-1.2.3.json", data); err != nil || !reflect.DeepEqual(got, sample) {
		t.Errorf("got %+v, %v", got, err)
	}

	for _, c := range []struct{ old, new, reason string }{
		{`"list"`, `"../list"`, "not a file inside"},
		{`"list"`, `"/etc/passwd"`, "not a file inside"},
		{`"list"`, `"a/../../b"`, "not a file inside"},
		{`"list"`, `"..\\list"`, "not a file inside"},
		{`"list.sshsig"`, `"../x"`, "not a file inside"},
		{`"a.zip"`, `"sub/a.zip"`, "no valid name"},
		{`"file": "a.zip"`, `"file": "b.zip"`, `links to "b.zip", which it does not list`},
		{`"assets"`, `"Assets"`, "set and destination"},
		{`"release",
      "set": "assets"`, `"pypi", "set": "pypi"`, "states no package"},
		{`"path": "list"`, `"name": "../relgen.yaml", "path": "list"`, "only a built file has"},
		{`"bbb`, `"`, "no valid SHA-256"},
		{`"format_version": 1`, `"format_version": 2`, "needs a newer relgen"},
		{`"format_version": 1,`, ``, "lacks its format version"},
		{`"1.2.3"`, `"1.2.4"`, "which its name does not say"},
		{`"built": [`, `"built": [` + strings.Repeat("{},", 5000), "entries are empty"},
		{`"built"`, `built`, "not well formed"},
	} {
		_, err := Decode("hello-1.2.3.json", []byte(strings.Replace(string(data), c.old, c.new, 1)))
		fixture.MustFail(t, err, c.reason)
	}
}

func TestARecordKeepsEachLinkToItsOwnFilesOnce(t *testing.T) {
	toBuilt := Link{URL: "https://example.org/a.zip", File: "a.zip"}
	toSignature := Link{URL: "https://example.org/list.sshsig", File: "list.sshsig"}
	toOther := Link{URL: "https://example.org/manual.html", File: "manual.html"}

	r := sample
	r.Outputs = slices.Clone(r.Outputs)
	r.Outputs[0].Links = []Link{toSignature, toBuilt, toOther, toBuilt}
	data, err := r.Encode()
	fixture.Must(t, err)

	got, err := Decode("hello-1.2.3.json", data)
	fixture.Must(t, err)
	if links := got.Outputs[0].Links; !slices.Equal(links, []Link{toBuilt, toSignature}) {
		t.Errorf("got %v", links)
	}
}

func TestTheLastWrittenRecordIsTheGreatest(t *testing.T) {
	var folder []Record
	for i, version := range strings.Fields("1.0.0 1.1.0-rc.1 1.1.0 1.0.1 1.0.1 1.1.0 0.9 2.0") {
		r := Record{Name: "hello", Version: version}
		r.ComeAfter(folder)
		folder = append(slices.DeleteFunc(folder, func(old Record) bool { return old.Version == version }), r)

		if last := slices.MaxFunc(folder, Compare); last.Version != version || (i < 3 && r.Sequence != 0) {
			t.Errorf("after %+v, the last is %+v", r, last)
		}
	}
}

func FuzzDecode(f *testing.F) {
	data, _ := sample.Encode()
	f.Add(data)
	f.Fuzz(func(t *testing.T, data []byte) {
		r, err := Decode("hello-1.2.3.json", data)
		for _, file := range r.Files() {
			if err == nil && !strings.HasPrefix(path.Join("out", file.Path), "out/") {
				t.Errorf("%q leads outside", file.Path)
			}
		}
	})
}
