package member

import (
	"strings"
	"testing"

	"github.com/relgen/relgen/build/internal/program"
)

func TestRoleOf(t *testing.T) {
	for want, files := range map[Role]string{
		Boilerplate: "LICENSE-MIT top/README.md a.tar.gz.sha256",
		Docs:        "guide.pdf share/doc/hello/example.c",
		Manual:      "hello.1 share/man/man5/hello.conf.5.gz doc/rg.1",
		Completion:  "complete/_rg hello.fish completions/hello.ps1 share/bash-completion/completions/hello",
		Symbols:     "hello.pdb hello.dSYM/Contents/Info.plist",
		SBOM:        "hello.spdx.json sbom.json bom.xml",
		Code:        "main.go src/license.rs src/completions/bash.rs tex/hello.sty",
		BuildScript: "CMakeLists.txt top/Cargo.toml",
		Archive:     "hello-1.2.3.tar.gz hello.tds.zip",
		Portable:    "lib/hello.jar libhello.a",
		Data:        "share/hello/words include/hello.h libhello.so.1 hello-1.2.3",
	} {
		for file := range strings.FieldsSeq(files) {
			if got := RoleOf(file, program.None); got != want {
				t.Errorf("%s: got role %d, want %d", file, got, want)
			}
		}
	}
}
