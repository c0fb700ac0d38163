//go:build linux

package main

import (
	"bytes"
	"crypto/rand"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/relgen/relgen/emit"
	"github.com/relgen/relgen/internal/dev/forgetest"
	"github.com/relgen/relgen/publish"
	"github.com/relgen/relgen/testdata/fixture"
)

const withTap = "formats: [checksums, homebrew, pypi]\n" +
	"publish: {release: , homebrew: {repository: URL/example/tap}, pypi: {url: URL/legacy/}}"

// sentSome matches the summary of a run that has sent something. The bare word is also part of "present".
const sentSome = `(?m)^hello \S+: sent [1-9]`

func TestPublishToEveryMock(t *testing.T) {
	t.Parallel()
	p := newPublication(t, "github", manifestsAndPackages)
	p.server.PageSize = 2

	p.expectNoChange(func() {
		p.publish("--dry-run", `would send \d+ items\n.*release +planned +hello-1.2.3-linux-amd64.tar.gz`)
	})

	// Publishing needs no secret key.
	fixture.Must(t, os.Remove(p.path("openpgp.key")))
	var result publishResult
	output := p.publish("--json --quiet --openpgp-key openpgp.pub", "")
	fixture.Must(t, json.Unmarshal([]byte(output), &result))
	isSent := func(s publish.Step) bool { return s.Action == publish.Sent && strings.HasPrefix(s.URL, p.url) }
	if result.Tag != "v1.2.3" || len(result.Steps) < 20 || len(slices.DeleteFunc(result.Steps, isSent)) > 0 {
		t.Errorf("not all was sent: %s", output)
	}

	p.expectState(`example/hello: latest v1.2.3`)
	p.expectState(`example/tap refs/heads/main 2 .*Formula/hello.rb .*README.md`)
	p.expectState(`example/bucket: latest , pulls \[\{example:relgen-scoop-hello-1.2.3 main hello 1.2.3 open\}\]`)
	p.expectState(
		`microsoft/pkgs: latest , pulls \[\{example:relgen-winget-hello-1.2.3 main New package: Example.Hello version 1.2.3 open`,
	)
	p.expectState(`relgen-winget-hello-1.2.3 2 .*README.md .*manifests/e/Example/Hello/1.2.3/Example.Hello.installer.yaml`)
	p.expectState(`example/index hello-1.2.3: asset info.json.asc`)
	p.expectState(`example/index: latest ,`)
	p.expect(`curl -fsSL $URL/example/index/releases/download/stable-index/hello`, `\A1.2.3\z`)

	wheel := p.server.Wheels["hello-1.2.3-py3-none-win_amd64.whl"]
	if wheel.Get("summary") != "Greets you" || wheel.Get("pyversion") != "py3" || !wheel.Has("project_urls") {
		t.Errorf("the wheel's form is %v", wheel)
	}
	if notes := p.project.Releases[0].Notes; notes != string(fixture.Read(t, p.path("dist/downloads.md"))) {
		t.Errorf("the notes are %s", notes)
	}

	p.expectNoChange(func() { p.publish("", "there was nothing left to send") })

	// A merged request is present, and a closed one is not opened again.
	p.git("example/pkgs", `git -C "$BARE" push -qf ../../microsoft/pkgs.git relgen-winget-hello-1.2.3:main`)
	p.server.Project("example/bucket").Pulls[0].State = "closed"
	p.expectNoChange(func() { p.publish("", `(?s)pull/1 was closed.*scoop +skipped.*winget +present`) })
}

func TestPublishChecksFirst(t *testing.T) {
	t.Parallel()
	p := newPublication(t, "github", withTap)
	p.server.Commit(t, "example/tap", "Formula/hello.rb", `version "1.2.3"`)
	p.project.Tags = nil
	p.expect(`echo >>dist/hello-1.2.3-SHA-256.txt; rm dist/*.zip`, "")

	p.expectNoChange(func() {
		output := p.publish("--minisign-key minisign.pub", "!not published", "PYPI_TOKEN=")
		for _, want := range []string{
			"SHA-256.txt: it does not match the record",
			"windows-amd64.zip: the record lists it, and it is not there",
			"it has no signature hello-1.2.3.json.minisig",
			"release: the tag v1.2.3 is not in",
			"homebrew: Formula/hello.rb is already at",
			"pypi: there is no token",
		} {
			if !strings.Contains(output, want) {
				t.Errorf("no %q in\n%s", want, output)
			}
		}
	})

	p.release("1.2.4")
	other := t.TempDir()
	makeKeys(t, other)
	p.expectNoChange(func() {
		p.publish("--openpgp-key "+other+"/openpgp.pub", `!hello-1.2.4.json.asc: .*not by the given key`)
		p.publish("", `!needs the permission "contents: write"`, "GITHUB_TOKEN="+forgetest.ReaderToken)
		p.publish("", `!Bad credentials: \[token\]`, "GITHUB_TOKEN=wrong-token-value")
		p.publish("", `!a workflow's own token cannot write to .*/example/tap`, "GITHUB_ACTIONS=true")
		p.expect(`relgen=$(command -v relgen); PATH=/nowhere "$relgen" publish`, `!the program git is needed`, p.env...)
		p.expect(`cp openpgp.key dist/hello-1.2.4-SHA-256.txt.asc; relgen publish`, `!txt.asc: it is no signature`, p.env...)
	})
}

