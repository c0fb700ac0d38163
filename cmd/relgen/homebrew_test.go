//go:build linux

package main

import (
	"testing"

	"github.com/relgen/relgen/testdata/fixture"
)

// brewRelease emits what a script puts into dist, and installs it with Homebrew's model. The script has the
// layoutTools. It returns the variable PREFIX, for the commands that follow.
func brewRelease(t *testing.T, keys, script string) (c *channel, prefix string) {
	t.Helper()
	fixture.Need(t, "ruby", "bsdtar")

	c = serveFolder(t)
	c.expect(layoutTools+"mkdir dist\n"+script, "")
	c.describe("{homebrew: {" + keys + "}}\nfiles: [{match: '*', os: any}]")
	c.emit("1.2.3")

	return c, "PREFIX=" + c.brew("linux x86_64", "")
}

// packJar makes a jar that prints its arguments. The variable "jar" holds its name.
const packJar = `
echo 'class A { public static void main(String[] a) { System.out.println(String.join(" ", a)); } }' >A.java
javac A.java; jar -cfe "dist/$jar" A A.class`

func TestHomebrewRunsACommandForItsCompletions(t *testing.T) {
	fixture.Need(t, "javac")
	t.Parallel()

	for title, script := range map[string]string{
		"a tree": `greeting tree/data; script tree/bin/hello 'echo "$@"'; tar -cf dist/hello.tar tree`,
		"a jar":  "jar=hello.jar" + packJar,
	} {
		t.Run(title, func(t *testing.T) {
			t.Parallel()
			c, prefix := brewRelease(t, "completions: hello completion", script)
			c.expect(`cat "$PREFIX/zsh_completion/_hello"`, `\Acompletion zsh\n\z`, prefix)
		})
	}
}

func TestHomebrewKeepsWhatLooksLikeADocument(t *testing.T) {
	t.Parallel()

	c, prefix := brewRelease(t, "", `greeting tree/about.html; greeting tree/license-keys; greeting tree/data
		script tree/todo 'cat about.html'; tar -cf dist/hello.tar tree`)
	c.expect(`diff -r tree "$PREFIX/libexec"; "$PREFIX/bin/todo"`, `\AGreetings\n\z`, prefix)

	c, prefix = brewRelease(t, "", `greeting dist/license-checker.jar`)
	c.expect(`ls "$PREFIX/libexec"`, `\Alicense-checker.jar\n\z`, prefix)
}

func TestHomebrewRunsAScriptWithItsDependencies(t *testing.T) {
	t.Parallel()

	const interpreters = `
		script "$HOME/opt/python@3.12/libexec/bin/python3" 'echo python@3.12'
		script "$HOME/opt/node@22/bin/node" 'echo node@22'
		needing() { mkdir -p "$(dirname "$2")"; echo "#!/usr/bin/env $1" >"$2"; chmod +x "$2"; }
	`

	for title, release := range map[string]struct{ script, want string }{
		"a tree":         {`needing python3 t/bin/hello; greeting t/lib/a.py; tar -cf dist/hello.tar t`, "python@3.12"},
		"a lone script":  {`needing python3 t/hello; tar -cf dist/hello.tar t`, "python@3.12"},
		"a bare script":  {`needing python3 dist/hello-1.2.3`, "python@3.12"},
		"another's tree": {`needing node t/bin/hello; greeting t/lib/a.js; tar -cf dist/hello.tar t`, "node@22"},
	} {
		t.Run(title, func(t *testing.T) {
			t.Parallel()
			c, prefix := brewRelease(t, "dependencies: [python@3.12, node@22, openjdk]", interpreters+release.script)
			c.expect(`"$PREFIX/bin/hello"`, `\A`+release.want+`\n\z`, prefix)
		})
	}
}
