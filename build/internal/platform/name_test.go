package platform

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/relgen/relgen/testdata/fixture"
)

func TestParse(t *testing.T) {
	// file: class os arch libc variant
	for file, want := range map[string]string{
		"hello-1.2.3-x86_64-unknown-linux-musl.tar.gz":    "archive linux [amd64] musl",
		"hello-1.2.3-armv7-unknown-linux-gnueabihf.tgz":   "archive linux [arm] glibc v7",
		"hello-1.2.3-arm-unknown-linux-musleabihf.tar.xz": "archive linux [arm] musl v6",
		"hello-aarch64-linux-android.tar.zst":             "archive android [arm64]",
		"hello-x86_64-pc-windows-gnu.zip":                 "archive windows [amd64] mingw",
		"hello-riscv64gc-unknown-linux-gnu.tar.bz2":       "archive linux [riscv64] glibc",
		"hello_1.2.3_Linux_armv6.tar.gz":                  "archive linux [arm] v6",
		"hello_1.2.3_linux_amd64v3.tar.gz":                "archive linux [amd64] v3",
		"hello_Linux_x86_64v1.tar.gz":                     "archive linux [amd64]",
		"hello_Linux_x86-64v5.tar.gz":                     "archive linux [amd64] v5",
		"hello-linuxx86_64musl.tar.gz":                    "archive linux [amd64] musl",
		"hello-linux-x86_64avx2.tar.gz":                   "archive linux [amd64]",
		"hello-linux-aarch64v9.tar.gz":                    "archive linux [arm64] v9",
		"hello_1.2.3_linux_386.tar.gz":                    "archive linux [386]",
		"hello_1.2.3_ppc64el.deb":                         "installer linux [ppc64le]",
		"hello_1.2.3_armhf.deb":                           "installer linux [arm] v7",
		"hello_1.2.3_all.deb":                             "installer linux []",
		"hello-1.2.3-1.el9.s390x.rpm":                     "installer linux [s390x]",
		"hello-1.2.3-1.src.rpm":                           "installer []",
		"hello-1.2.3-1-x86_64.pkg.tar.zst":                "installer linux [amd64]",
		"hello-linux-loongarch64.gz":                      "binary linux [loong64]",
		"hello-win32-ia32.zip":                            "archive windows [386]",
		"hello-win32-x64.zip":                             "archive windows [amd64]",
		"hello-win32.zip":                                 "archive windows [386]",
		"hello-1.2.3-x64-setup.exe":                       "installer windows [amd64]",
		"HelloSetup.exe":                                  "installer windows []",
		"hello.arm64.exe":                                 "binary windows [arm64]",
		"helloLinuxAmd64":                                 "binary linux [amd64]",
		"hello-FreeBSD13-amd64.tar.gz":                    "archive freebsd [amd64]",
		"hello-dragonfly-amd64.tar":                       "archive dragonfly [amd64]",
		"hello-1.2.3-macos10.10-universal.dmg":            "volume darwin [amd64 arm64] 10.10",
		"hello-macos-x86_64-arm64.zip":                    "archive darwin [amd64 arm64]",
		"hello-macos-apple-silicon.zip":                   "archive darwin [arm64]",
		"hello-mac-m1.zip":                                "archive darwin [arm64]",
		"hello-macos-x86.zip":                             "archive darwin []",
		"hello-linux-all.tar.gz":                          "archive linux []",
		"hello-linux-arm-64bit.tar.gz":                    "archive linux [arm64]",
		"hello-ubuntu-22.04-x64.tar.gz":                   "archive linux [amd64]",
		"hello-alpine-x64":                                "binary linux [amd64] musl",
		"hello-1.2.3-src.tar.gz":                          "archive source []",
		"hello-linux-windows-x64.zip":                     "archive [amd64]",
		"hello-linux-amd64-arm64.zip":                     "archive linux []",
		"arm-none-eabi-gcc-13.2.1-linux-x64.tar.gz":       "archive linux [amd64]",
		"win-tool-linux-arm64":                            "binary linux [arm64]",
		"hello-1.2.3-linux-amd64.tar.gz.sbom.json":        "other linux [amd64]",
		"darwinism-winter-charm.zip":                      "archive []",
		"LICENSE":                                         "other []",
	} {
		n := Parse(file, "hello", "1.2.3")
		got := strings.Join(strings.Fields(fmt.Sprintln(n.Class, n.OS, n.Arch, n.Libc, n.Variant)), " ")
		if got != want {
			t.Errorf("%s: got %q, want %q", file, got, want)
		}
	}
}

