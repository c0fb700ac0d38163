package build_test

import (
	"path/filepath"
	"testing"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/testdata/fixture"
)

func describe(t *testing.T, text string) string {
	t.Helper()

	return fixture.Write(t, filepath.Join(t.TempDir(), "relgen.yaml"), []byte("name: hello\n"+text))
}

func TestLoadNeedsNoVersionAndNoDist(t *testing.T) {
	t.Setenv("SOURCE_DATE_EPOCH", "no time")
	description := describe(t, "tag: cli/v{{.Version}}\ndownload_url: https://example.org/{{.Tag}}\nout: public\n"+
		"formats: [cmake]\nsign: {minisign: }\npublish: release")

	r, err := build.Load(build.Options{Description: description})
	fixture.Must(t, err)
	if r.Name != "hello" || r.Out != filepath.Join(filepath.Dir(description), "public") {
		t.Errorf("got %+v", r)
	}
	if r.Version+r.Tag+r.Date != "" || r.NeedVersion() == nil {
		t.Errorf("it has made up %q, %q and %q", r.Version, r.Tag, r.Date)
	}
}

func TestLoadTakesOnlyAStatedVersion(t *testing.T) {
	for _, c := range []struct{ description, flag, want string }{
		{},
		{description: "version: 1.3.0", want: "1.3.0"},
		{description: "version: 1.3.0", flag: "refs/tags/hello-v1.4.0", want: "1.4.0"},
	} {
		description := describe(t, c.description)
		fixture.Dist(t, filepath.Join(filepath.Dir(description), "dist"), "hello-1.2.3.txt text")

		r, err := build.Load(build.Options{Description: description, Version: c.flag})
		fixture.Must(t, err)
		if r.Version != c.want || len(r.Files) > 0 {
			t.Errorf("%+v: got %q with %d files", c, r.Version, len(r.Files))
		}
		if files := r.List(t.Context()).Files; len(files) != 1 || len(r.Files) > 0 {
			t.Errorf("%+v: the listing has %d files, and the release %d", c, len(files), len(r.Files))
		}
	}
}

func TestLoadReportsAllFaultsOfTheDescription(t *testing.T) {
	_, err := build.Load(build.Options{Description: describe(t, "licence: MIT\ndownload_url: https://a/{{.Verson}}")})
	fixture.MustFail(t, err, `unknown key "licence"`)
	fixture.MustFail(t, err, "unknown field .Verson")
}
