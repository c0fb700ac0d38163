package templates

import (
	"testing"

	"github.com/relgen/relgen/build"
)

func TestFind(t *testing.T) {
	files := []build.File{
		{Name: "gnu.tar.gz", Class: "archive", OS: "linux", Arch: []string{"amd64"}, Libc: "glibc"},
		{Name: "musl.tar.gz", Class: "archive", OS: "linux", Arch: []string{"amd64"}, Libc: "musl"},
		{Name: "linux.deb", Class: "installer", OS: "linux", Arch: []string{"amd64"}},
		{Name: "v6.tar.gz", Class: "archive", OS: "linux", Arch: []string{"arm"}, Variant: "v6"},
		{Name: "v7.tar.gz", Class: "archive", OS: "linux", Arch: []string{"arm"}, Variant: "v7"},
		{Name: "mac.dmg", Class: "volume", OS: "darwin", Arch: []string{"amd64", "arm64"}},
	}

	for _, test := range []struct{ os, arch, want string }{
		{"linux", "x86_64", "gnu.tar.gz"},
		{"linux", "arm", "v7.tar.gz"},
		{"linux", "armv6", "v6.tar.gz"},
		{"macos", "aarch64", "mac.dmg"},
		{"windows", "", ""},
	} {
		if got, err := find(&build.Release{}, files, test.os, test.arch, nil); got != test.want || err != nil {
			t.Errorf("%v: got %q, %v", test, got, err)
		}
	}
}