func TestPublishShowsNoHalfRelease(t *testing.T) {
	t.Parallel()
	p := newPublication(t, "github", withTap)

	p.server.On(`POST .*windows-amd64.zip`, forgetest.Answer(http.StatusRequestEntityTooLarge))
	p.publish("", `!(?s)homebrew +remains.*pypi +remains.*413`)
	p.expectState(`v1.2.3: draft true`)
	p.expectState(`!hello.rb|whl`)

	// Without "release", another tool uploads, and the links decide.
	p.server.Intercept(nil)
	p.expectNoChange(func() { p.publish("--only homebrew,pypi", `!homebrew: it links to a file that users cannot download`) })
	p.publish("--only release", "release +sent")
	p.server.On(`GET /storage/`, func(w http.ResponseWriter, _ *http.Request, _ http.Handler) { fmt.Fprint(w, "other") })
	const otherContent = `!linux-amd64.tar.gz serves other content.*\nhint: .*a proxy or a login page`
	p.expectNoChange(func() { p.publish("--only homebrew", otherContent) })
	p.server.Intercept(nil)
	p.publish("--only homebrew", "homebrew +sent")

	// An upload that arrives damaged is seen before the release is public.
	p.release("1.2.4")
	p.server.On(`POST .*windows-amd64.zip`, forgetest.Once(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		r.Body = io.NopCloser(io.LimitReader(rand.Reader, r.ContentLength))
		next.ServeHTTP(w, r)
	}))
	p.publish("", sentSome)
	p.expectState(
		fmt.Sprintf(
			"v1.2.4: asset hello-1.2.4-windows-amd64.zip %x",
			sha256.Sum256(fixture.Read(t, p.path("dist/hello-1.2.4-windows-amd64.zip"))),
		),
	)
}

func TestPublishStopsAtADraft(t *testing.T) {
	t.Parallel()
	p := newPublication(t, "github", strings.Replace(withTap, "release: ,", "release: {draft: true, notes: CHANGES.md},", 1))
	p.server.HasNoDigests = true

	fixture.Write(t, p.path("CHANGES.md"), []byte("## 1.2.2\nOld\n"))
	p.publish("", "!CHANGES.md has sections for versions, and none for 1.2.3")
	fixture.Write(t, p.path("CHANGES.md"), []byte("## 1.2.3\nNew\n## 1.2.2\nOld\n"))
	p.publish("", `(?s)stops at its draft.*homebrew +skipped`)

	// The draft's own files are replaced. Someone else's file and words stay.
	draft := p.project.Releases[0]
	draft.Notes += ", and edited"
	draft.Assets = append(draft.Assets, &forgetest.Asset{ID: 1000, Name: "theirs.txt"})
	p.release("1.2.3", "NOTES.txt text")
	p.publish("", "stops at its draft")
	p.expectState(
		fmt.Sprintf("asset hello-1.2.3-SHA-256.txt %x", sha256.Sum256(fixture.Read(t, p.path("dist/hello-1.2.3-SHA-256.txt")))),
	)
	p.expectState(`!hello.rb|whl|draft false`)

	draft.IsDraft = false
	p.publish("", `homebrew +sent`)
	if draft.Notes != "New, and edited" || draft.Asset("theirs.txt") == nil || len(p.project.Releases) != 1 {
		t.Errorf("the draft has become %+v", draft)
	}
}

