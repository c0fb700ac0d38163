package npm

import (
	"testing"

	"github.com/relgen/relgen/emit/internal/formattest"
)

func TestRender(t *testing.T) {
	formattest.Run[Section](t, name, []formattest.Case{
		{
			Name:  "an Intel build serves Arm by emulation",
			Files: []string{"hello-macos darwin/amd64", "hello-linux linux/amd64"},
			Want:  []string{`"darwin" \], "cpu": \[ "x64", "arm64" \]`, `"linux" \], "cpu": \[ "x64" \]`},
		},
		{
			Name:  "node would start itself",
			Files: []string{"hello-linux.tar node=linux/amd64"},
			Want:  []string{`a command called node`},
		},
		{
			Name:    "a static build has one package, without libc",
			Section: `name: "@example/hello"`,
			Files:   []string{"hello-linux-amd64.tar.gz top/hello=linux/amd64 top/package.json=own"},
			Want: []string{
				`platforms/example-hello-linux-x64-1.2.3.tgz holds package/dist/hello 755`,
				`holds package/dist/package.json 644: own`,
				`"optionalDependencies": \{ "@example/hello-linux-x64": "1.2.3" \}`,
			},
			Not: []string{`"libc"`, `"scripts"`},
		},
		{
			Name:  "each C library has its package",
			Files: []string{"hello-linux-arm64 linux/arm64/glibc", "hello-linux-arm64-static linux/arm64"},
			Want: []string{
				`"hello-linux-arm64",.*"libc": \[ "glibc" \]`,
				`"hello-linux-arm64-musl",.*"libc": \[ "musl" \]`,
			},
		},
		{
			Name:  "a universal build serves both",
			Files: []string{"hello-macos darwin/amd64+arm64", "hello-windows.zip bin/hello.exe=windows/386"},
			Want:  []string{`darwin-x64-1.2.3.tgz`, `darwin-arm64-1.2.3.tgz`, `"hello": "dist/bin/hello.exe"`},
		},
		{
			Name:  "npm renames each .gitignore",
			Files: []string{"hello-linux.tar t/hello=linux/amd64 t/.gitignore=x t/new/.gitignore=x t/new/.npmignore=x"},
			Want:  []string{`warning renamed-on-install: hello-linux.tar: npm installs .gitignore\W.*new/.gitignore`},
		},
		{
			Name:  "and nothing else",
			Files: []string{"hello-linux.tar hello=linux/amd64 go.gitignore=x .gitignore/a=x .npmignore=x"},
			Want:  []string{`holds package/dist/go.gitignore`},
			Not:   []string{`renamed-on-install`},
		},
		{Name: "a bad name", Section: "name: Hello", Want: []string{`error bad-value: .*"Hello" is not a valid`}},
		{Name: "a bad version", Top: "version: 1.2", Want: []string{`error bad-value`}},
		{
			Name:  "a bad command",
			Files: []string{"hello-linux.tar a:b=linux/amd64"},
			Want:  []string{`error bad-file-name`},
		},
	})
}
