package cmake

import (
	"testing"

	"github.com/relgen/relgen/emit/internal/formattest"
)

func TestRender(t *testing.T) {
	formattest.Run[Section](t, "cmake", []formattest.Case{
		{
			Name: "a second build gets its own os",
			Files: []string{
				"hello-linux-amd64.tar hello=linux/amd64/glibc",
				"hello-linux-amd64-musl.tar hello=linux/amd64/musl",
				"hello-linux-arm64-musl.tar hello=linux/arm64/musl",
			},
			Want: []string{
				`"Linux-musl" \], "architecture": \[ "x86_64" \], "class": "archive", "name": "hello-linux-amd64-musl.tar"`,
				`"Linux" \], "architecture": \[ "aarch64" \]`,
			},
		},
		{
			Name:  "a bare program has no class",
			Files: []string{"hello-linux-amd64 linux/amd64", "hello-macos-universal.dmg text"},
			Want:  []string{`left out hello-linux-amd64:`, `\[ "arm64", "x86_64" \], "class": "volume"`},
		},
	})
}

func TestSplit(t *testing.T) {
	for text, want := range map[string]version{
		"1.2.3":      {1, 2, 3, "", "1.2.3"},
		"1.10":       {1, 10, 0, "", "1.10"},
		"1.2.3-rc.1": {1, 2, 3, "rc.1", "1.2.3-rc.1"},
		"2.0beta":    {2, 0, 0, "beta", "2.0beta"},
		"1.2.3+b5":   {1, 2, 3, "", "1.2.3+b5"},
		"0.9.8.1":    {},
		"nightly":    {},
	} {
		if got, ok := split(text); got != want || ok != (want != version{}) {
			t.Errorf("%s: got %v, %v", text, got, ok)
		}
	}
}
