//go:build linux

package main

import (
	"bytes"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/relgen/relgen/testdata/fixture"
)

const listHome = `cd "$HOME"; find . ! -type d`

func TestInstallScriptInEachShell(t *testing.T) {
	fixture.Need(t, "shellcheck", "dash", "bash", "zsh", "mksh", "busybox", "curl")
	t.Parallel()

	eachProgram(t, "install-script", func(c *channel) {
		c.expect(`shellcheck dist/install.sh; grep install.sh dist/hello-1.2.3-SHA-256.txt`, "")
		c.expect(`mkdir box; busybox --install -s box`, "")

		for _, shell := range []string{"dash", "bash", "zsh", "mksh", `PATH="$PWD/box" sh`} {
			install := `curl -fsSL "$URL/install.sh" | ` + shell + " -s -- "
			c.expect(install, `my home/.local/bin is not on your PATH`)
			c.expect(install+`; ls "$HOME/.local/lib/hello.installed" | wc -l`, `\n1\n\z`)
			c.probe(filepath.Join(c.home, ".local/bin/hello"))
			c.expect(install+"--uninstall; "+listHome, `\ARemoved hello from .*\n\z`)
		}

		c.expect(`sh dist/install.sh --prefix "it's"`, "Installed", "PATH="+c.path("it's/bin")+":"+os.Getenv("PATH"))
		c.probe(c.path("it's/bin/hello"))
	})
}

func TestInstallScriptFailures(t *testing.T) {
	fixture.Need(t, "curl", "wget", "openssl", "shasum")
	t.Parallel()

	eachProgram(t, "install-script", func(c *channel) {
		script := fixture.Read(t, c.path("dist/install.sh"))
		for end := len(script) - len("}\n"); end > 0; end -= 1 + (len(script)-end)/8 {
			cut := c.command("sh")
			cut.Stdin = bytes.NewReader(script[:end])
			_ = cut.Run() // only what it leaves matters
		}

		c.expect(listHome, `\A\z`)

		// Each machine has only these tools, beside the plain ones.
		only := `rm -rf box; mkdir box; for tool in $TOOLS uname getconf sed tr mktemp mkdir rm mv ln chmod tar gzip readlink; do
			ln -s "$(command -v $tool)" box; done; PATH=$PWD/box /bin/sh dist/install.sh`
		c.expect(only, "!needs sha256sum", "TOOLS=curl")
		c.expect(only, "!needs curl or wget", "TOOLS=sha256sum")
		c.expect(listHome, `\A\z`)
		c.expect(only, "Installed", "TOOLS=wget openssl")
		c.expect(only, "Installed", "TOOLS=curl shasum")

		// A failed upgrade leaves the old version, and nothing else.
		c.emit("2.0.0")
		c.expect(`mkdir tmp dist/bad; echo junk >dist/bad/hello-linux.tar.gz; (`+listHome+`) >before`, "")
		c.expect(`TMPDIR=$PWD/tmp HELLO_MIRROR=$URL/bad sh dist/install.sh`, "!damaged or forged")
		c.expect(`TMPDIR=$PWD/tmp HELLO_MIRROR=$URL/none sh dist/install.sh`, "!the download failed")
		c.expect(`rmdir tmp; (`+listHome+`) | diff before -`, "")
		c.probe(filepath.Join(c.home, ".local/bin/hello"))

		c.expect(`sh dist/install.sh; ls "$HOME/.local/lib/hello.installed"`, `\n2\.0\.0\.\w+\n\z`)
		c.expect(
			`touch "$HOME/.local/bin/mine"; sh dist/install.sh --uninstall; `+listHome,
			`\.\n./.local/bin/mine\n\z`,
		)
	})
}

