package npm

import (
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/relgen/relgen/internal/destination"
	"github.com/relgen/relgen/internal/dev/forgetest"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/internal/versions"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/publish/internal/jobtest"
	"github.com/relgen/relgen/testdata/fixture"
)

// model stands in for npm, which is too slow to run hundreds of times. It makes npm's requests to the mock, but
// without a socket, so that a test can use a simulated clock.
type model struct {
	server   *forgetest.Server
	version  string
	settings map[string]any
}

// newModel also puts a program called npm on the PATH, which is never run.
func newModel(t *testing.T) *model {
	t.Helper()
	pretendNPM(t, "exit 1")
	t.Setenv("GITHUB_REPOSITORY", "")

	return &model{server: jobtest.Server(t), version: "11.19.1", settings: map[string]any{}}
}

// build describes the packages of a release. The last name is the launcher's.
type build struct {
	names   []string
	version string
	content string
	members string // further ones of each package.json, each after a comma
	access  destination.Visibility
	isXPack bool
}

var (
	plainNames  = []string{"hello-linux-x64", "hello-win32-x64", "hello"}
	scopedNames = []string{"@example/hello-linux-x64", "@example/hello"}
)

func (b build) manifest(t *testing.T, name string) job.File {
	const form = `{"name": %q, "version": %q, "description": %q%s}`

	return jobtest.File(t, manifestName, fmt.Sprintf(form, name, cmp.Or(b.version, "1.2.3"), b.content, b.members))
}

// open returns the destination, which runs the installed npm.
func (b build) open(t *testing.T, server *forgetest.Server) *Registry {
	t.Helper()
	j := jobtest.New(t, server.URL, "github")
	j.IsPrerelease = versions.IsPrerelease(b.version)
	section := destination.NPM{Registry: destination.Remote(server.URL + "/npm"), Visibility: b.access}

	if b.isXPack {
		b.members += fmt.Sprintf(`, "xpack": {"content": %q}`, b.content)
		j.Files = []job.File{b.manifest(t, b.names[0])}
		r, err := NewXPack(j, section, versions.NPM)
		fixture.Must(t, err)

		return r
	}

	for _, name := range b.names {
		packed, err := pack(filepath.Join(t.TempDir(), "package.tgz"), []job.File{b.manifest(t, name)})
		fixture.Must(t, err)
		j.Files = append(j.Files, packed)
	}
	j.Files[len(j.Files)-1].Role = record.Last

	r, err := New(j, section)
	fixture.Must(t, err)

	return r
}

func (m *model) open(t *testing.T, b build) *Registry {
	t.Helper()
	r := b.open(t, m.server)
	r.client.execute = m.execute

	return r
}

func (m *model) publish(t *testing.T, b build) (*job.Log, error) {
	t.Helper()
	r := m.open(t, b)

	return r.Log, jobtest.Publish(t, r, r.Log)
}

func (m *model) mustPublish(t *testing.T, b build) *job.Log {
	t.Helper()
	log, err := m.publish(t, b)
	fixture.Must(t, err)

	return log
}

func (m *model) execute(_ context.Context, command job.Command) (string, error) {
	answer, failure := m.answer(command)
	if failure != nil {
		return asJSON(map[string]any{"error": failure}), job.Failure{Words: "npm error code " + failure.Code}
	}

	return asJSON(answer), nil
}

func asJSON(value any) string {
	data, _ := json.Marshal(value) // these are plain values

	return string(data)
}

func (m *model) answer(command job.Command) (any, *npmError) {
	args := command.Args
	switch args[0] {
	case "--version":
		return m.version, nil
	case "config":
		return m.settings, nil
	case "whoami":
		if tokenIn(command) == "" {
			return nil, &npmError{Code: "ENEEDAUTH"}
		}

		return "me", m.request(command, "GET /npm/-/whoami", nil, nil)
	case "view":
		return m.view(command)
	case "deprecate":
		plain := args[slices.Index(args, "--")+1:]
		m.deprecate(plain[0], plain[1])

		return nil, nil
	case "dist-tag":
		name, version := splitSpec(args[2])

		return nil, m.request(command, "PUT /npm/-/package/"+url.PathEscape(name)+"/dist-tags/"+args[3], version, nil)
	}

	return nil, m.upload(command)
}

