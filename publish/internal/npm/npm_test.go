package npm

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/relgen/relgen/internal/destination"
	"github.com/relgen/relgen/internal/dev/forgetest"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/internal/versions"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/publish/internal/jobtest"
	"github.com/relgen/relgen/testdata/fixture"
)

// packageFile returns the tarball of a package with one further file. The one called hello is the launcher.
func packageFile(t *testing.T, name, content string) job.File {
	t.Helper()
	manifest := jobtest.File(t, manifestName, fmt.Sprintf(`{"name": %q, "version": "1.2.3"}`, name))
	f, err := pack(filepath.Join(t.TempDir(), name+".tgz"), []job.File{manifest, jobtest.File(t, "content", content)})
	fixture.Must(t, err)
	if name == "hello" {
		f.Role = record.Last
	}

	return f
}

func newRegistry(t *testing.T, server *forgetest.Server, files ...job.File) *Registry {
	t.Helper()
	r, err := New(jobtest.New(t, server.URL, "github", files...), destination.NPM{Registry: destination.Remote(server.URL + "/npm")})
	fixture.Must(t, err)

	return r
}

// npm's own registry hides a new version for minutes, and meanwhile refuses it as a duplicate.
func TestTheLauncherWaitsForItsPlatforms(t *testing.T) {
	fixture.Need(t, "npm")
	server := jobtest.Server(t)

	var mu sync.Mutex
	var events []string
	server.Intercept(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		mu.Lock()
		defer mu.Unlock()

		isPlatform := strings.HasSuffix(r.URL.Path, "-x64")
		switch {
		case r.Method == http.MethodPut && isPlatform:
			events = append(events, "platform")
			next.ServeHTTP(httptest.NewRecorder(), r)
			http.Error(w, "{}", http.StatusConflict)
		case isPlatform && len(events) == 1:
			events = append(events, "hidden")
			http.Error(w, "{}", http.StatusNotFound)
		case isPlatform && len(events) > 1:
			events = append(events, "visible")
			next.ServeHTTP(w, r)
		case r.Method == http.MethodPut:
			events = append(events, "launcher")
			next.ServeHTTP(w, r)
		default:
			next.ServeHTTP(w, r)
		}
	})

	r := newRegistry(t, server, packageFile(t, "hello", ""), packageFile(t, "hello-linux-x64", ""))
	fixture.Must(t, jobtest.Publish(t, r, r.Log))
	jobtest.ExpectSteps(t, r.Log, "sent hello@1.2.3, sent hello-linux-x64@1.2.3")

	mu.Lock()
	order := strings.Join(slices.Compact(events), " ")
	mu.Unlock()
	if order != "platform hidden visible launcher" {
		t.Errorf("the registry has seen: %s", order)
	}

	rebuilt := newRegistry(t, server, packageFile(t, "hello", "other"))
	fixture.MustFail(t, rebuilt.Read(t.Context()), "hello@1.2.3 is already at")
}

// pretendNPM puts a shell script in npm's place, which is far quicker. It has no settings, and the arguments of
// each other call are added to the file that is returned.
func pretendNPM(t *testing.T, script string) (calls string) {
	t.Helper()
	fixture.Need(t, "sh")

	folder := t.TempDir()
	calls = fixture.Write(t, filepath.Join(folder, "calls"), nil)
	const form = "#!/bin/sh\n[ $1 = config ] && echo {} && exit\necho \"$*\" >>'%s'\n%s\n"
	fixture.Write(t, filepath.Join(folder, "npm"), fmt.Appendf(nil, form, calls, script))
	t.Setenv("PATH", folder+string(os.PathListSeparator)+os.Getenv("PATH"))

	return calls
}

func failing(code, summary string) string {
	return fmt.Sprintf(`echo "{\"error\": {\"code\": \"%s\", \"summary\": \"%s\"}}"; exit 1`, code, summary)
}

