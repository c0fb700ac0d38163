//go:build linux

package main

import (
	"fmt"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/relgen/relgen/emit"
	"github.com/relgen/relgen/internal/dev/forgetest"
	"github.com/relgen/relgen/testdata/fixture"
)

// emitBuild writes one build of a version into a folder of its own, and returns the command that publishes it.
func (g *gitea) emitBuild(version, build string) string {
	g.t.Helper()
	dir := g.path(version + "-" + build)
	fixture.Dist(g.t, dir+"/dist", "hello-"+version+".txt "+build, build+".txt text", "same.txt text")
	description := "name: hello\nhost: gitea\nformats: checksums\nrepository: " + g.url + "/example/hello"
	fixture.Write(g.t, dir+"/"+descriptionFile, []byte(description))
	emitTo(g.t, dir, "dist", emit.Options{Version: version})

	return "cd " + dir + "; relgen publish"
}

// expectWhole checks that a public release has each file of a build once, and no other.
func (g *gitea) expectWhole(version, build string) {
	g.t.Helper()
	const script = `cd "$V-$B/dist"; cp .relgen/* .
		test "$(curl -fsS $URL/api/v1/repos/example/hello/releases/tags/v$V | jq -r '.assets[].name' | sort)" = "$(ls | sort)"
		for file in *; do curl -fsSL $URL/example/hello/releases/download/v$V/$file | cmp - $file; done`
	g.expect(script, "", "V="+version, "B="+build)
}

// Gitea takes a name twice, and states no hashes. So a race leaves other traces there than on the mock.
func TestASecondRunAtEachWriteOnGitea(t *testing.T) {
	t.Parallel()
	g := startGitea(t)

	for minor, secondBuild := range []string{"ours", "theirs"} {
		for n := 1; ; n++ {
			version := fmt.Sprintf("1.%d.%d", minor, n)
			g.tag(version)
			first := g.emitBuild(version, "ours")
			second := g.emitBuild(version, secondBuild)

			var secondSays []byte
			var secondErr error
			var isSecondRunning atomic.Bool
			isNth := forgetest.Nth(n)
			race := &forgetest.Interleaving{
				// The runs have one token, so a write of the first may also come while the second is at work.
				IsFirsts: func(r *http.Request) bool { return r.Method != http.MethodGet && !isSecondRunning.Load() },
				IsTurn:   isNth,
				Second: func() {
					isSecondRunning.Store(true)
					secondSays, secondErr = g.command(second, g.env...).CombinedOutput()
				},
			}
			g.intercept(race.Intercept)
			firstSays, firstErr := g.command(first, g.env...).CombinedOutput()
			g.intercept(nil)
			if !race.HasRun() {
				fixture.Must(t, firstErr)

				break
			}

			isRefused := firstErr != nil && strings.Contains(string(firstSays), "is already at")
			if secondErr != nil || (secondBuild == "ours" && firstErr != nil) || (secondBuild == "theirs" && !isRefused) {
				t.Fatalf("at write %d, the first run says\n%s\nand the second\n%s", n, firstSays, secondSays)
			}
			g.expectWhole(version, secondBuild)
		}
	}
}