func (m *model) deprecate(spec, reason string) {
	name, version := splitSpec(spec)
	listed := m.server.Packuments[name].Versions

	var manifest map[string]any
	_ = json.Unmarshal(listed[version], &manifest) // the model has written it
	manifest["deprecated"] = reason
	listed[version] = json.RawMessage(asJSON(manifest))
}

func splitSpec(spec string) (name, version string) {
	at := strings.LastIndex(spec, "@")

	return spec[:at], spec[at+1:]
}

func valueOf(name string, pairs []string) string {
	for _, pair := range pairs {
		if value, isNamed := strings.CutPrefix(pair, name+"="); isNamed {
			return value
		}
	}

	return ""
}

func tokenIn(command job.Command) string { return valueOf(tokenVariable, command.Env) }

func (m *model) request(command job.Command, line string, body, answer any) *npmError {
	method, path, _ := strings.Cut(line, " ")
	request := httptest.NewRequest(method, path, strings.NewReader(asJSON(body)))
	request.Header.Set("Authorization", "Bearer "+tokenIn(command))
	if command.HasTerminal {
		request.Header.Set("npm-otp", forgetest.SecondFactor)
	}

	response := httptest.NewRecorder()
	m.server.Config.Handler.ServeHTTP(response, request)
	if bytes.Contains(response.Body.Bytes(), []byte("one-time pass")) {
		return &npmError{Code: "EOTP"}
	}
	if response.Code >= http.StatusBadRequest {
		return &npmError{Code: fmt.Sprint("E", response.Code), Summary: response.Body.String()}
	}
	_ = json.Unmarshal(response.Body.Bytes(), answer) // npm ignores the answer to a write

	return nil
}

func (m *model) view(command job.Command) (any, *npmError) {
	name, wanted := splitSpec(command.Args[1])

	var known forgetest.Packument
	if failure := m.request(command, "GET /npm/"+url.PathEscape(name), nil, &known); failure != nil {
		return nil, failure
	}

	var shown map[string]any
	if json.Unmarshal(known.Versions[cmp.Or(known.Tags[wanted], wanted)], &shown) == nil {
		shown["dist-tags"] = known.Tags
		shown["versions"] = slices.Sorted(maps.Keys(known.Versions))

		return shown, nil
	}
	if wanted == latestTag {
		return []string{}, nil
	}

	return nil, &npmError{Code: "E404"}
}

func (m *model) upload(command job.Command) *npmError {
	if slices.Contains(command.Args, "--dry-run") {
		if os.Getenv("NPM_ID_TOKEN") == forgetest.Identity {
			fmt.Fprint(command.Transcript, "npm verbose oidc Successfully retrieved and set token")
		}

		return nil
	}

	sent := &tarball{path: command.Args[1]}
	data, unread := os.ReadFile(sent.path)
	file := job.File{Path: sent.path, Size: int64(len(data)), SHA256: fmt.Sprintf("%x", sha256.Sum256(data))}
	if err := cmp.Or(unread, sent.readManifest(), sent.hash(file)); err != nil {
		return &npmError{Summary: err.Error()}
	}

	// npm drops a version's build data.
	sent.Version = sent.listedVersion()

	setting, _ := m.settings["access"].(string) // it may be unset
	packument := forgetest.Packument{
		Name:     sent.Name,
		Tags:     map[string]string{valueOf("--tag", command.Args): sent.Version},
		Versions: map[string]json.RawMessage{sent.Version: json.RawMessage(asJSON(sent.manifest))},
		Access:   cmp.Or(valueOf("--access", command.Args), sent.publishConfig.Access, setting),
	}

	return m.request(command, "PUT /npm/"+url.PathEscape(sent.Name), packument, nil)
}

// expectTag checks a tag of each package.
func (m *model) expectTag(t *testing.T, tag, want string) {
	t.Helper()
	for name, known := range m.server.Packuments {
		if got := known.Tags[tag]; got != want {
			t.Errorf("the tag %s of %s is at %q, want %q", tag, name, got, want)
		}
	}
}
