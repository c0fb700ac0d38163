//go:build linux

package main

import (
	"cmp"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httputil"
	"net/url"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/relgen/relgen/internal/dev/forgetest"
	"github.com/relgen/relgen/testdata/fixture"
)

const giteaSettings = `
RUN_USER = %[1]s
WORK_PATH = %[2]s
[server]
HTTP_ADDR = 127.0.0.1
HTTP_PORT = %[3]s
ROOT_URL = %[4]s
DISABLE_SSH = true
OFFLINE_MODE = true
[database]
DB_TYPE = sqlite3
PATH = %[2]s/gitea.db
SQLITE_JOURNAL_MODE = WAL
[security]
INSTALL_LOCK = true
[log]
LEVEL = warn
[cron.update_checker]
ENABLED = false
`

// gitea is the real server. Everything reaches it through a proxy, where a test can step in.
type gitea struct {
	*publication
	interceptor atomic.Pointer[forgetest.Interceptor]
}

func (g *gitea) intercept(next forgetest.Interceptor) { g.interceptor.Store(&next) }

// startGitea runs a server with the user "example", who owns the repository hello.
func startGitea(t *testing.T) *gitea { return startGiteaBehind(t, servePlainly) }

// startGiteaBehind is [startGitea] with a choice of how its proxy is served: [servePlainly] or [serveTLS].
func startGiteaBehind(t *testing.T, serve func(*testing.T, http.Handler) (string, []string)) *gitea {
	fixture.Need(t, "gitea", "git", "curl", "jq")

	address := freeAddress(t)
	g := &gitea{publication: &publication{channel: &channel{t: t, dir: t.TempDir(), home: t.TempDir()}}}
	g.intercept(nil)
	behind := httputil.NewSingleHostReverseProxy(&url.URL{Scheme: "http", Host: address})
	behind.ErrorLog = log.New(io.Discard, "", 0)
	g.url, g.env = serve(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if intercept := *g.interceptor.Load(); intercept != nil {
			intercept(w, r, behind)
		} else {
			behind.ServeHTTP(w, r)
		}
	}))

	command := giteaCommand(t, address, g.url)
	output, err := command("migrate").CombinedOutput()
	if err == nil {
		output, err = command(
			strings.Fields("admin user create --username example --email team@example.org --random-password " +
				"--must-change-password=false --access-token --access-token-scopes all")...).CombinedOutput()
	}
	token := regexp.MustCompile(`[0-9a-f]{40}`).Find(output)
	if err != nil || token == nil {
		t.Fatalf("%v\n%s", err, output)
	}
	g.env = append(g.env, "GORACE="+os.Getenv("GORACE"), "TMPDIR="+t.TempDir(), "GITEA_TOKEN="+string(token))

	server := command("web")
	fixture.Must(t, server.Start())
	t.Cleanup(func() { _ = server.Wait() }) // the test's end kills it
	const awaitServer = `for i in $(seq 600); do curl -fs $URL/api/v1/version && exit; sleep 0.1; done; exit 1`
	g.expect(awaitServer, "version", g.env...)
	g.newRepository("hello")

	return g
}

// giteaCommand prepares a folder for Gitea, and returns a maker of its commands. Gitea refuses root, so root
// runs it as the user nobody.
func giteaCommand(t *testing.T, address, rootURL string) func(args ...string) *exec.Cmd {
	folder, err := os.MkdirTemp("", "gitea") //nolint:usetesting // others cannot enter the test's own folders
	fixture.Must(t, err)
	t.Cleanup(func() { os.RemoveAll(folder) })

	program, err := exec.LookPath("gitea")
	fixture.Must(t, err)
	account, err := user.Current()
	fixture.Must(t, err)

	var attributes syscall.SysProcAttr
	if os.Getuid() == 0 {
		account, err = user.Lookup("nobody")
		fixture.Must(t, err)
		id, err := strconv.Atoi(account.Uid)
		fixture.Must(t, cmp.Or(err, os.Chown(folder, id, id)))

		// The checkout may lie where that user cannot go. A copy made by this process could still be open in
		// another test's child, and would then not start.
		fixture.Run(t, folder, nil, "install", "-m", "755", program, "gitea")
		program = filepath.Join(folder, "gitea")
		attributes.Credential = &syscall.Credential{Uid: uint32(id), Gid: uint32(id)}
	}

	_, port, _ := strings.Cut(address, ":")
	settings := fixture.Write(
		t,
		filepath.Join(folder, "app.ini"),
		fmt.Appendf(nil, giteaSettings, account.Username, folder, port, rootURL),
	)
	fixture.Must(t, os.Chmod(settings, 0o666))

	return func(args ...string) *exec.Cmd {
		cmd := exec.CommandContext(t.Context(), program, append(args, "-c", settings)...)
		cmd.Dir = folder
		cmd.Env = []string{"PATH=" + os.Getenv("PATH"), "HOME=" + folder, "USER=" + account.Username}
		cmd.SysProcAttr = &attributes

		return cmd
	}
}

