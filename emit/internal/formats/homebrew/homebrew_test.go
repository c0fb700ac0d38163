package homebrew

import (
	"testing"

	"github.com/relgen/relgen/emit/internal/formattest"
)

func TestRender(t *testing.T) {
	build := []string{"hello-linux-amd64 linux/amd64"}

	formattest.Run[Section](t, name, []formattest.Case{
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
