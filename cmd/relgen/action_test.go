//go:build unix

package main

import (
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/relgen/relgen/internal/dev/forgetest"
	"github.com/relgen/relgen/testdata/fixture"
)

// ownRelease is a copy of relgen with a release on the mock. Each of its programs is a script that says its platform.
type ownRelease struct {
	*forgetest.Server
	t *testing.T
}

// newOwnRelease releases a copy as the manual says: with relgen's own description, and the copy's address in it.
func newOwnRelease(t *testing.T) ownRelease {
	t.Helper()
	fixture.Need(t, "bash", "curl", "tar", "unzip")

	r := ownRelease{Server: newForge(t).Server, t: t}
	r.Project("example/relgen").Tags = []string{"v1.2.3"}

	// The archives' names are those of "make dist".
	if !strings.Contains(string(fixture.Read(t, "../../Makefile")), "folder=$(2)-$(3)-$$os-$$arch exe= ending=tar.gz") {
		t.Fatal("the Makefile names its archives in another way")
	}

	dir := t.TempDir()
	for archive, program := range map[string]string{
		"linux-amd64.tar.gz": "relgen", "darwin-arm64.tar.gz": "relgen", "windows-amd64.zip": "relgen.exe",
	} {
		platform, _, _ := strings.Cut(archive, ".")
		script := fixture.Write(t, filepath.Join(dir, platform), []byte("#!/bin/sh\necho "+platform+"\n"))
		member := "relgen-1.2.3-" + platform + "/" + program + "=@" + script
		fixture.Must(t, fixture.Archive(filepath.Join(dir, "dist", "relgen-1.2.3-"+archive), member))
	}

	description := regexp.MustCompile(`(?m)^repository: .*`).
		ReplaceAllLiteral(fixture.Read(t, descriptionFile), []byte("repository: "+r.URL+"/example/relgen"))
	fixture.Write(t, filepath.Join(dir, "cmd/relgen", descriptionFile), description)
	fixture.Run(t, dir, append(r.onlyLoopback(), "GITHUB_TOKEN="+forgetest.Token), "sh", "-ec", `
		relgen emit -c cmd/relgen/relgen.yaml --version 1.2.3 --only checksums
		relgen publish -c cmd/relgen/relgen.yaml`)

	return r
}

// onlyLoopback sends whatever is not for this machine to a proxy that is not there.
func (ownRelease) onlyLoopback() []string {
	const closed = "http://127.0.0.1:1"

	return []string{
		"http_proxy=" + closed, "https_proxy=" + closed, "no_proxy=127.0.0.1,localhost",
		"HTTP_PROXY=" + closed, "HTTPS_PROXY=" + closed, "NO_PROXY=127.0.0.1,localhost",
	}
}

// installation is what the action's first step has done.
type installation struct {
	log       string
	hasFailed bool
	mustBuild bool
	program   string // what the program on the PATH says, or "" if there is none
}

// install runs the action's first step at the release's tag on Linux, but for the variables in changes.
func (r ownRelease) install(changes ...string) installation {
	t := r.t
	temp := t.TempDir()
	output := fixture.Write(t, filepath.Join(temp, "output"), nil)
	path := fixture.Write(t, filepath.Join(temp, "path"), nil)

	cmd := exec.Command("bash", "../../action-download.sh")
	cmd.Env = slices.Concat(r.onlyLoopback(), []string{
		"PATH=" + os.Getenv("PATH"), "RUNNER_TEMP=" + temp, "RUNNER_OS=Linux", "RUNNER_ARCH=X64",
		"GITHUB_OUTPUT=" + output, "GITHUB_PATH=" + path, "GITHUB_SERVER_URL=" + r.URL,
		"GITHUB_WORKSPACE=/runner/hello", "GITHUB_ACTION_PATH=/runner/cache",
		"ACTION_REPOSITORY=example/relgen", "ACTION_REF=v1.2.3",
	}, changes)
	log, err := cmd.CombinedOutput()

	done := installation{log: string(log), hasFailed: err != nil}
	done.mustBuild = string(fixture.Read(t, output)) == "build=true\n"
	if folder := strings.TrimSpace(string(fixture.Read(t, path))); folder != "" {
		done.program = strings.TrimSpace(string(fixture.Run(t, folder, nil, "sh", "-c", "./relgen*")))
	}

	return done
}

// expect compares an installation with the wanted one, whose log needs only be a part.
func (r ownRelease) expect(got, want installation) {
	r.t.Helper()
	if strings.Contains(got.log, want.log) {
		want.log = got.log
	}
	if got != want {
		r.t.Errorf("got  %+v\nwant %+v", got, want)
	}
}

