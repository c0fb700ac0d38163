//go:build linux

package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/relgen/relgen/testdata/fixture"
)

const storedKeys = "--openpgp-key openpgp.pub --minisign-key minisign.pub --ssh-key ssh.pub"

// newStoredPublication copies the stored release, and points its description at the mock. The links in its
// signed files cannot change, so they reach the mock as their proxy.
func newStoredPublication(t *testing.T) *publication {
	t.Helper()
	folder := filepath.Join(released, withRecord.folder)
	description := string(fixture.Read(t, filepath.Join(folder, descriptionFile)))
	description = strings.ReplaceAll(description, "http://github.localhost", "URL")

	p := newServices(t, "github", description)
	p.project.Tags = []string{"v1.2.3"}
	p.env = append(p.env, "HTTP_PROXY="+p.url, "HTTPS_PROXY="+p.url, "NO_PROXY=127.0.0.1")
	fixture.Must(t, os.CopyFS(p.dir, os.DirFS(folder)))
	fixture.Write(t, p.path(descriptionFile), []byte(strings.ReplaceAll(description, "URL", p.url)))

	return p
}

func TestStoredReleasePublishes(t *testing.T) {
	t.Parallel()
	p := newStoredPublication(t)

	for _, holdsLinks := range []string{"homebrew", "scoop", "inqlude", "winget"} {
		p.publish("--only "+holdsLinks, "!"+holdsLinks+": it links to a file that users cannot download")
	}

	const all = storedKeys + " --only release,homebrew,scoop,inqlude,winget,pypi,cargo-prebuilt"
	p.publish(all, `hello 1.2.3: sent 73 items`)
	p.expectState(`example/hello: latest v1.2.3`)
	p.expectState(`example/hello v1.2.3: asset InRelease`)
	p.expectState(`example/tap refs/heads/main 2 .*Formula/hello.rb`)
	p.expectState(`New package: Example.Hello version 1.2.3 open`)
	p.expectState(`hello_cli-1.2.3-py3-none-win_amd64.whl`)
	p.expect(`curl -fsSL $URL/example/index/releases/download/stable-index/hello`, `\A1.2.3\z`)
	if notes := p.project.Releases[0].Notes; notes != string(fixture.Read(t, p.path("dist/downloads.md"))) {
		t.Errorf("the notes are %s", notes)
	}

	p.expectNoChange(func() { p.publish(all, "there was nothing left to send") })
}

func TestStoredReleasePublishesToNPM(t *testing.T) {
	fixture.Need(t, "npm", "verdaccio")
	t.Parallel()
	p := newStoredPublication(t)
	token := "NPM_TOKEN=" + startRegistry(p.channel)

	p.publish("--only xpm", "!xpm: it links to a file that users cannot download", token)
	p.publish(storedKeys+" --only release,npm,xpm", `(?s)npm +sent +6 items.*xpm +sent +@example/hello@1.2.3`, token)
}
