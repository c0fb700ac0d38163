//go:build linux

package main

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"net"
	"path/filepath"
	"strings"
	"testing"

	"github.com/relgen/relgen/internal/dev/forgetest"
	"github.com/relgen/relgen/testdata/fixture"
)

const registryConfig = `
storage: storage
max_body_size: 50mb
auth: {htpasswd: {file: ./htpasswd}}
uplinks: {}
packages: {"**": {access: $all, publish: $authenticated}}
web: {enable: false}
middlewares: {audit: {enabled: false}}
log: {type: stdout, level: warn}
`

// startRegistry runs Verdaccio on loopback, and makes it the home folder's registry. It returns a token
// that may publish.
func startRegistry(c *channel) string {
	address := freeAddress(c.t)
	fixture.Write(c.t, c.path("registry.yaml"), []byte(registryConfig))

	server := c.command("exec verdaccio --config registry.yaml --listen " + address)
	output, err := server.StdoutPipe()
	fixture.Must(c.t, cmp.Or(err, server.Start()))
	c.t.Cleanup(func() { _ = server.Wait() }) // the test's end kills it

	for lines := bufio.NewScanner(output); !strings.Contains(lines.Text(), "http address"); {
		if !lines.Scan() {
			c.t.Fatal("the registry did not start")
		}
	}

	go func() { _, _ = io.Copy(io.Discard, output) }()

	settings := "registry=http://%s/\naudit=false\nfund=false\nupdate-notifier=false\n"
	fixture.Write(c.t, filepath.Join(c.home, ".npmrc"), fmt.Appendf(nil, settings, address))

	settings = "registry \"http://%s/\"\ndisable-self-update-check true\n"
	fixture.Write(c.t, filepath.Join(c.home, ".yarnrc"), fmt.Appendf(nil, settings, address))

	const signUp = `curl -fsS -X PUT -H 'Content-Type: application/json' \
		-d '{"name": "me", "password": "password"}' "$1" | jq -j .token`

	return string(fixture.Run(c.t, c.dir, nil, "sh", "-ec", signUp, "sh", "http://"+address+"/-/user/org.couchdb.user:me"))
}

func TestNPM(t *testing.T) {
	fixture.Need(t, "npm", "pnpm", "yarn", "verdaccio")
	t.Parallel()

	eachProgram(t, `{npm: {name: "@example/hello"}}`+"\npublish: npm", func(c *channel) {
		token := "NPM_TOKEN=" + startRegistry(c)
		c.expect("relgen publish --dry-run", `!does not accept the token in NPM_TOKEN`, "NPM_TOKEN=expired")
		c.expect("relgen publish", `npm +sent`, token)

		inNew := func(folder string) string {
			return fmt.Sprintf(`mkdir "$HOME/%s"; cd "$HOME/%[1]s"; echo {} >package.json; `, folder)
		}

		for _, install := range []string{"npm install", "pnpm add", "yarn add"} {
			client, _, _ := strings.Cut(install, " ")
			c.expect(inNew(client)+install+" --ignore-scripts @example/hello", "")
			c.probe(filepath.Join(c.home, client, "node_modules/.bin/hello"))
		}

		for want, flags := range map[string]string{
			"darwin-arm64":       "--os=darwin --cpu=arm64",
			"win32-x64":          "--os=win32 --cpu=x64",
			"linux-riscv64":      "--os=linux --cpu=riscv64 --libc=glibc",
			"linux-riscv64-musl": "--os=linux --cpu=riscv64 --libc=musl",
		} {
			script := inNew(want) + "npm install --silent @example/hello " + flags + "; ls node_modules/@example"
			c.expect(script, `\Ahello\nhello-`+want+`\n\z`)
		}

		launcher := `"$HOME/win32-x64/node_modules/.bin/hello"`
		c.expect(launcher, `!@example/hello-linux-\w+@1.2.3, is not installed.\n.*--omit=optional`)

		// The launcher is made to believe in another machine.
		for machine, want := range map[string]string{
			`arch: {value: "mips"}`:    `no build for linux-mips. There are: .*darwin-arm64`,
			`arch: {value: "riscv64"}`: `hello-linux-riscv64@`,
			`arch: {value: "riscv64"}, report: {value: {getReport: () => ({header: {}})}}`: `hello-linux-riscv64-musl@`,
		} {
			pretence := fixture.Write(
				t,
				c.path("pretend.js"),
				[]byte("Object.defineProperties(process, {"+machine+"})"),
			)
			c.expect("node -r "+pretence+" "+launcher, "!"+want)
		}
	})
}

// The warning renamed-on-install names all that the real npm changes in a tree.
func TestNPMRenamesWhatTheWarningNames(t *testing.T) {
	fixture.Need(t, "npm")
	t.Parallel()

	c := serveFolder(t)
	c.expect(`mkdir -p dist tree/new/node_modules/x tree/new/.git
		printf '#!/bin/sh\n' >tree/hello; chmod +x tree/hello
		(cd tree/new; touch .gitignore .npmrc go.gitignore package-lock.json .git/HEAD node_modules/x/index.js)
		tar -cf dist/hello-1.2.3.tar tree`, "")
	c.describe("npm\nfiles: [{match: '*', os: any}]")
	c.expect(`relgen emit --strict`, `!npm installs new/.gitignore under the name .npmignore.*renamed-on-install`)
	c.expect(`relgen emit; echo {} >package.json
		npm install --offline --no-audit --registry "$URL" --proxy http://127.0.0.1:1 ./dist/npm/platforms/*.tgz
	`, "added 1")
	c.expect(
		`diff -r tree node_modules/hello-any/dist`,
		`!\AOnly in tree/new: .gitignore\nOnly in node_modules/hello-any/dist/new: .npmignore\n\z`,
	)
}

func TestNPMAsksForASecondFactor(t *testing.T) {
	fixture.Need(t, "npm", "verdaccio") // a slow test, which runs where the real servers do
	t.Parallel()

	server := forgetest.New(t.TempDir())
	t.Cleanup(server.Close)

	c := serveFolder(t)
	fixture.Dist(t, c.path("dist"), "hello-macos-arm64.tar.gz hello=darwin/arm64/11.0")
	c.describe("npm\npublish: {npm: {registry: " + server.URL + "/npm/}}")
	c.emit("1.2.3")

	env := []string{
		"HOME=" + c.home, "NPM_TOKEN=" + forgetest.LoginToken, "ACTIONS_ID_TOKEN_REQUEST_URL=", "NPM_ID_TOKEN=",
		"npm_config_proxy=http://127.0.0.1:1", "npm_config_https_proxy=http://127.0.0.1:1", "NO_PROXY=127.0.0.1",
	}
	screen, status := onTerminal(t, c.dir, append(env, "CI=true"), "publish")
	if status != 1 || !strings.Contains(screen, "EOTP") {
		t.Errorf("under CI, the status is %d after %s", status, screen)
	}

	const question, answer = "Enter OTP:", forgetest.SecondFactor + "\r"
	screen, status = onTerminal(t, c.dir, env, "publish", question, answer, "+ hello-darwin", "", question, answer)
	server.Settle()
	if status != 0 || len(server.Packuments) != 2 {
		t.Errorf("the status is %d after %s", status, screen)
	}
}

// freeAddress returns one on loopback, for a server that cannot choose its own.
func freeAddress(t *testing.T) string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	fixture.Must(t, err)
	fixture.Must(t, listener.Close())

	return listener.Addr().String()
}
