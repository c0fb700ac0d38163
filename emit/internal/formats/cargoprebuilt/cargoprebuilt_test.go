package cargoprebuilt

import (
	"bytes"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/formattest"
	"github.com/relgen/relgen/testdata/fixture"
)

func TestRender(t *testing.T) {
	files := []string{"hello-windows-amd64.zip top/hello.exe=windows/amd64"}
	longReport := fixture.Write(t, filepath.Join(t.TempDir(), "deps"), bytes.Repeat([]byte("x"), maxReport+1))

	formattest.Run[Section](t, name, []formattest.Case{
		{
			Name:  "version 1 has a file of hashes",
			Files: files,
			Want:  []string{`/hashes.json: .*"bins": { "hello.exe": {`, `/info.json: .*"bins": \[ "hello" \]`},
		},
		{
			Name:    "version 2 holds them itself",
			Section: "info_version: 2, algorithms: sha3-256",
			Files:   files,
			Want:    []string{`/info.json: .*"archive": { "sha3_256": "\w{64}" }`},
			Not:     []string{`hashes.json`},
		},
		{
			Name:  "a stated pre-release is not stable",
			Top:   "prerelease: true",
			Files: []string{"hello-linux-amd64 linux/amd64"},
			Want:  []string{`hello-1.2.3/info.json`},
			Not:   []string{`stable-index`},
		},
		{
			Name:  "a current static build beats a deprecated one for glibc",
			Top:   `files: [{match: "*gnu", deprecated: Old}]`,
			Files: []string{"hello-linux-amd64-gnu linux/amd64/glibc", "hello-linux-amd64-static linux/amd64"},
			Want:  []string{`left out hello-linux-amd64-gnu`, `x86_64-unknown-linux-gnu.tar.gz`},
		},
		{
			Name:  "a launcher is not packed without what it starts",
			Files: append([]string{"hello-linux-amd64.tar h/hello=starts:src/vm h/src/vm=linux/amd64"}, files...),
			Want:  []string{`warning needs-library: .*cannot start without h/src/vm`},
			Not:   []string{`linux-gnu`},
		},
		{
			Name:  "nor without its jar",
			Files: append([]string{"hello-linux-amd64.tar bin/hello=starts:java lib/a.jar=x"}, files...),
			Want:  []string{`warning needs-library: .*cannot start without lib/a.jar`},
		},
		{
			Name:  "a script that starts only what is installed, or nothing",
			Top:   "bins: [hello, wrap, alone]",
			Files: []string{"hello-linux-amd64.tar hello=linux/amd64 bin/wrap=starts:hello bin/alone=script other=linux/amd64"},
			Want:  []string{`linux-gnu.tar.gz`},
			Not:   []string{`warning needs-library`},
		},
		{
			Name:  "data is lost with a note",
			Files: []string{"hello-linux-amd64.tar bin/hello=linux/amd64 bin/hello-config=script share/table.dat=x"},
			Want:  []string{`note lost-data: .*share/table.dat`, `linux-gnu.tar.gz`},
			Not:   []string{`warning needs-library`},
		},
		{
			Name:  "a name that the client would misread",
			Files: []string{"hello-linux-amd64.tar hello.exec=linux/amd64"},
			Want:  []string{`error bad-file-name: .*"hello.exec"`},
		},
		{
			Name:    "a report that the client cannot read",
			Section: "reports: {deps: '" + longReport + "'}",
			Files:   files,
			Want:    []string{`error over-limit: .*over 10 MiB`},
		},
		{
			Name:  "a revision is stable",
			Top:   "version: 3.3-1",
			Files: []string{"hello-linux-amd64 linux/amd64"},
			Want:  []string{`stable-index/hello`},
		},
		{
			Name:  "a pre-release is not stable",
			Top:   "version: 2.0.0-rc.1",
			Files: files,
			Want:  []string{`wrote cargo-prebuilt/hello-2.0.0-rc.1/info.json`},
			Not:   []string{`stable-index`},
		},
	})
}

func TestTargets(t *testing.T) {
	tests := []struct {
		os, arch, libc, variant string
		want                    string
	}{
		{"linux", "amd64", "glibc", "", "x86_64-unknown-linux-gnu"},
		{"linux", "arm64", "static", "", "aarch64-unknown-linux-gnu aarch64-unknown-linux-musl"},
		{"linux", "arm", "musl", "v6", "arm-unknown-linux-musleabihf"},
		{"linux", "arm", "glibc", "v5", "armv5te-unknown-linux-gnueabi"},
		{"linux", "mips64le", "glibc", "", "mips64el-unknown-linux-gnuabi64"},
		{"darwin", "amd64 arm64", "", "", "aarch64-apple-darwin x86_64-apple-darwin"},
		{"windows", "386", "mingw", "", "i686-pc-windows-gnu"},
		{"windows", "arm64", "mingw", "", "aarch64-pc-windows-gnullvm"},
		{"android", "arm", "", "", "armv7-linux-androideabi"},
		{"plan9", "amd64", "", "", ""},
	}

	for _, test := range tests {
		f := build.File{OS: test.os, Arch: strings.Fields(test.arch), Libc: test.libc, Variant: test.variant}
		f.Static = test.libc == "static"

		if got := strings.Join(slices.Sorted(maps.Keys(targets(f))), " "); got != test.want {
			t.Errorf("%v: got %q", test, got)
		}
	}
}