func TestTheTokenIsInNoArgumentAndNoMessage(t *testing.T) {
	server := jobtest.Server(t)
	calls := pretendNPM(t, failing("E403", "refused $"+tokenVariable))

	err := newRegistry(t, server, packageFile(t, "hello", "")).Read(t.Context())
	fixture.MustFail(t, err, "npm: E403 refused [token]\nhint: the token in NPM_TOKEN must be valid")
	if arguments := string(fixture.Read(t, calls)); strings.Contains(arguments, forgetest.Token) {
		t.Errorf("npm got %s", arguments)
	}
}

func TestATokenNeverTravelsInTheClear(t *testing.T) {
	server := jobtest.Server(t)
	calls := pretendNPM(t, failing("E404", "not found"))

	for _, onlyReads := range []bool{false, true} {
		r := newRegistry(t, server, packageFile(t, "hello", ""))
		r.client.registry = "http://registry.invalid"
		r.OnlyReads = onlyReads

		if err := r.Read(t.Context()); onlyReads {
			fixture.Must(t, err)
		} else {
			fixture.MustFail(t, err, "does not start with https://")
		}
	}

	if arguments := string(fixture.Read(t, calls)); strings.Count(arguments, "\n") != 1 || strings.Contains(arguments, "Token") {
		t.Errorf("npm got %s", arguments)
	}
}

func TestAnXPackIsTheSameByItsOwnSection(t *testing.T) {
	server := jobtest.Server(t)
	const own = `{"name": "hello", "version": "1.2.3", "xpack": {"a": 1, "b": 2}}`
	for published, isSame := range map[string]bool{`{"b":2,"a":1}`: true, `{"a":1,"b":3}`: false, `null`: false} {
		pretendNPM(t, `echo '{"version": "1.2.3", "dist": {"integrity": "sha512-other"}, "xpack": `+published+`}'`)
		j := jobtest.New(t, server.URL, "github", jobtest.File(t, manifestName, own))
		r, err := NewXPack(j, destination.NPM{Registry: destination.Remote(server.URL + "/npm")}, versions.NPM)
		fixture.Must(t, err)

		if err := r.Read(t.Context()); (err == nil) != isSame {
			t.Errorf("beside %s: %v", published, err)
		}
	}
}

// Newer versions of npm print a list even of one match.
func TestAListOfOneIsRead(t *testing.T) {
	server := jobtest.Server(t)
	pretendNPM(t, `echo '[{"version": "1.10.0", "dist-tags": {"latest": "1.10.0"}}]'`)

	r := newRegistry(t, server, packageFile(t, "hello", ""))
	fixture.Must(t, r.Read(t.Context()))
	if got := r.tagFor(r.packages[0], r.packages[0].planned); got != backportTag {
		t.Errorf("the tag is %s", got)
	}
}

// The installed npm must run in a member of a pnpm project's workspace, find the registry and the login in the
// root's .npmrc, and be able to leave that login out.
func TestTheProjectsSettingsCount(t *testing.T) {
	fixture.Need(t, "npm")
	m := &model{server: jobtest.Server(t)}
	m.mustPublish(t, build{names: scopedNames[1:], version: "1.2.2", access: destination.Restricted})
	t.Setenv("NPM_TOKEN", "")

	root := t.TempDir()
	const project = `{"workspaces": ["cli"], "devEngines": {"packageManager": {"name": "pnpm", "onFail": "error"}}}`
	fixture.Write(t, filepath.Join(root, manifestName), []byte(project))
	fixture.Write(t, filepath.Join(root, "cli", manifestName), []byte(`{"name": "cli"}`))
	const npmrc = "registry=http://127.0.0.1:1/\n@example:registry=http://%s/npm/\n" +
		"//%[1]s/npm/:_authToken=%[2]s\n//%[1]s/:_authToken=%[2]s\n"
	fixture.Write(t, filepath.Join(root, ".npmrc"), fmt.Appendf(nil, npmrc, m.server.Listener.Addr(), forgetest.Token))

	r := build{names: scopedNames}.open(t, m.server)
	r.client.registry = ""
	r.client.dir = filepath.Join(root, "cli")
	fixture.Must(t, jobtest.Plan(t, r))

	platform, launcher := r.packages[0], r.packages[1]
	if !launcher.planned.exists || platform.access != destination.Restricted || launcher.access != unchanged {
		t.Errorf("the plan is %+v and %+v", platform, launcher)
	}
}