func TestPublishReplacesNothingPublic(t *testing.T) {
	t.Parallel()
	for _, host := range []string{"github", "gitlab"} {
		p := newPublication(t, host, withTap)
		p.publish("", sentSome)

		signature := p.path("dist/hello-1.2.3-SHA-256.txt.asc")
		old := fixture.Read(t, signature)
		p.expect(`SOURCE_DATE_EPOCH=$(($(date +%s) + 60)) relgen emit --quiet`, "") // within a second it would be the same
		if bytes.Equal(old, fixture.Read(t, signature)) {
			t.Fatal("the signature was not made again")
		}
		p.expectNoChange(func() { p.publish("--openpgp-key openpgp.pub", "nothing left to send") })

		p.expect(`rm openpgp.*; relgen keygen openpgp --out openpgp --no-passphrase`, "")
		p.release("1.2.3")
		p.expectNoChange(func() { p.publish("--openpgp-key openpgp.pub", `!SHA-256.txt.asc is already at`) })

		fixture.Dist(t, p.path("dist"), "hello-1.2.3-linux-amd64.tar.gz hello=linux/amd64 other=linux/amd64",
			"hello-1.2.3-windows-amd64.zip hello.exe=windows/amd64 other.exe=windows/amd64")
		emitTo(t, p.dir, "dist", emit.Options{})
		p.expectNoChange(func() {
			p.publish("", `!(?s)amd64.tar.gz is already at.*hello.rb is already at.*win_amd64.whl is already at`)
		})
	}
}

func TestPublishGoesOnAfterAKillAtEachRequest(t *testing.T) {
	t.Parallel()
	for title, c := range map[string]struct{ host, keys, requests string }{
		"github": {host: "github", keys: "formats: [checksums, pypi]\npublish: {release: , pypi: {url: URL/legacy/}}"},
		"gitlab": {host: "gitlab", keys: "formats: checksums"},
		"index":  {host: "github", keys: "formats: cargo-prebuilt\npublish: {cargo-prebuilt: {repository: URL/example/index}}"},
		"git": {host: "github", requests: `receive-pack|pulls`, keys: "formats: [homebrew, scoop]\npublish: {release: , " +
			"homebrew: {repository: URL/example/tap}, scoop: {repository: URL/example/bucket, pull_request: true}}"},
	} {
		t.Run(title, func(t *testing.T) {
			t.Parallel()
			p := newPublication(t, c.host, c.keys)
			p.publish("", sentSome)
			want := p.state()

			// With git, only the requests that lead to a change count.
			counts := regexp.MustCompile(c.requests)
			for last := 1; ; last++ {
				p.emptyServices()
				seen := 0
				isKilled := p.killedAt(p.server.Intercept, func(r *http.Request) bool {
					if counts.MatchString(r.RequestURI) {
						seen++
					}

					return seen == last
				})

				p.publish("", "")
				if got := p.state(); got != want {
					t.Fatalf("after a kill at request %d the services hold\n%s\nwant\n%s", last, got, want)
				}
				if !isKilled && last < 5 {
					t.Errorf("the run has only %d requests", last)
				}
				if !isKilled {
					return
				}
			}
		})
	}
}

// emptyServices takes the mock back to before the first release.
func (p *publication) emptyServices() {
	clear(p.server.Wheels)
	for _, name := range []string{"example/hello", "example/index", "example/tap", "example/bucket"} {
		project := p.server.Project(name)
		*project = forgetest.Project{Name: name, Tags: []string{"v1.2.3"}, Packages: map[string]*forgetest.Release{}}
		if exists(p.server.GitFolder(name)) {
			p.git(
				name,
				`cd "$BARE"; git update-ref refs/heads/main $(git rev-list main | tail -1)
				git update-ref -d refs/heads/relgen-scoop-hello-1.2.3`,
			)
		}
	}
}

func TestPublishMovesNothingBack(t *testing.T) {
	t.Parallel()
	p := newPublication(t, "github", manifestsAndPackages)
	p.server.PageSize = 1
	p.publish("", sentSome)
	stable := func() string { return p.git("example/tap", `git -C "$BARE" rev-parse main`) }
	before := stable()

	p.release("2.0.0-rc.1")
	p.publish("", `(?s)hello.rb stays at 1.2.3, since this is a pre-release.*`+
		`scoop and winget: a pre-release is not published there.*stable-index/hello stays at 1.2.3, since this`)
	p.expectState(`v2.0.0-rc.1: draft false, pre true`)
	p.expectState(`!relgen-\w+-hello-2`)

	p.release("1.1.9")
	p.publish("", `(?s)Formula/hello.rb stays at 1.2.3.*stable-index/hello stays at 1.2.3`)
	p.expectState(`example/hello: latest v1.2.3`)
	p.expectState(`example/index hello-1.1.9: draft false`)
	p.expect(`curl -fsSL $URL/example/index/releases/download/stable-index/hello`, `\A1.2.3\z`)
	if stable() != before {
		t.Error("the tap has changed")
	}

	// Another product's tags do not count.
	p.project.Releases = append(p.project.Releases, &forgetest.Release{ID: 1000, Tag: "agent/v9.0.0"})
	p.release("1.10.0")
	p.publish("", `homebrew +sent`)
	p.expectState(`example/hello: latest v1.10.0`)
	p.expect(`curl -fsSL $URL/example/index/releases/download/stable-index/hello`, `\A1.10.0\z`)
}

