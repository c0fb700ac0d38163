package classify

import (
	"bytes"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/relgen/relgen/build/internal/archive"
	"github.com/relgen/relgen/build/internal/description"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/testdata/fixture"
)

var hello = Project{Name: "hello", Version: "1.2.3"}

// inspect makes a file as [fixture.Dist] does, reads its name and looks inside it.
func inspect(t *testing.T, project Project, file string, stated description.Correction) (*File, Inspection) {
	t.Helper()
	dir := t.TempDir()
	fixture.Dist(t, dir, file)
	name := strings.Fields(file)[0]
	data := fixture.Read(t, filepath.Join(dir, name))

	f := &File{Name: name, Size: int64(len(data)), Stated: stated}
	f.ReadName(project)
	if !f.CanInspect() {
		return f, Inspection{}
	}

	in := archive.Input{Stream: bytes.NewReader(data), At: bytes.NewReader(data), Size: f.Size, Packing: f.Packing}
	found, err := f.Inspect(t.Context(), in)
	fixture.Must(t, err)

	return f, found
}

// mustClassify takes all steps for a file of which the description states nothing.
func mustClassify(t *testing.T, project Project, file string) (*File, []finding.Finding) {
	t.Helper()
	f, found := inspect(t, project, file, description.Correction{})
	findings, err := f.Learn(project, found)
	fixture.Must(t, err)

	return f, findings
}

// expectTraits compares class, system, architectures, C library, variant and oldest macOS, as far as the file has them.
func expectTraits(t *testing.T, f *File, want string) {
	t.Helper()
	traits := []string{f.Class, f.OS, strings.Join(f.Arch, "+"), f.Libc, f.Variant, f.MacOSMin}
	traits = slices.DeleteFunc(traits, func(trait string) bool { return trait == "" })
	if got := strings.Join(traits, " "); got != want {
		t.Errorf("it counts as %q, want %q", got, want)
	}
}

// expectFinding wants one finding with the text, or none if that is empty.
func expectFinding(t *testing.T, findings []finding.Finding, text string) {
	t.Helper()
	if text == "" && len(findings) == 0 {
		return
	}
	if text == "" || len(findings) != 1 || !strings.Contains(findings[0].Message, text) {
		t.Errorf("the findings are %v, want %q", findings, text)
	}
}

func TestRoles(t *testing.T) {
	for _, c := range []struct{ file, want, finding string }{
		{"hello-1.2.3.tar h/configure=script h/testdata/a.out=linux/arm", "archive source", ""},
		{"hello-1.2.3.tar h/bin/hello=linux/amd64", "archive linux amd64 static", ""},
		{"hello-1.2.3.tar h/Makefile=x h/a.c=x h/hello=linux/amd64", "archive source", "it counts as sources"},
		{
			"hello-1.2.3-full.tar h/Makefile=x h/a.c=x h/hello=linux/amd64",
			"archive linux amd64 static", "it counts as a build",
		},
		{"hello-1.2.3-full.tar h/a.c=x h/src/tools/stray=linux/amd64", "archive source", ""},
		{"hello-1.2.3.zip h/gradlew=script h/gradle/wrapper/a.jar=x h/build.gradle=x h/src/A.java=x", "archive source", ""},
		{"hello.tds.zip tex/hello.sty=x", "archive source", ""},

		{"hello-1.2.3-bin.zip h/bin/hello=script h/lib/a.jar=x h/lib/native/a.dll=windows/amd64", "archive any", ""},
		{"hello-bin.tar h/bin/hello=script h/bin/hello.exe=windows/386 h/lib/a.jar=x", "archive any", ""},
		{"hello-bin.tar bin/hello=script bin/contrib/service.exe=windows/386 lib/a.jar=x", "archive any", ""},
		{"hello-1.2.3.tar h/bin/hello=script h/package.json=x h/node_modules/gyp/a.cc=x", "archive any", ""},
		{"hello-bin.tar h/bin/other=script h/bin/hello.exe=windows/386 h/lib/a.jar=x", "archive windows 386", ""},
		{
			"hello-bin.tar bin/hello=script bin/hello.exe=windows/386 lib/a.jar=x jre/bin/java.exe=windows/386",
			"archive windows 386", "",
		},
		{"hello-1.2.3.tar h/bin/hello=script h/README.md=x", "archive any", ""},
		{"hello-1.2.3.tar h/bin/hello=script h/Makefile=x", "archive source", ""},
		{"hello-1.2.3-linux-amd64.tar h/bin/hello=script h/lib/a.jar=x", "archive linux amd64", ""},

		{"hello-1.2.3-docs.tar html/index.html=x", "other", ""},
		{"hello-1.2.3-linux-amd64.tar README.md=x", "other linux amd64", "holds only documents"},
		{"hello-1.2.3-linux-amd64.tar table.dat=x", "archive linux amd64", "it holds no program"},
		{"hello-1.2.3-linux-arm64.zip inner.tar.gz=x", "other linux arm64", "it only wraps another archive"},
		{"hello-1.2.3-full.tar table.dat=x", "archive", "neither its name nor its content says what it is"},

		{"hello-1.2.3-windows-amd64.zip hello.msi=x", "installer windows amd64", ""},
		{"hello-1.2.3-x64-setup.exe windows/amd64", "installer windows amd64", "its name says that it installs"},
		{"hello_1.2.3_armhf.deb text", "installer linux arm v7", ""},
		{"hello freebsd/amd64", "binary freebsd amd64", ""},
		{"hello.jar text", "other", ""},
		{"hello-1.2.3-linux-amd64.sha256 text", "other linux amd64", ""},
	} {
		t.Run(c.file, func(t *testing.T) {
			f, findings := mustClassify(t, hello, c.file)
			expectTraits(t, f, c.want)
			expectFinding(t, findings, c.finding)
		})
	}
}

