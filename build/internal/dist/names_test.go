package dist_test

import (
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/relgen/relgen/build/internal/dist"
	"github.com/relgen/relgen/internal/host"
	"github.com/relgen/relgen/testdata/fixture"
)

// checkOf is for files of hello 1.2.3 that go to GitHub.
func checkOf(paths ...string) dist.Check {
	check := dist.Check{Dist: "dist", Project: "hello", Version: "1.2.3", Host: host.GitHub}
	for _, each := range paths {
		check.Files = append(check.Files, dist.File{Name: path.Base(each), Path: each})
	}

	return check
}

func TestNamesThatCannotBePublished(t *testing.T) {
	for _, c := range []struct {
		paths  []string
		reason string
	}{
		{[]string{"two\nlines"}, "holds a control character"},
		{[]string{"\x1b[2Jclear"}, "holds a control character"},
		{[]string{"latin\xfc"}, "is not UTF-8"},
		{[]string{"-"}, "this name means standard input"},
		{[]string{"a/x.txt", "b/x.txt"}, "a/x.txt and b/x.txt would be published under the same name"},
	} {
		fixture.MustFail(t, checkOf(c.paths...).Errors(), c.reason)
	}

	if err := checkOf("-a", "grüße 1.txt", "x.txt").Errors(); err != nil {
		t.Error(err)
	}
}

func TestNamesThatDrawAWarning(t *testing.T) {
	for name, want := range map[string]string{
		"hello-1.2.3-linux-amd64.tar.gz": "",
		"hello-linux-amd64.tar.gz":       "",
		"environment.txt":                "",
		"hello-1.2.2-linux-amd64.tar.gz": "other-version",
		"deploy.env":                     "possible-secret",
		"deploy.ENV":                     "possible-secret",
		"read me.txt":                    "renamed-on-upload",
		"CMakeCache.txt":                 "build-folder",
	} {
		var codes []string
		for _, f := range checkOf(name).Findings() {
			codes = append(codes, f.Code)
		}
		if !slices.Equal(codes, strings.Fields(want)) {
			t.Errorf("%s draws %q, want %q", name, codes, want)
		}
	}
}

func TestTheHintForSubfoldersHasTheirGlobs(t *testing.T) {
	check := checkOf("top.zip")
	check.Nested = []string{"a/hello-linux-arm64.tar.gz", "b/hello-linux-amd64.tar.gz", "c/d/hello-linux-386"}

	const want = "`" + `include: ["*", "*/*.tar.gz", "*/*/hello*"]` + "`"
	if found := check.Findings(); len(found) != 1 || !strings.HasSuffix(found[0].Hint, want) {
		t.Errorf("got %v, want one hint with %s", found, want)
	}
}

func TestIsHashFile(t *testing.T) {
	for _, c := range []struct {
		name, algorithm string
		isHashFile      bool
	}{
		{"SHA256SUMS", "sha256", true},
		{"hello-1.2.3-SHA-512.txt", "sha512", true},
		{"hello.zip.md5", "md5", true},
		{"checksums-1.2.3.txt", "", true},
		{"hello_1.2.3_checksums.txt", "", true},
		{"sha256-tool.zip", "", false},
		{"possums.txt", "", false},
	} {
		if algorithm, isHashFile := dist.IsHashFile(c.name); algorithm != c.algorithm || isHashFile != c.isHashFile {
			t.Errorf("%s: got %q and %v, want %q and %v", c.name, algorithm, isHashFile, c.algorithm, c.isHashFile)
		}
	}
}