// call makes a request of the API, with JSON if that is not empty.
func (g *gitea) call(path, json, want string) {
	g.t.Helper()
	const script = `curl -sS --fail-with-body -H "Authorization: token $GITEA_TOKEN" \
		-H 'Content-Type: application/json' ${JSON:+-d "$JSON"} "$URL/api/v1/$P"`
	g.expect(script, want, append(g.env, "P="+path, "JSON="+json)...)
}

func (g *gitea) newRepository(name string) {
	g.call("user/repos", `{"name": "`+name+`", "auto_init": true}`, "")
}

func (g *gitea) tag(version string) {
	g.call("repos/example/hello/tags", `{"tag_name": "v`+version+`"}`, "")
}

const lifeDescription = `
name: hello
summary: Greets you
license: MIT
repository: URL/example/hello
host: gitea
formats:
  {install-script: , downloads: , homebrew: , scoop: , winget: {id: Example.Hello},
   npm: , xpm: {name: "@example/hello"}, pypi: , cargo-prebuilt: }
sign: {minisign: {key_file: minisign.key}}
publish:
  release:
  homebrew: {repository: URL/example/tap}
  scoop: {repository: URL/example/bucket, pull_request: true}
  winget: {repository: URL/upstream/pkgs, fork: URL/example/pkgs}
  npm:
  xpm:
  pypi: {url: URL/api/packages/example/pypi, token_env: GITEA_TOKEN}
  cargo-prebuilt: {repository: URL/example/index}
`

// build emits a version whose program prints that version.
func (g *gitea) build(version string) {
	g.t.Helper()
	g.expect(
		`rm -rf dist; mkdir dist; echo 'int puts(const char *); int main(void) { puts("'$V'"); }' | gcc -static -s -o hello -xc -
		tar -czf dist/hello-$V-linux.tar.gz hello`,
		"",
		"V="+version,
	)
	fixture.Dist(g.t, g.path("dist"), "hello-"+version+"-windows-amd64.zip hello.exe=windows/amd64")
	g.tag(version)
	g.emit(version)
}

// expectUsersGet checks the version that the tap, the index, npm and pip give without being asked for one.
func (g *gitea) expectUsersGet(version string) {
	g.t.Helper()
	exactly := `\A` + regexp.QuoteMeta(version) + `\n?\z`
	g.expect(`curl -fsS $URL/example/tap/raw/branch/main/Formula/hello.rb`, `version "`+version+`"`)
	g.expect(`curl -fsSL $URL/example/index/releases/download/stable-index/hello`, exactly)
	g.expect(
		`cd "$(mktemp -d)"; echo {} >package.json; npm install --silent --prefer-online hello; node_modules/.bin/hello`,
		exactly,
		g.env...)
	g.expect(
		`uv tool run --quiet --no-cache --python `+systemPython+` --default-index $URL/api/packages/example/pypi/simple hello`,
		exactly,
	)
}