func TestTheActionInstallsItsRelease(t *testing.T) {
	t.Parallel()
	r := newOwnRelease(t)
	installed := func(platform string) installation {
		return installation{log: "Installed relgen-1.2.3-" + platform, program: platform}
	}

	r.expect(r.install(), installed("linux-amd64"))
	r.expect(r.install("RUNNER_OS=macOS", "RUNNER_ARCH=ARM64"), installed("darwin-arm64"))

	// Inside another composite action, the contexts are that one's.
	nested := []string{"ACTION_REPOSITORY=example/outer", "ACTION_REF=v9.0.0"}
	onLinux := append(slices.Clone(nested), "GITHUB_ACTION_PATH=/runner/_actions/example/relgen/v1.2.3")
	onWindows := append(slices.Clone(nested), `GITHUB_ACTION_PATH=D:\a\_actions\example\relgen\v1.2.3`, "RUNNER_OS=Windows")
	r.expect(r.install(onLinux...), installed("linux-amd64"))
	r.expect(r.install(onWindows...), installed("windows-amd64"))

	for change, reason := range map[string]string{
		"ACTION_REF=main":                         "not used at a release's tag",
		"ACTION_REF=0123abc":                      "not used at a release's tag",
		"ACTION_REF=v1.2.3/../$(id)":              "not used at a release's tag",
		"ACTION_REPOSITORY=":                      "not used at a release's tag",
		"ACTION_REF=v1.2.4":                       "has no public release v1.2.4",
		"RUNNER_ARCH=ARM64":                       "does not list relgen-1.2.3-linux-arm64.tar.gz",
		"RUNNER_ARCH=X86":                         "for this architecture",
		"GITHUB_ACTION_PATH=/runner/hello/relgen": "the job's own checkout",
		"GITEA_ACTIONS=true":                      "server is not known",
	} {
		r.expect(r.install(change), installation{log: reason, mustBuild: true})
	}

	const archive = "GET .*/relgen-1.2.3-linux-amd64.tar.gz"
	r.On(archive, forgetest.Answer(http.StatusNotFound))
	r.expect(r.install(), installation{log: "lacks relgen-1.2.3-linux-amd64.tar.gz", mustBuild: true})

	r.On(archive, forgetest.Answer(http.StatusForbidden))
	r.expect(r.install(), installation{log: "answers with status 403", hasFailed: true})

	r.Intercept(nil)
	stored := r.Project("example/relgen").Release("v1.2.3").Asset("relgen-1.2.3-linux-amd64.tar.gz").Path
	fixture.Write(t, stored, append(fixture.Read(t, stored), 0))
	r.expect(r.install(), installation{log: "is not the one in relgen-1.2.3-SHA-256.txt", hasFailed: true})
}

// goThatTells stands for the go command. It knows of the version in $NEWEST, and notes which one each build takes.
const goThatTells = `#!/bin/sh
case $1 in
list) test -n "$NEWEST" && echo "$NEWEST" ;;
build) echo "$GOTOOLCHAIN" >>"$RUNNER_TEMP/toolchains" ;;
esac
`

func TestTheActionBuildsOnlyWithoutARelease(t *testing.T) {
	t.Parallel()
	release := newOwnRelease(t)
	r := newRunner(&ciJob{forge: &forge{t: t}, dir: t.TempDir(), env: release.onlyLoopback()})
	r.env = append(r.env, "GITHUB_SERVER_URL="+release.URL, "RUNNER_OS=Linux", "RUNNER_ARCH=X64")

	tools := filepath.Dir(fixture.Write(t, filepath.Join(t.TempDir(), "go"), []byte(goThatTells)))
	fixture.Write(t, filepath.Join(r.temp, "path"), []byte(tools+"\n"))
	toolchains := fixture.Write(t, filepath.Join(r.temp, "toolchains"), nil)

	for _, use := range []struct{ ref, newestGo string }{{"v1.2.3", "1.98.0"}, {"main", "1.99.1"}, {"main", ""}} {
		r.runAction(step{
			Uses: "example/relgen@" + use.ref,
			With: map[string]string{"command": "install"},
			Env:  map[string]string{"NEWEST": use.newestGo},
		})
	}

	if got := string(fixture.Read(t, toolchains)); got != "go1.99.1+auto\nauto\n" {
		t.Errorf("the builds took the toolchains %q", got)
	}
}
