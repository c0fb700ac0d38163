//go:build linux

package main

import (
	"path/filepath"
	"testing"

	"github.com/relgen/relgen/emit"
	"github.com/relgen/relgen/testdata/fixture"
)

// layout is a way to ship the command "hello", which prints its greeting only if it finds all its parts.
type layout struct {
	script string // fills the folder "tree"
	keys   string // further lines of the description
	isAny  bool   // it runs on any system
}

// layoutTools are for a layout's script. "program FILE COMMAND" compiles a program that runs a shell
// command in the folder of its own file.
const layoutTools = `
program() {
	mkdir -p "$(dirname "$1")"
	printf '#include <libgen.h>\n#include <stdlib.h>\n#include <unistd.h>
		int main(void) { return chdir(dirname(realpath("/proc/self/exe", 0))) || system("%s"); }' "$2" | gcc -o "$1" -xc -
}
script() { mkdir -p "$(dirname "$1")"; printf '#!/bin/sh\ncd "$(dirname "$(readlink -f "$0")")"\n%s\n' "$2" >"$1"; chmod +x "$1"; }
greeting() { mkdir -p "$(dirname "$1")"; echo Greetings >"$1"; }
`

var layouts = map[string]layout{
	"a lone program": {script: `program tree/hello 'echo Greetings'`},
	"libraries": {script: `mkdir -p tree/bin tree/lib
		echo 'int puts(const char *); void greet(void) { puts("Greetings"); }' | gcc -shared -fPIC -o tree/lib/libgreet.so -xc -
		echo 'void greet(void); int main(void) { greet(); }' | gcc -o tree/bin/hello -xc - -Ltree/lib -lgreet '-Wl,-rpath,$ORIGIN/../lib'`},
	"data named as a licence": {
		script: `greeting tree/share/licenses.json; program tree/bin/hello 'cat ../share/licenses.json'`,
	},
	"its own manual": {script: `greeting tree/share/man/man1/hello.1; greeting tree/share/data
		program tree/bin/hello 'cat ../share/man/man1/hello.1'`},
	"a helper": {
		script: `program tree/bin/engine 'echo Greetings'; program tree/bin/hello ./engine`,
		keys:   "bins: [hello]",
	},
	"a runtime":      {script: `program tree/bin/node 'echo Greetings'; script tree/bin/hello ./node`},
	"hidden entries": {script: `greeting tree/.runtime/text; program tree/bin/hello 'cat ../.runtime/text'`},
	"links": {script: `greeting tree/lib/app/text; script tree/lib/app/main 'cat text'; program tree/lib/app/native true
		mkdir tree/bin; ln -s ../lib/app/main tree/bin/hello`},
	"a launcher that loses its extension, and looks beside its own path": {
		script: `greeting tree/share/text; mkdir tree/bin; printf '#!/bin/sh\ncat "${0%%/*}/../share/text"' >tree/bin/hello.sh
			chmod +x tree/bin/hello.sh`,
		isAny: true,
	},
	"a shell tool": {
		script: `mkdir -p tree/lib; echo 'echo Greetings' >tree/lib/core.bash; script tree/bin/hello '. ../lib/core.bash'`,
		isAny:  true,
	},
	"a JVM application": {script: `mkdir -p tree/lib
		echo 'class Hello { public static void main(String[] a) { System.out.println("Greetings"); } }' >Hello.java
		javac Hello.java; jar -cfe tree/lib/hello.jar Hello Hello.class
		script tree/bin/hello 'exec java -jar ../lib/hello.jar'`, isAny: true},
}

// installs says how each channel installs below $HOME, and where its command then is.
var installs = map[string]struct{ script, command string }{
	"install.sh": {`sh dist/install.sh --prefix "$HOME/staged"; mv "$HOME/staged" "$HOME/sh"`, "sh/bin/hello"},
	"homebrew": {
		`ruby "$MODEL" dist/homebrew/Formula/hello.rb linux "$(uname -m | sed s/aarch/arm/)" "$HOME/brew"`,
		"brew/bin/hello",
	},
	"npm": {`for package in dist/npm/*.tgz dist/npm/platforms/*.tgz; do
			to=$HOME/node_modules/$(basename "$package" -1.2.3.tgz); mkdir -p "$to"; tar -xzf "$package" -C "$to" --strip-components 1
		done`, "node_modules/hello/bin/hello.js"},
	"uv": {
		`uv tool install --offline --no-index --find-links dist/pypi --python ` + systemPython + ` hello`,
		".local/bin/hello",
	},
}

// What a channel installs works as the unpacked archive does, and harms nothing that the user has.
func TestEachChannelKeepsEachLayout(t *testing.T) {
	fixture.Need(t, "gcc", "javac", "ruby", "bsdtar", "node", "uv", "pwsh", "curl", "zip", systemPython)
	t.Parallel()
	model, err := filepath.Abs("testdata/homebrew.rb")
	fixture.Must(t, err)

	for title, l := range layouts {
		t.Run(title, func(t *testing.T) {
			t.Parallel()
			c := serveFolder(t)
			c.expect(layoutTools+l.script+"\nPATH=tree/bin:tree:$PATH; $(command -v hello || command -v hello.sh)", `\AGreetings\n\z`)
			c.packLayout(l)

			c.expect(`mkdir "$HOME/staged" "$HOME/staged/bin"; echo mine >"$HOME/staged/bin/node"`, "")
			for _, channel := range installs {
				c.expect(channel.script, "", "MODEL="+model)
				c.expect(`cd /; "$HOME/`+channel.command+`"`, `\AGreetings\n\z`)
			}
			c.expect(
				`cat "$HOME/sh/bin/node"; ls "$HOME/sh/bin" "$HOME/brew/bin" "$HOME/.local/bin" | grep -c node`,
				`\Amine\n1\n\z`,
			)
			c.expectWholeTreeOnWindows()
		})
	}
}

// packLayout releases the folder "tree". For Windows it has a launcher in place of its command.
func (c *channel) packLayout(l layout) {
	c.expect(
		`mkdir -p dist; cp -RL tree windows; mkdir -p windows/bin; printf '@echo Greetings\r\n' >windows/bin/hello.cmd`,
		"",
	)
	if l.isAny {
		c.expect(`cp windows/bin/hello.cmd tree/bin; zip -qr dist/hello-1.2.3.zip tree`, "")
	} else {
		c.expect(`tar -czf dist/hello-linux.tar.gz tree; find windows -type f -perm -100 -delete
			zip -qr dist/hello-windows-amd64.zip windows`, "")
	}

	c.describe("[install-script, powershell-script, homebrew, scoop, npm, pypi]\n" + l.keys)
	emitTo(c.t, c.dir, "dist", emit.Options{Version: "1.2.3", Strict: true})
}

// expectWholeTreeOnWindows follows install.ps1 and Scoop's manifest as far as Linux can.
func (c *channel) expectWholeTreeOnWindows() {
	c.expect(`pwsh -NoProfile -File dist/install.ps1 -Prefix "$HOME/ps" -NoModifyPath`, "Installed", powerShellEnv...)
	c.expect(`diff -r windows "$HOME"/ps/lib/hello.installed/1.2.3.*/files/*
		cat "$HOME/ps/bin/$(sed 's/.*%~dp0//; s/".*//; s|\\|/|g' "$HOME/ps/bin/hello.cmd")"`, `\A@echo Greetings`)
	c.expect(
		`jq -r '.architecture["64bit"] | .extract_dir + "/" + .bin[0]' dist/scoop/bucket/hello.json`,
		`\A(tree|windows)/bin.hello.cmd\n|bin/hello.cmd\n`,
	)
}
