//go:build linux

package main

import (
	"cmp"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/bmatcuk/doublestar/v4"

	"github.com/relgen/relgen/cmd/relgen/internal/project"
	"github.com/relgen/relgen/internal/dev/forgetest"
	"github.com/relgen/relgen/internal/text"
	"github.com/relgen/relgen/testdata/fixture"
)

// reader follows the manual's pages in a project of their own, with the mock in GitHub's place.
type reader struct{ *publication }

// readersBuild stands for a project's build. It packs two products, for the newest tag.
const readersBuild = `.PHONY: dist
VERSION = $(shell git describe --tags --match 'v*' --abbrev=0 2>/dev/null | cut -c2-)
dist:
	rm -rf dist dist-agent; mkdir dist dist-agent
	tar -czf dist/hello-$(VERSION)-linux-amd64.tar.gz -C ~/built hello
	tar -czf dist-agent/hello-agent-$(VERSION)-linux-amd64.tar.gz -C ~/built hello-agent
	zip -qj dist/hello-$(VERSION)-windows-amd64.zip ~/built/hello.exe
`

func newReader(t *testing.T) reader {
	fixture.Need(t, "git", "make", "zip", "gh")

	r := reader{
		publication: &publication{
			channel: &channel{t: t, dir: t.TempDir(), home: t.TempDir()},
			server:  forgetest.New(t.TempDir()),
		},
	}
	t.Cleanup(r.server.Close)
	r.url = r.server.URL
	r.project = r.server.Project("example/hello")
	r.env = []string{
		"GORACE=" + os.Getenv("GORACE"), "GITHUB_TOKEN=" + forgetest.Token, "TAP_TOKEN=" + forgetest.Token,
		"GH_HOST=github.localhost", "GH_REPO=github.localhost/example/hello", "GH_NO_UPDATE_NOTIFIER=1",
		"HTTP_PROXY=" + r.url, "HTTPS_PROXY=" + r.url, "NO_PROXY=127.0.0.1", "ORIGIN=" + r.server.GitFolder("example/hello"),
	}

	fixture.Dist(t, filepath.Join(r.home, "built"), "hello linux/amd64", "hello-agent linux/amd64", "hello.exe windows/amd64")
	fixture.Write(t, r.path("Makefile"), []byte(readersBuild))
	r.git("example/homebrew-tap", `git init -q --bare -b main "$BARE"`)
	r.expect(`git config --global user.name Test; git config --global user.email test@example.org
		git init -q --bare "$ORIGIN"; git init -q -b main; git add Makefile; git commit -qm first
		git remote add origin "$URL/example/hello.git"; git remote set-url --push origin "$ORIGIN"
		make dist VERSION=1.2.3`, "", r.env...)

	return r
}

var pageParts = regexp.MustCompile("(?ms)^(## )|^```sh\n(.*?)^```|^```ya?ml\n# (\\S+)\n(.*?)^```")

// scriptOf returns all that a page tells its reader to type or to write. betweenSections runs at each heading.
func (r reader) scriptOf(page, betweenSections string) (script string) {
	onMock := strings.NewReplacer(
		"repository: https://github.com/example/hello\n", "repository: "+r.url+"/example/hello\nhost: github\n",
		"https://github.com", r.url)

	for _, m := range pageParts.FindAllStringSubmatch(string(fixture.Read(r.t, "../../"+page)), -1) {
		switch heading, commands, file, content := m[1], m[2], m[3], onMock.Replace(m[4]); {
		case heading != "":
			script += betweenSections + "\n"
		case file == project.WorkflowFile:
			script += "printf %s " + text.Shell(content) + " | diff - " + file + "\n"
		case file != "":
			script += "printf %s " + text.Shell(content) + " >" + file + "\n"
		default:
			script += commands
		}
	}

	return script
}