func TestPublishRightAfterTheFirstPush(t *testing.T) {
	t.Parallel()
	g := startGitea(t)
	g.call("user/repos", `{"name": "new"}`, "")
	fixture.Dist(t, g.path("dist"), "hello-1.2.3-linux-amd64.tar.gz hello=linux/amd64")
	fixture.Write(t, g.path(descriptionFile), []byte("name: hello\nhost: gitea\nrepository: "+g.url+"/example/new"))
	g.emit("1.2.3")

	g.expect(`git init -q -b main; git -c user.name=Test -c user.email=test@example.org commit -qm first --allow-empty
		git tag v1.2.3; git -c http.extraHeader="Authorization: token $GITEA_TOKEN" push -q "$URL/example/new" main v1.2.3
		relgen publish`, "release +sent", g.env...)
}

func TestAProjectsLifeOnRealServers(t *testing.T) {
	fixture.Need(t, "npm", "verdaccio", "xpm", "uv", "gcc", systemPython)
	t.Parallel()

	g := startGitea(t)
	for _, name := range []string{"tap", "bucket", "index"} {
		g.newRepository(name)
	}
	g.call("orgs", `{"username": "upstream"}`, "")
	g.call("orgs/upstream/repos", `{"name": "pkgs", "auto_init": true}`, "")
	g.call("repos/upstream/pkgs/forks", "{}", "")
	npmToken := "NPM_TOKEN=" + startRegistry(g.channel)
	makeKeys(t, g.dir)
	fixture.Write(t, g.path(descriptionFile), []byte(strings.ReplaceAll(lifeDescription, "URL", g.url)))

	g.build("1.0.0")
	g.publish("--only xpm", "!xpm: there is no token")
	g.env = append(g.env, npmToken)
	uploads := 0
	isThirdUpload := func(r *http.Request) bool {
		if r.Method == http.MethodPost && strings.HasSuffix(r.URL.Path, "/assets") {
			uploads++
		}

		return uploads == 3
	}
	if !g.killedAt(g.intercept, isThirdUpload) {
		t.Fatal("the run was not killed")
	}
	g.expect(`curl -sS $URL/api/v1/repos/example/hello/releases`, `\A\[\]`)

	g.publish("--minisign-key minisign.pub", `release +present +3 items`)
	g.emit("1.0.0")
	g.publish("", "nothing left to send")
	g.expect(
		`curl -sS $URL/api/v1/repos/example/hello/releases | jq '[.[].assets[].name] | length, (unique | length)'`,
		`\A8\n8\n`,
	)
	g.call("repos/upstream/pkgs/pulls", "", `\A\[\{.*"title":"New package: Example.Hello version 1.0.0"`)
	g.call("repos/example/bucket/pulls/1/files", "", `"filename":"bucket/hello.json"`)

	// Given a name, xpm would ask the public registry, whatever .npmrc says. So npm fetches the package for it.
	g.expect(`cd "$(mktemp -d)"; echo '{"name": "app", "version": "1.0.0", "xpack": {}}' >package.json
		xpm install "file:$PWD/$(npm pack --silent @example/hello)"; xpacks/.bin/hello`, `1.0.0\n\z`, g.env...)

	const installLatest = `curl -fsSL $URL/example/hello/releases/download/latest/install.sh | sh >&2; ~/.local/bin/hello`
	g.build("1.1.0-rc.1")
	g.publish("", "a pre-release is not published there")
	g.expectUsersGet("1.0.0")
	g.expect(installLatest, `\n1.0.0\n\z`)
	g.expect(`npm view hello@next version`, `\A1.1.0-rc.1\n`)

	g.status("", "hello 1.0.0: all that could be checked")

	g.build("1.1.0")
	g.publish("", "homebrew +sent")
	g.expect(installLatest, `\n1.1.0\n\z`)

	g.build("1.0.1")
	g.publish("", "(?s)Gitea shows the last full release as the latest.*the tag latest stays at 1.1.0")
	g.expectUsersGet("1.1.0")

	g.expect(`echo 'keywords: [other]' >>relgen.yaml; relgen emit --quiet`, "")
	g.publish("--only npm,pypi", `!(?s)hello@1.0.1 is already at.*whl is already at`)
	g.status("--only release", "latest is at 1.0.1, and Gitea cannot be told otherwise")

	g.withdrawAndFix()
	g.damage()
}
