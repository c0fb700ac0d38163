package texlive

import (
	"testing"

	"github.com/relgen/relgen/emit/internal/formattest"
)

const tree = "hello.tds.zip tex/latex/hello/hello.sty=text doc/latex/hello/hello.pdf=text"

func TestRender(t *testing.T) {
	formattest.Run[Section](t, name, []formattest.Case{
		{
			Name:    "the top folders choose the containers",
			Section: "docfiles: [{file: hello.pdf, language: en}]",
			Files:   []string{tree},
			Want: []string{
				`revision 20261221 `,
				`docfiles size=1 RELOC/doc/latex/hello/hello.pdf language="en" runfiles size=1 RELOC/tex/`,
				`wrote texlive/archive/hello.doc.tar.xz`,
				`warning no-openpgp`,
			},
			Not: []string{`hello.source`, `hello.ARCH`},
		},
		{
			Name:  "a static program serves both C libraries",
			Files: []string{tree, "hello-linux-amd64 linux/amd64", "hello-macos-arm64 darwin/arm64"},
			Want: []string{
				`depend hello.ARCH`,
				` bin/x86_64-linux/hello .* bin/x86_64-linuxmusl/hello`,
				`left out hello-macos-arm64: .* universal`,
			},
		},
		{
			Name:  "a font map that nothing turns on",
			Files: []string{"hello.tds.zip fonts/map/dvips/hello/hello.map=text"},
			Want:  []string{`note unused-font-map: .*executes: \[addMap hello.map\]`},
		},
		{
			Name:    "a font map that is turned on",
			Section: "executes: addMixedMap hello.map",
			Files:   []string{"hello.tds.zip fonts/map/dvips/hello/hello.map=text"},
			Not:     []string{`unused-font-map`, `error`},
		},
		{
			Name:  "other archives are no tree",
			Files: []string{"hello.tds.zip hello/hello.sty=text"},
			Want:  []string{`error wrong-layout`},
		},
	})
}