func TestNameAndVersionComeOutFirst(t *testing.T) {
	n := Parse("arm-linux-tools-386.tar.gz", "arm_linux_tools", "386")
	if n.OS != "" || n.Arch != nil || !n.Plain {
		t.Errorf("got %+v", n)
	}
}

func TestCommand(t *testing.T) {
	for file, want := range map[string]string{
		"hello-1.2.3-linux-amd64": "hello", "Hello_ctl_windows_amd64.exe.gz": "Hello_ctl",
		"hello.exe": "hello", "x86_64-linux-hello": "",
	} {
		if got := Parse(file, "hello", "1.2.3").Command; got != want {
			t.Errorf("%s: got %q, want %q", file, got, want)
		}
	}
}

func TestCompanion(t *testing.T) {
	for file, want := range map[string]string{
		"hello-1.2.3-linux-amd64-dbgsym.tar.gz": "debug symbols true",
		"hello-debuginfo-1.2.3-1.x86_64.rpm":    "debug symbols true",
		"hello-1.2.3-linux-amd64-debug.tar.gz":  "debug symbols false",
		"hello-1.2.3-sbom-linux-amd64.tar.gz":   "an SBOM true",
		"hello-docs-1.2.3.zip":                  "documentation true",
		"hello-docs-1.2.3-linux-amd64.zip":      "documentation false",
		"hello-1.2.3-docker.zip":                " false",
	} {
		n := Parse(file, "hello", "1.2.3")
		if got := fmt.Sprint(n.Companion, " ", n.CompanionSure); got != want {
			t.Errorf("%s: got %q, want %q", file, got, want)
		}
	}
}

func TestVersion(t *testing.T) {
	for file, want := range map[string]string{
		"hello-1.10-linux-amd64.tar.gz":                   "1.10",
		"hello_v1.2.3-rc.1_linux_386.zip":                 "1.2.3-rc.1",
		"hello1.26.8.linux-amd64.tar.gz":                  "1.26.8",
		"hello1.27rc1.src.tar.gz":                         "1.27rc1",
		"hello2-1.0.3-linux.tar.gz":                       "1.0.3",
		"hello3.11-1.0.3-linux.tar.gz":                    "1.0.3",
		"hello-1.2.3-386.zip":                             "1.2.3",
		"hello-1.2.3-64bit.zip":                           "1.2.3",
		"hello-3.28.6-1-darwin-x64.tar.gz":                "3.28.6-1",
		"hello_1.2.3-1_amd64.deb":                         "1.2.3",
		"hello_1.2.3~rc1_amd64.deb":                       "1.2.3-rc1",
		"hello_0.0.1-SNAPSHOT-ab12cd3_linux_arm64.tar.gz": "0.0.1-SNAPSHOT-ab12cd3",
		"hello-linux-amd64-0.10.20.zip":                   "0.10.20",
		"hello-1.2.3+build.5-src.tar.gz":                  "1.2.3+build.5",
		"hello-20130507.tar.gz":                           "20130507",
		"hello-macos10.13-x64.zip":                        "",
		"hello-ubuntu-22.04-x86_64.tar.gz":                "",
		"hello-python3.11.2-linux.tar.gz":                 "",
	} {
		if got := Version(file, "hello"); got != want {
			t.Errorf("%s: got %q, want %q", file, got, want)
		}
	}
}