func TestPublishOnGitLab(t *testing.T) {
	t.Parallel()
	p := newPublication(
		t,
		"gitlab",
		"formats: homebrew\npublish: {release: , homebrew: {repository: URL/example/tap, pull_request: true}}",
	)
	p.server.PageSize = 1
	asJob := []string{"GITLAB_TOKEN=", "CI_JOB_TOKEN=" + forgetest.JobToken}

	p.publish("", "!a job's token cannot open a merge request", asJob...)
	p.project.Packages["hello-agent/1.2.3"] = &forgetest.Release{
		ID:     1000,
		Assets: []*forgetest.Asset{{Name: "hello-1.2.3-windows-amd64.zip"}},
	}
	p.publish("--only release", "(?s)cannot read tags.*release +sent", asJob...)
	p.publish("", "homebrew +sent")
	p.expectState(`example/tap: latest , pulls \[\{relgen-homebrew-hello-1.2.3 main`)

	p.project.Releases[0].Links = p.project.Releases[0].Links[1:]
	p.publish("--only release", "release +sent +v1.2.3")
	p.expectState(`v1.2.3: draft false, pre false, 4 links`)

	for _, version := range []string{"1.3.0-rc.1", "1.1.9+fix"} {
		p.release(version)
		p.publish("--only release", "dated just before v1.2.3")
		p.expectState(`example/hello: latest v1.2.3`)
	}

	p.release("1.3.0")
	p.project.Tags = nil
	p.expectNoChange(func() { p.publish("--only release", "!the tag v1.3.0 is not in") })
}

func TestPublishOutlastsFaults(t *testing.T) {
	t.Parallel()
	afterTheEffect := func(fault forgetest.Interceptor) forgetest.Interceptor {
		return func(w http.ResponseWriter, r *http.Request, next http.Handler) {
			next.ServeHTTP(httptest.NewRecorder(), r)
			fault(w, r, next)
		}
	}
	hangUp := func(http.ResponseWriter, *http.Request, http.Handler) { panic(http.ErrAbortHandler) }
	limit := func(w http.ResponseWriter, _ *http.Request, _ http.Handler) {
		w.Header().Set("X-RateLimit-Remaining", "0")
		w.Header().Set("X-RateLimit-Reset", "1")
		w.WriteHeader(http.StatusForbidden)
	}

	for _, host := range []string{"github", "gitlab"} {
		t.Run(host, func(t *testing.T) {
			t.Parallel()
			p := newPublication(t, host, withTap)
			p.publish("", sentSome)
			want := p.state()

			for _, c := range []struct {
				requests string
				fault    forgetest.Interceptor
			}{
				{requests: `.`, fault: forgetest.Answer(http.StatusServiceUnavailable)},
				{requests: `/api/`, fault: limit},
				{requests: `^P`, fault: afterTheEffect(forgetest.Answer(http.StatusBadGateway))},
				{requests: `^P.*(/api/|receive-pack)`, fault: afterTheEffect(hangUp)},
			} {
				p.emptyServices()
				p.server.On(c.requests, forgetest.Once(c.fault))
				p.publish("", "homebrew +sent")
				if got := p.state(); got != want {
					t.Fatalf("after faults at %s the services hold\n%s\nwant\n%s", c.requests, got, want)
				}
			}
		})
	}
}