func TestTheReadmesCommands(t *testing.T) {
	t.Parallel()
	r := newReader(t)

	// These are for relgen's own checkout, and CI's scripts run them there.
	script := r.scriptOf("README.md", "")
	inCI := string(fixture.Read(t, "../../.ci/run")) + string(fixture.Read(t, "../../.ci/installed"))
	for _, command := range []string{"go install ./cmd/relgen", "make demo", "make test"} {
		script = strings.Replace(script, command+"\n", "", 1)
		if !strings.Contains(inCI, command) {
			t.Errorf("CI does not run %s", command)
		}
	}

	r.expect("git tag v1.2.3; git push origin v1.2.3\n"+script, "homebrew +sent", r.env...)
	r.expect(`curl -fsSL $URL/example/hello/releases/latest/download/install.sh`, "version=1.2.3")
}

func TestTheGuidesCommands(t *testing.T) {
	t.Parallel()
	r := newReader(t)

	const work = `echo work >"work-$(git rev-list --count --all)"; git add work-*; git commit -qm work`
	const releaseByHand = `git tag v1.1.0 "$(git commit-tree -m old 'HEAD^{tree}')"; git push -q origin v1.1.0
		make dist VERSION=1.1.0; gh release create v1.1.0 --latest=false --notes Old dist/*
`
	r.expect(r.scriptOf("docs/first-release.md", "")+releaseByHand+r.scriptOf("docs/life.md", work),
		`(?s)Formula/hello.rb stays at 1.2.3, since this is a pre-release.*Formula/hello.rb stays at 1.3.0.*`+
			`nothing left to send.*hello 1.3.0: users get what.*hello 1.3.2: users get what.*hello 1.1.0: users get.*OK: `, r.env...)

	r.expectState(`example/hello: latest v1.5.0`)
	r.expectState(`v1.4.0: asset install-agent.sh`)
	r.expectState(`v1.5.0: asset release-2.pub`)
	r.expectState(`!nightly`)
	r.expectState(`v1.1.0: asset hello-1.1.0.json`)
	if history := r.git(
		"example/homebrew-tap",
		`git -C "$BARE" log --format=%s`,
	); history != "hello 1.5.0\nhello 1.4.0\nhello 1.3.2\nWithdraw hello 1.3.1, back to 1.3.0\nhello 1.3.1\n"+
		"hello 1.3.0\nhello 1.2.3\n" {
		t.Errorf("the tap's history is\n%s", history)
	}
}

var manualLink = regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]+))?\)`)

func TestTheManualsLinksLeadSomewhere(t *testing.T) {
	t.Parallel()
	pages, err := doublestar.FilepathGlob("../../{README.md,docs/**/*.md}")
	if len(pages) == 0 {
		t.Fatalf("no page was found: %v", err)
	}

	for _, page := range pages {
		for _, m := range manualLink.FindAllStringSubmatch(string(fixture.Read(t, page)), -1) {
			target := fixture.Read(t, filepath.Join(filepath.Dir(page), cmp.Or(m[1], filepath.Base(page))))
			heading := regexp.MustCompile(`(?im)^#+ ` + strings.ReplaceAll(m[2], "-", ",?[ -]") + `$`)
			if m[2] != "" && !heading.Match(target) {
				t.Errorf("%s: %s has no such heading", page, m[0])
			}
		}
	}
}

// The module's path is no address of the project's, and neither is its name at a registry.
func TestNothingLeadsToAStrangersAddress(t *testing.T) {
	t.Parallel()
	files, err := doublestar.FilepathGlob("../../{README.md,*.y*ml,docs/**/*.*,cmd/relgen/relgen.yaml}")
	if len(files) == 0 {
		t.Fatalf("no file was found: %v", err)
	}

	stranger := regexp.MustCompile(`(github\.com/|uses: |@)relgen/|uses: example/|relgen\.relgen`)
	for _, file := range files {
		if address := stranger.Find(fixture.Read(t, file)); address != nil {
			t.Errorf("%s names %s", file, address)
		}
	}
}