func TestInstallScriptChooses(t *testing.T) {
	fixture.Need(t, "gcc", "curl")
	t.Parallel()

	c := newChannel(t, "install-script", `gcc -o tree/bin/hello "$0"`)
	fake := `mkdir -p fake; cd fake
		echo 'case $1 in -s) echo $OS ;; *) echo $CPU ;; esac' >uname
		echo 'case $1:$LIBC in GNU*:glibc*) echo $LIBC ;; *) exit 1 ;; esac' >getconf
		echo 'echo $LIBC' >ldd; echo 'echo $ARM' >sysctl; echo 'echo $MAC' >sw_vers
		chmod +x *; PATH=$PWD:$PATH sh ../dist/install.sh`
	here := "OS=Linux CPU=" + strings.TrimSpace(string(fixture.Run(t, "", nil, "uname", "-m")))

	for machine, want := range map[string]string{
		"OS=Darwin CPU=x86_64 MAC=10.15.7":     "hello-macos-amd64",
		"OS=Darwin CPU=x86_64 MAC=14.1 ARM=1":  "hello-macos-arm64",
		"OS=Darwin CPU=x86_64 MAC=10.9":        "!no build for darwin x86_64 with macos 10.9",
		"OS=Linux CPU=riscv64 LIBC=glibc_2.36": "hello-linux-riscv64.tar",
		"OS=Linux CPU=riscv64 LIBC=musl_libc":  "hello-linux-riscv64-musl",
		"OS=Haiku CPU=m68k":                    "!no build for haiku m68k. There are:\n  darwin amd64, with macos 10.13 or later",
		here + " LIBC=glibc_2.9":               `!with glibc 2.9. There are:(?s:.*)with glibc 2.\d\d or later`,
		here + " LIBC=musl_libc":               "!with musl",
	} {
		env := strings.Fields(machine)
		env[len(env)-1] = strings.Replace(env[len(env)-1], "c_", "c ", 1)
		c.expect(fake, want, env...)
	}

	// A static build steps in where the other does not fit, and each packing is unpacked.
	fixture.Need(t, "zip", "unzip", "xz")
	for name, pack := range map[string]string{
		"zip":    `cd tree; zip -qr ../"$F" .`,
		"tar.xz": `tar -cJf "$F" tree`,
		"gz":     `gzip <tree/bin/hello >"$F"`,
		"bin":    `cp tree/bin/hello "$F"`,
	} {
		c.expect(`rm -f dist/*static*; gcc -static -o tree/bin/hello "$SOURCE"; `+pack, "",
			"SOURCE="+probeSource(t), "F="+strings.TrimSuffix("dist/hello-linux-static."+name, ".bin"))
		c.emit("1.2.3")
		c.expect(fake, "hello-linux.tar.gz", append(strings.Fields(here), "LIBC=glibc 2.99")...)
		c.expect(fake, "hello-linux-static", append(strings.Fields(here), "LIBC=glibc 2.9")...)
		c.probe(filepath.Join(c.home, ".local/bin/hello"))
	}
}

func TestInstallScriptHarmsNothing(t *testing.T) {
	fixture.Need(t, "gcc", "curl")
	t.Parallel()
	formats := "[install-script, powershell-script]\ninstall_notes: It's $(done)."
	c := newChannel(t, formats, `gcc -o tree/bin/hello "$0"; echo data >tree/data; chmod 777 tree; chmod 700 tree/bin`)

	c.expect(`mkdir "$HOME/bin"; echo mine >"$HOME/bin/hello"; : >"$HOME/bin/hello.old"; sh dist/install.sh '--prefix=~'`,
		`Moved your .*/bin/hello to .*/bin/hello.old2\n(?s:.*)fish_add_path '.*/bin'\nIt's \$\(done\).\n\z`, "SHELL=/bin/fish")
	c.expect(`cd "$HOME"/lib/hello.installed/*/files; stat -c %a . tree tree/bin`, `\A755\n755\n755\n\z`)
	c.expect(`sh dist/install.sh --prefix ~ --uninstall; cat "$HOME"/bin/*`, `\nmine\n\z`)

	c.expect(
		`for run in 1 2 3 4; do sh dist/install.sh & done; wait; ls -A "$HOME/.local/lib/hello.installed"`,
		`done\).\n1.2.3.\w+\n\z`,
	)
	c.probe(filepath.Join(c.home, ".local/bin/hello"))

	c.expect(`GITHUB_PATH=paths sh dist/install.sh; cat paths`, `next steps(?s:.*)/.local/bin\n\z`)
	c.expect(`mkdir fake; echo 'echo MINGW64_NT-10.0' >fake/uname; chmod +x fake/*; PATH=fake:$PATH sh dist/install.sh`,
		`!run this in PowerShell: irm http://.*/install.ps1 \| iex`)
}

func TestInstallScriptTakesOverFromTheReleasedOne(t *testing.T) {
	fixture.Need(t, "gcc", "curl")
	t.Parallel()
	c := newChannel(t, "install-script", `gcc -o tree/bin/hello "$0"`)
	stored, err := filepath.Abs(released + "/format-1-a0521fe/dist")
	fixture.Must(t, err)
	server := httptest.NewServer(http.FileServer(http.Dir(stored)))
	defer server.Close()

	old := `HELLO_MIRROR=` + server.URL + ` sh "$STORED/install.sh" 2>/dev/null; test -L "$HOME/.local/bin/hello"; `
	c.expect(
		old+`sh dist/install.sh 2>/dev/null; ls "$HOME/.local/bin" "$HOME"/.local/lib/* | wc -l`,
		`\A5\n`,
		"STORED="+stored,
	)
	c.probe(filepath.Join(c.home, ".local/bin/hello"))
	c.expect(
		`rm -r "$HOME/.local"; `+old+`sh dist/install.sh --uninstall; `+listHome,
		`\ARemoved hello from .*\n\z`,
		"STORED="+stored,
	)
}
