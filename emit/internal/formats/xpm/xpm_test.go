package xpm

import (
	"testing"

	"github.com/relgen/relgen/emit/internal/formattest"
)

func TestRender(t *testing.T) {
	formattest.Run[Section](t, "xpm", []formattest.Case{
		{
			Name:  "a flat archive skips nothing",
			Files: []string{"hello-1.2.3-linux-arm64.tar hello=linux/arm64"},
			Want:  []string{`"skip": 0`, `"linux-arm64": {`, `"hello": "./.content/hello"`},
		},
		{
			Name:    "a platform's own folder is in its link",
			Section: `base_urls: {linux-arm64: "https://a.example/{{.Version}}"}`,
			Files:   []string{"hello+1.2.3-linux-arm64.tar hello=linux/arm64"},
			Want:    []string{`https://a.example/1.2.3/hello%2B1.2.3-linux-arm64.tar leads to hello\+1.2.3-linux-arm64.tar`},
		},
		{
			Name:    "a module of Node is no name",
			Section: "name: http",
			Want:    []string{`error bad-value: .*"http" .* Node or npm uses it`},
		},
		{
			Name:  "a folder of a repository, and a licence in lower case",
			Top:   "repository: https://github.com/a/b/tree/main/x\nlicense: mit or apache-2.0",
			Files: []string{"hello-1.2.3-linux-arm64.tar hello=linux/arm64"},
			Want:  []string{`"url": "git\+https://github.com/a/b.git", "directory": "x"`, `"MIT OR Apache-2.0"`},
			Not:   []string{`note`},
		},
		{
			Name:  "another licence is passed on",
			Top:   "license: MIT.",
			Files: []string{"hello-1.2.3-linux-arm64.tar hello=linux/arm64"},
			Want:  []string{`note not-spdx`, `"license": "MIT\."`},
		},
		{
			Name:  "bin is no wrapper",
			Files: []string{"hello-1.2.3-windows-386.zip bin/hello.exe=windows/386"},
			Want:  []string{`"skip": 0`, `"win32-ia32": {`, `"hello": "./.content/bin/hello"`},
		},
		{
			Name:  "a bare program is no archive",
			Files: []string{"hello-1.2.3-linux-amd64 linux/amd64"},
			Want:  []string{`error nothing-to-publish`, `left out hello-1.2.3-linux-amd64: xpm unpacks only tar`},
		},
		{
			Name:    "a download folder without an archive",
			Section: "base_urls: {darwin-x64: https://example.org}",
			Files:   []string{"hello-1.2.3-linux-arm64.tar hello=linux/arm64"},
			Want:    []string{`warning unused-base-url: base_urls has darwin-x64`},
		},
	})
}

func TestLibraries(t *testing.T) {
	const linux, windows = "hello-1.2.3-linux-amd64.tar.gz ", "hello-1.2.3-windows-amd64.zip "
	const wrapped = "top/include/hello.h=text top/lib/libhello.a=text"

	formattest.Run[Section](t, "xpm", []formattest.Case{
		{
			Name:  "a library has no executables",
			Files: []string{linux + wrapped, windows + wrapped},
			Want:  []string{`"skip": 1`, `"linux-x64"`, `"win32-x64"`, `"executables": \{\}`},
		},
		{
			Name:  "its own folder is no wrapper",
			Files: []string{linux + "lib/libhello.a=text"},
			Want:  []string{`"skip": 0`},
		},
		{
			Name:  "all wrappers are dropped",
			Files: []string{linux + "top/usr/lib/libhello.a=text"},
			Want:  []string{`"skip": 2`},
		},
		{
			Name:  "archives that are packed differently",
			Files: []string{linux + wrapped, windows + "include/hello.h=text lib/hello.lib=text"},
			Want:  []string{`error wrong-layout: .*tar.gz: top .*zip: no folder around it`},
		},
		{
			Name:  "an archive without a command is left out beside a program",
			Files: []string{linux + "top/bin/hello=linux/amd64", windows + wrapped},
			Want:  []string{`left out .*zip: there is no program inside`, `"hello": "./.content/bin/hello"`},
		},
		{
			Name:  "documents and data are no library",
			Files: []string{linux + "README.md=text share/hello/words.dat=text"},
			Want:  []string{`error nothing-to-publish`},
		},
		{
			Name:  "headers alone are one",
			Files: []string{linux + "README.md=text include/hello/Core=text"},
			Want:  []string{`"linux-x64"`},
		},
		{
			Name:  "a config script is not needed on Windows",
			Files: []string{linux + wrapped + " top/bin/hello-config=script", windows + wrapped},
			Want:  []string{`"skip": 1`, `"linux-x64"`, `"win32-x64"`, `"hello-config": "./.content/bin/hello-config"`},
		},
		{
			Name: "nor is it in the way there",
			Files: []string{
				linux + wrapped + " top/bin/hello-config=script",
				windows + wrapped + " top/bin/hello-config=script",
			},
			Want: []string{`"win32-x64"`, `"hello-config": `},
		},
		{
			Name:  "an archive at another depth than the script's is left out",
			Files: []string{linux + wrapped + " top/bin/hello-config=script", windows + "lib/hello.lib=text"},
			Want:  []string{`note wrong-layout: .*another depth`, `"linux-x64"`},
			Not:   []string{`"win32-x64"`},
		},
		{
			Name:  "any other script makes a program",
			Files: []string{linux + wrapped + " top/bin/hello=script", windows + wrapped},
			Want:  []string{`left out .*zip: there is no program inside`},
		},
		{
			Name:  "a program that is expected must be there",
			Top:   "bins: hello",
			Files: []string{linux + wrapped},
			Want:  []string{`error missing-program`},
		},
		{
			Name:    "an empty list of programs stands for a look inside",
			Top:     "inspect: false\nbins: []",
			Section: "skip: 1",
			Files:   []string{linux + wrapped},
			Want:    []string{`"skip": 1`, `"executables": \{\}`},
		},
	})
}

func TestOwnVersion(t *testing.T) {
	formattest.Run[Section](t, "xpm", []formattest.Case{
		{
			Name:    "the archives keep the release's version",
			Top:     "version: 1.12.1-1",
			Section: `version: "{{.Version}}.1"`,
			Files:   []string{"hello-1.12.1-1-linux-x64.tar hello=linux/amd64"},
			Want:    []string{`"version": "1.12.1-1.1"`, `/download/v1.12.1-1"`},
			Not:     []string{`warning`},
		},
		{
			Name:    "only the xPack's version must suit npm",
			Top:     `version: "1.10"`,
			Section: `version: "{{.Version}}.0"`,
			Files:   []string{"hello-1.10-linux-x64.tar hello=linux/amd64"},
			Want:    []string{`"version": "1.10.0"`},
		},
		{
			Name:    "one that npm refuses",
			Section: `version: latest`,
			Want:    []string{`error bad-value: .*"latest" is not`},
		},
	})
}
