package installscript

import (
	"testing"

	"github.com/relgen/relgen/emit/internal/formattest"
)

func TestRender(t *testing.T) {
	formattest.Run[Section](t, name, []formattest.Case{
		{
			Name:  "users' text is quoted",
			Top:   `name: "7 it's $x"`,
			Files: []string{"a$(b)-linux-arm.tar it's/`x`=linux/arm", "hello-windows.zip hello.exe=windows/amd64"},
			Want: []string{
				`name='7 it'\\''s \$x'`, `url=\$_7_IT_S_X_MIRROR `,
				"linux armv7 any 0 tar 'a\\$%28b%29-linux-arm.tar' \\w{64} link '`x`' 'it'\\\\''s/`x`'",
				`left out hello-windows.zip: the client has no such platform`,
			},
		},
		{
			Name:  "another release's build is no fallback",
			Files: []string{"hello-1.2.3-linux-amd64 linux/amd64/glibc", "hello-1.2.2-linux-amd64 linux/amd64"},
			Want:  []string{`left out hello-1.2.2`},
		},
		{
			Name:  "a current static build supersedes a deprecated one",
			Top:   `files: [{match: "*gnu", deprecated: Old}]`,
			Files: []string{"hello-linux-amd64-gnu linux/amd64/glibc", "hello-linux-amd64-static linux/amd64"},
			Want:  []string{`left out hello-linux-amd64-gnu`},
		},
		{
			Name:  "a deprecated build still serves older systems",
			Top:   `files: [{match: "*10.13*", deprecated: Old}]`,
			Files: []string{"hello-macos10.13-amd64 darwin/amd64/10.13", "hello-macos-amd64 darwin/amd64/12.0"},
			Want:  []string{`darwin amd64 macos 12.0 .* darwin amd64 macos 10.13 `},
		},
		{
			Name:  "a launcher beats its twin with .sh",
			Files: []string{"hello-1.2.3.tar bin/hello.sh=script bin/hello=script lib/a.jar=x"},
			Want:  []string{`wrapper hello bin/hello `},
		},
		{Name: "no build", Files: []string{"hello.exe windows/amd64"}, Want: []string{`error nothing-to-publish`}},
	})
}
