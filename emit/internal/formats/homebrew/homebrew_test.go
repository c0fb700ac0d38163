package homebrew

import (
	"testing"

	"github.com/relgen/relgen/emit/internal/formattest"
)

func TestRender(t *testing.T) {
	build := []string{"hello-linux-amd64 linux/amd64"}

	formattest.Run[Section](t, name, []formattest.Case{
		{
			Name:    "what maintainers add",
			Top:     "install_notes: \"Run #{x}\\nnow\"\ntest: hello --version $x",
			Section: "dependencies: [zlib, a/b/c@1], conflicts: other, completions: hello completion",
			Files:   build,
			Want: []string{
				`depends_on "a/b/c@1" depends_on "zlib"`, `conflicts_with "other"`, `def caveats "Run \\#\{x\}\\nnow" end`,
				`generate_completions_from_executable\(bin/"hello", "completion"\)`, `system bin/"hello", "--version", "\$x"`,
			},
		},
		{
			Name:    "a script gets its Java",
			Section: "dependencies: openjdk@21",
			Files:   []string{"hello.zip bin/hello=script lib/hello.jar=x"},
			Want:    []string{`java_home_env\("21"\).merge\(PATH: "#\{Formula\["openjdk@21"\].opt_bin\}:\$PATH"\)`},
		},
		{
			Name:    "so does a jar",
			Top:     "files: [{match: '*', os: any}]",
			Section: "dependencies: openjdk@21",
			Files:   []string{"hello.jar text"},
			Want:    []string{`write_jar_script libexec/"hello.jar", "hello", java_version: "21"`},
		},
		{
			Name:    "a compiled program keeps the user's PATH",
			Section: "dependencies: python@3.12",
			Files:   build,
			Want:    []string{`def install bin.install "hello-linux-amd64" => "hello" end`},
		},
		{Name: "a new scheme", Section: "version_scheme: 1", Files: build, Want: []string{`"MIT" version_scheme 1 `}},
		{Name: "a test of another command", Top: "test: rm x", Files: build, Want: []string{`"rm", which is no command`}},
		{Name: "a bad dependency", Section: `dependencies: ['a"']`, Want: []string{`dependencies cannot hold`}},
		{
			Name:  "an exception",
			Top:   "license: Apache-2.0 WITH LLVM-exception",
			Files: build,
			Want:  []string{`license "Apache-2.0" => \{ with: "LLVM-exception" \} depends`},
		},
		{
			Name:  "nested licences",
			Top:   "license: (MIT OR Apache-2.0) AND Zlib",
			Files: build,
			Want:  []string{`license all_of: \[\{ any_of: \["MIT", "Apache-2.0"\] \}, "Zlib"\] depends`},
		},
		{
			Name:  "a bundle stays whole",
			Files: []string{"hello-macos.zip Hello.app/Contents/MacOS/hello=darwin/arm64 Hello.app/Contents/Info.plist=x"},
			Want:  []string{`\(libexec/"Hello.app"\).install buildpath`, `libexec/"Hello.app/Contents/MacOS/hello"`},
		},
		{
			Name:  "a library that is loaded late keeps its name",
			Files: []string{"hello-macos.tar hello=darwin/arm64 _internal/libpython3.12.dylib=x"},
			Want:  []string{`preserve_rpath def install`},
		},
		{
			Name:  "also in software for any system",
			Files: []string{"hello.zip bin/hello=script lib/hello.jar=x lib/libnative.dylib=x"},
			Want:  []string{`preserve_rpath def install`},
		},
		{
			Name:  "only a tree for macOS has such names",
			Files: []string{"hello-macos.tar hello=darwin/arm64", "hello-linux.tar hello=linux/amd64 lib/libx.so=x"},
			Want:  []string{`libexec.install`},
			Not:   []string{`preserve_rpath`},
		},
		{
			Name:  "platforms without a build are refused",
			Files: build,
			Want:  []string{`depends_on :linux on_macos`, `on_linux do on_arm do #[^"]* depends_on arch: :x86_64 url`},
		},
		{
			Name:  "each layout has its branch",
			Files: append(build, "hello-macos.tar top/bin/hello=darwin/amd64+arm64 top/share/x.dat=data"),
			Want:  []string{`if \(OS.mac.* \|\| .* libexec.install .* bin.write_exec_script libexec/"bin/hello" elsif`},
		},
		{
			Name:  "a sum of licences",
			Top:   "license: MIT AND ISC",
			Files: build,
			Want:  []string{`all_of: \["MIT", "ISC"\]`},
		},
		{
			Name:  "musl is not there",
			Files: []string{"hello-linux linux/amd64/musl"},
			Want:  []string{`nothing-to-publish`},
		},
		{Name: "a bad name and tap", Section: "name: 7z, tap: x", Want: []string{`name of a formula`, `name of a tap`}},
	})
}