func TestOtherVersion(t *testing.T) {
	for _, c := range []struct{ file, version, want string }{
		{"hello-1.2.2-linux.tgz", "1.2.3", "1.2.2"},
		{"hello-1.2.30-linux.tgz", "1.2.3", "1.2.30"},
		{"hello-1.2.3-rc1-linux.tgz", "1.2.3", "1.2.3-rc1"},
		{"hello-1.2.3-linux.tgz", "1.2.3-rc1", "1.2.3"},
		{"hello-0.1.2.tgz", "1.2", "0.1.2"},
		{"hello-1.2.3-1.x86_64.rpm", "1.2.3", ""},
		{"hello_1.2.3+deb12_amd64.deb", "1.2.3", ""},
		{"hello_1.2.3-1+deb12u1_amd64.deb", "1.2.3", ""},
		{"hello_1.2.3+ubuntu22.04_amd64.deb", "1.2.3", ""},
		{"hello_1.2.2+deb12_amd64.deb", "1.2.3", "1.2.2+deb12"},
		{"hello-1.2.3+k0s.1-linux.tgz", "1.2.3+k0s.2", "1.2.3+k0s.1"},
		{"hello-1.2.3-odd-linux.tgz", "1.2.3-odd", ""},
		{"hello-qt-6.5-1.2.3.tgz", "1.2.3", ""},
		{"hello-linux.tgz", "1.2.3", ""},
		{"hello-v1-linux-amd64.tgz", "1.2.3", ""},
		{"hello-v1.2-linux.tgz", "1.2.3-rc1", ""},
		{"hello-v2-linux.tgz", "1.2.3", "2"},
		{"hello-1.2.0-linux.tgz", "1.2", ""},
		{"hello-1.2.3rc1-linux.tgz", "1.2.3-rc1", ""},
		{"hello-1.2.3b2-linux.tgz", "1.2.3-beta.2", ""},
		{"hello-1.2.3rc2-linux.tgz", "1.2.3-rc.1", "1.2.3rc2"},
		{"hello-1.2.3-linux.tgz", "1.2.3+build.5", ""},
	} {
		if got := OtherVersion(c.file, "hello", c.version); got != c.want {
			t.Errorf("%s in %s: got %q, want %q", c.file, c.version, got, c.want)
		}
	}
}

func TestRealAssetNames(t *testing.T) {
	data := fixture.Data(t, "asset-names.tsv")
	rows := strings.Split(strings.TrimSpace(string(data)), "\n")[1:]
	right := 0
	for _, row := range rows {
		c := strings.Split(row, "\t")
		n := Parse(c[0], c[1], c[2])
		sameOS, sameArch := n.OS == c[3], slices.Equal(n.Arch, Expand(c[4]))
		switch {
		case sameOS && sameArch:
			right++
		case !sameOS && n.OS != "", !sameArch && n.Arch != nil:
			t.Errorf("wrong: %s: %s %v", row, n.OS, n.Arch)
		default:
			t.Logf("unknown: %s", row)
		}
		if n.Class == "other" || n.CompanionSure {
			t.Errorf("no class: %s", row)
		}
	}
	t.Logf("%d of %d right", right, len(rows))
	if right*1000 < len(rows)*999 {
		t.Error("fewer than 99.9% are right")
	}
}

func FuzzParse(f *testing.F) {
	f.Add("hello-1.2.3-macos10.10-universal.tar.gz", "hello", "1.2.3")
	f.Add("HelloLinux64_v2.0~rc1.exe.gz", "Hello", "")
	f.Fuzz(func(t *testing.T, file, project, version string) {
		n := Parse(file, project, version)
		if _, ok := Classes.Find(n.Class); !ok {
			t.Errorf("class %q", n.Class)
		}
		if _, ok := Systems.Find(n.OS); !ok && n.OS != "" {
			t.Errorf("os %q", n.OS)
		}
		if !strings.HasPrefix(file, n.Command) {
			t.Errorf("command %q", n.Command)
		}
		if own := Version(file, project); OtherVersion(file, project, own) != "" {
			t.Errorf("version %q differs from itself", own)
		}
	})
}