func TestPlatforms(t *testing.T) {
	for _, c := range []struct{ file, want, finding string }{
		{"hello-linux.tar hello=linux/riscv64/musl", "archive linux riscv64 musl", ""},
		{"hello-linux-amd64.tar bin/hello=linux/amd64/glibc lib/target=linux/arm64", "archive linux amd64 glibc", ""},
		{"hello-linux-amd64.tar bin/hello=linux/amd64 libexec/helper=linux/amd64/glibc", "archive linux amd64 glibc", ""},
		{"hello-x86_64-unknown-linux-musl.tar hello=linux/amd64", "archive linux amd64 musl", ""},
		{"hello-linux-ppc64.tar hello=linux/ppc64le", "archive linux ppc64le static", ""},
		{"hello-x86_64.AppImage linux/amd64", "binary linux amd64", ""},
		{"hello-mac.zip Hello.app/Contents/MacOS/hello=darwin/amd64+arm64/10.13", "archive darwin amd64+arm64 10.13", ""},
		{"hello-mac.tar bin/hello=darwin/amd64+arm64 bin/helloctl=darwin/arm64", "archive darwin arm64 11.0", ""},
		{"hello-mac.tar bin/hello=darwin/arm64/11.0 libexec/engine=darwin/arm64/14.0", "archive darwin arm64 14.0", ""},
		{"hello-win32.zip hello.exe=windows/amd64", "archive windows amd64", ""},
		{"hello-win64.zip hello.exe=windows/386", "archive windows 386", "its name says 64-bit"},
	} {
		t.Run(c.file, func(t *testing.T) {
			f, findings := mustClassify(t, hello, c.file)
			expectTraits(t, f, c.want)
			expectFinding(t, findings, c.finding)
		})
	}
}

func TestANameThatTheContentsContradictIsRefused(t *testing.T) {
	for _, c := range []struct{ file, reason string }{
		{"hello-linux-arm64.tar bin/hello=linux/amd64", "its name says linux/arm64, but bin/hello is built for linux/amd64"},
		{"hello-linux-arm64 linux/amd64", "its name says linux/arm64, but it is built for linux/amd64"},
		{"hello-macos-amd64.tar hello=linux/amd64", "its name says darwin/amd64, but hello is built for linux/amd64"},
		{"hello-linux-amd64-musl.tar.gz hello=linux/amd64/glibc", "its name says musl, but hello needs glibc"},
		{"hello-linux-amd64-gnu.tar hello=linux/amd64/musl", "its name says glibc, but hello needs musl"},
		{
			"hello-macos-universal.tar.gz hello=darwin/arm64",
			"its name says darwin/amd64+arm64, but hello is built for darwin/arm64",
		},
	} {
		t.Run(c.file, func(t *testing.T) {
			f, found := inspect(t, hello, c.file, description.Correction{})
			_, err := f.Learn(hello, found)
			fixture.MustFail(t, err, c.reason)
		})
	}
}

func TestTheDescriptionHasTheLastWord(t *testing.T) {
	type stated = description.Correction
	onAMD64, err := description.CorrectionOf("", "x86_64")
	fixture.Must(t, err)

	for _, c := range []struct {
		file   string
		stated stated
		want   string
	}{
		{"hello-linux-arm64.tar hello=linux/amd64", onAMD64, "archive linux amd64 static"},
		{"hello-linux-armv7.tar hello=linux/arm", onAMD64, "archive linux amd64"},
		{"hello-linux-amd64-musl.tar hello=linux/amd64/glibc", stated{Libc: "musl"}, "archive linux amd64 musl"},
		{"hello-linux-arm64.tar hello=linux/amd64", stated{Class: "other"}, "other linux arm64"},
		{"hello-linux-amd64.tar hello=linux/amd64", stated{OS: "source"}, "archive source"},
		{"hello-mac.tar hello=darwin/arm64/14.0", stated{MacOSMin: "12.0"}, "archive darwin arm64 12.0"},
		{"hello.jar text", stated{OS: "any"}, "binary any"},
	} {
		t.Run(c.file, func(t *testing.T) {
			f, found := inspect(t, hello, c.file, c.stated)
			findings, err := f.Learn(hello, found)
			fixture.Must(t, err)
			expectTraits(t, f, c.want)
			expectFinding(t, findings, "")
		})
	}
}

func TestAPackageStatesItsOwnArchitecture(t *testing.T) {
	for _, c := range []struct{ name, architecture, want, finding string }{
		{"hello.deb", "arm64", "installer linux arm64", ""},
		{"hello_amd64.deb", "all", "installer linux amd64", ""},
		{"hello_amd64.deb", "arm64", "installer linux arm64", "its name says amd64, but the package is for arm64"},
	} {
		deb := fixture.Deb("Package: hello\nArchitecture: " + c.architecture + "\n")
		found, _, err := InspectDeb(t.Context(), bytes.NewReader(deb))
		fixture.Must(t, err)

		f := &File{Name: c.name}
		f.ReadName(hello)
		findings, err := f.Learn(hello, found)
		fixture.Must(t, err)

		expectTraits(t, f, c.want)
		expectFinding(t, findings, c.finding)
	}
}