func TestPublishGoesOnBesideAFailure(t *testing.T) {
	t.Parallel()
	p := newPublication(t, "github", withTap)

	// A 502 has left half an asset, someone else wins the race for the tap, and the index is down.
	starter := &forgetest.Asset{ID: 1001, Name: "hello-1.2.3-windows-amd64.zip", IsStarter: true}
	p.project.Releases = []*forgetest.Release{{ID: 1000, Tag: "v1.2.3", IsDraft: true, Assets: []*forgetest.Asset{starter}}}
	race := sync.OnceFunc(func() { p.server.Commit(t, "example/tap", "Formula/other.rb", "theirs") })
	p.server.On(`/simple/|POST .*receive-pack`, func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		if r.Method == http.MethodGet {
			forgetest.Answer(http.StatusInternalServerError)(w, r, next)

			return
		}
		race()
		next.ServeHTTP(w, r)
	})
	p.publish("", `!(?s)is not finished.*homebrew +sent.*pypi +remains.*pypi: GET .* \(tried 6 times\)`)
	p.expectState(`refs/heads/main 3 .*Formula/hello.rb .*Formula/other.rb`)

	// With the host down, what links to it waits, and the rest goes on.
	p.release("1.2.4")
	p.server.On(`/api/`, forgetest.Answer(http.StatusServiceUnavailable))
	p.publish("", `!(?s)homebrew +remains.*pypi +sent`)

	p.server.On(`/api/`, func(w http.ResponseWriter, _ *http.Request, _ http.Handler) {
		w.Header().Set("Retry-After", "3600")
		w.WriteHeader(http.StatusTooManyRequests)
	})
	p.publish("", `!run the command again in 1h`)
}

func TestPublishKeepsATokenToItsServer(t *testing.T) {
	t.Parallel()
	other := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if headers := fmt.Sprint(r.Header); strings.Contains(headers, "token-value") || strings.Contains(headers, "Basic") {
			t.Errorf("%s %s has brought %s", r.Method, r.URL, headers)
		}
		http.NotFound(w, r)
	}))
	defer other.Close()
	redirect := func(w http.ResponseWriter, r *http.Request, _ http.Handler) {
		http.Redirect(w, r, other.URL+r.RequestURI, http.StatusTemporaryRedirect)
	}

	p := newPublication(t, "github", withTap)
	for requests, want := range map[string]string{
		`/api/`:        "no token follows a redirect",
		`\.git/`:       "307",
		`POST /legacy`: "307",
	} {
		p.server.On(requests, redirect)
		p.publish("", "!"+want)
	}

	p.release("1.2.4")
	p.server.On(`/api/`, func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		answer := httptest.NewRecorder()
		next.ServeHTTP(answer, r)
		w.WriteHeader(answer.Code)
		fmt.Fprint(w, strings.ReplaceAll(answer.Body.String(), p.url+"/api/uploads", other.URL))
	})
	p.publish("", "!the service names another server")

	p.server.Intercept(nil)
	for keys, want := range map[string]string{
		"homebrew: {repository: https://github.com/example/tap}":                    "is not on the project's own server",
		"homebrew: {repository: " + other.URL + "/tap.git}":                         "not found",
		"homebrew: {repository: http://git.invalid/tap.git, token_env: PYPI_TOKEN}": "does not start with https://",
		"pypi: {url: http://index.invalid/legacy/}":                                 "does not start with https://",
	} {
		p.keys = "formats: [homebrew, pypi]\npublish: {" + keys + "}"
		p.release("1.2.3")
		p.publish("", "!"+want)
	}
}

func TestPublishPutsNoTokenOnACommandLineOrDisk(t *testing.T) {
	t.Parallel()
	p := newPublication(t, "github", withTap)

	git, err := exec.LookPath("git")
	fixture.Must(t, err)
	fixture.Write(
		t,
		p.path("bin/git"),
		[]byte("#!/bin/sh\necho \"$*\" >>\"$HOME/lines\"; cat .git/config >>\"$HOME/lines\" 2>&1\nexec "+git+" \"$@\"\n"),
	)
	p.publish("", "homebrew +sent", "PATH="+p.path("bin")+":"+os.Getenv("PATH"))
	p.expect(`grep -q ^push "$HOME/lines"; ! grep -rE 'token-value|Basic' "$HOME" .; ls -A "$TMPDIR"`, `\A\z`, p.env...)
}

// The real gh must make of the mock what it makes of GitHub, in both directions.
func TestGhAcceptsTheMock(t *testing.T) {
	fixture.Need(t, "gh")
	t.Parallel()
	p := newPublication(t, "github", "formats: [checksums, downloads]")
	env := []string{
		"GH_TOKEN=" + forgetest.Token, "GH_HOST=github.localhost", "GH_REPO=github.localhost/example/hello",
		"GH_NO_UPDATE_NOTIFIER=1", "HTTP_PROXY=" + p.url,
	}

	p.expect(`gh release create v1.2.3 --notes Theirs dist/*.zip`, "", env...)
	p.publish("", `release +present +2 items`)
	p.expect(`gh release view v1.2.3`, `(?s)draft:\tfalse.*asset:\thello-1.2.3-SHA-256.txt.asc.*Theirs`, env...)
	p.expect(
		`gh release download v1.2.3 --dir got; relgen verify got --openpgp-key openpgp.pub`,
		"verified +hello-1.2.3-linux",
		env...)
}
