package publish_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/relgen/relgen/internal/dev/forgetest"
	"github.com/relgen/relgen/testdata/fixture"
)

// pointerKeys turn on a release page, a tap and an index.
const pointerKeys = `formats: {homebrew: , cargo-prebuilt: }
publish:
  release: {TOKEN}
  homebrew: {repository: URL/example/tap, TOKEN}
  cargo-prebuilt: {repository: URL/example/index, TOKEN}
`

func newPointerArena(t *testing.T) arena {
	t.Helper()
	a := newArena(t, "github", pointerKeys)
	a.AddGit(t, "example/tap")

	return a
}

// tagged emits a version whose tag is on the host, and returns its description.
func (a arena) tagged(version string) string {
	a.t.Helper()
	project := a.Project("example/hello")
	project.Tags = append(project.Tags, "v"+version, version)

	return a.emit(version, "").first
}

func (a arena) expectLatest(version string) {
	a.t.Helper()
	if latest := a.Project("example/hello").Latest; strings.TrimPrefix(latest, "v") != version {
		a.t.Fatalf("on %s, the latest is %q, want %s", a.host, latest, version)
	}
}

func (a arena) formulaVersion() string {
	formula := a.Git(a.t, "example/tap", `git -C "$BARE" show main:Formula/hello.rb`)

	return regexp.MustCompile(`version "(.*)"`).FindStringSubmatch(formula)[1]
}

func (a arena) expectPointers(version string) {
	a.t.Helper()
	a.expectLatest(version)

	stable := string(fixture.Read(a.t, a.Project("example/index").Release("stable-index").Asset("hello").Path))
	if formula := a.formulaVersion(); formula != version || stable != version {
		a.t.Fatalf("the tap is at %s and the index at %s, want %s", formula, stable, version)
	}
}

// staying returns what a run must say where each pointer stays.
func staying(rest string) []string {
	return []string{"latest stays at " + rest, "hello.rb stays at " + rest, "index/hello stays at " + rest, "!error"}
}

func TestAPrereleaseLeavesEachPointer(t *testing.T) {
	a := newPointerArena(t)
	a.mustPublish(a.tagged("2.9.0"))

	first := a.tagged("3.0.0-0")
	for _, isDryRun := range []bool{true, false} {
		a.options.DryRun = isDryRun
		a.expect(first, staying("2.9.0, since this is a pre-release")...)
	}
	a.expectPointers("2.9.0")

	a.expect(a.tagged("3.0.0"), "!stays", "!error")
	a.expectPointers("3.0.0")

	a.options.Latest = true
	a.expect(first, "cannot be made the latest")
}

func TestOfTiedVersionsTheLaterHasEachPointer(t *testing.T) {
	a := newPointerArena(t)
	first := a.tagged("1.2.3-feature-x.1")
	a.mustPublish(first)
	a.expect(a.tagged("1.2.3"), "brew upgrade does not take those who have 1.2.3-feature-x.1 to 1.2.3", "!error")
	a.expectPointers("1.2.3")

	a.expect(first, staying("1.2.3, which was published after")...)
	a.expectPointers("1.2.3")

	a.mustPublish(a.tagged("1.2.3-1"))
	a.expectPointers("1.2.3-1")
}

func TestPointersFollowLettersAndBuildData(t *testing.T) {
	a := newPointerArena(t)
	a.keys = "tag: '{{.Version}}'\n" + pointerKeys
	a.mustPublish(a.tagged("r41"), a.tagged("r42"), a.tagged("r9"))
	a.expectPointers("r42")

	a.mustPublish(a.tagged("1.22.2+k0s.2"))
	a.expect(a.tagged("1.22.2+k0s.1"), staying("1.22.2+k0s.2, which is later")...)
	a.expectPointers("1.22.2+k0s.2")
}

func TestAChangeOfScheme(t *testing.T) {
	a := newPointerArena(t)
	a.mustPublish(a.tagged("2021.11.06"))

	lower := a.tagged("1.7.0")
	for _, isDryRun := range []bool{true, false} {
		a.options.DryRun = isDryRun
		a.expect(lower, append(staying("2021.11.06, which is later"), "publish --latest")...)
	}
	a.expectPointers("2021.11.06")

	a.options.Latest = true
	a.expect(lower, `"version_scheme: 1"`, " sent latest", "!error")
	a.expectPointers("1.7.0")

	// The next release needs no flag, and a fix to the older line still moves nothing.
	a.options.Latest = false
	a.expect(a.tagged("1.8.0"), "!stays", "!error")
	a.expect(a.tagged("1.7.1"), staying("1.8.0")...)
	a.expectPointers("1.8.0")
}

func TestAFormulaCanGainItsSchemeAfterwards(t *testing.T) {
	const keys = "formats: {homebrew: {%s}}\npublish: {release: {TOKEN}, homebrew: {repository: URL/example/tap, TOKEN}}"
	a := newPointerArena(t)
	a.keys = fmt.Sprintf(keys, "")
	a.mustPublish(a.tagged("1.7.0"))

	a.options.Only = []string{"homebrew"}
	a.keys = fmt.Sprintf(keys, "version_scheme: 1, conflicts: other")
	a.expect(a.tagged("1.7.0"), "error conflict")
	a.keys = fmt.Sprintf(keys, "version_scheme: 1")
	a.expect(a.tagged("1.7.0"), " sent Formula/hello.rb", "!error")

	// A later version that has lost the scheme needs only the same one back.
	a.options.Only = nil
	a.options.Latest = true
	a.keys = fmt.Sprintf(keys, "")
	a.expect(a.tagged("1.8.0"), `"version_scheme: 1"`, "!error")
}

func TestAReleaseThatIsMarkedAsAPrereleaseLeavesTheMark(t *testing.T) {
	a := newArena(t, "github", "publish: {release: {TOKEN}}")
	own := a.tagged("1.2.3")
	a.mustPublish(a.tagged("1.0.0"), own)
	a.page().IsPrerelease = true
	a.Project("example/hello").Latest = "v1.0.0"

	a.expect(own, "warning other-mark", "!error")
	a.expectLatest("1.0.0")
}

func TestAHigherSchemeTakesTheTap(t *testing.T) {
	a := newPointerArena(t)
	old := a.tagged("2021.11.06")
	a.keys = strings.Replace(pointerKeys, "{homebrew: ", "{homebrew: {version_scheme: 1}", 1)
	a.mustPublish(old, a.tagged("1.7.0"))

	a.expect(old, "hello.rb stays at 1.7.0, which has the version_scheme 1")
	if got := a.formulaVersion(); got != "1.7.0" {
		t.Errorf("the tap is at %s", got)
	}
}

func TestTheDescriptionDecidesWhoIsTheLatest(t *testing.T) {
	for _, host := range []string{"github", "gitlab"} {
		a := newArena(t, host, "publish: {release: {TOKEN}}")
		a.mustPublish(a.tagged("1.2.3"))

		a.keys = "publish: {release: {latest: false, TOKEN}}"
		declining := a.tagged("1.3.0")
		a.mustPublish(declining)
		a.expect(declining, `stays at 1.2.3, since the description says "latest: false"`)
		a.expectLatest("1.2.3")

		a.keys = "publish: {release: {latest: true, TOKEN}}"
		insisting := a.tagged("1.0.0")
		a.mustPublish(insisting, a.tagged("2.0.0-rc.1"))
		a.expectLatest("1.0.0")

		a.mustPublish(a.tagged("1.1.0"), insisting)
		a.expectLatest("1.1.0")

		a.options.Latest = true
		a.mustPublish(declining)
		a.expectLatest("1.3.0")
	}
}

func TestOnlyAHigherFullReleaseOfTheSameProductKeepsTheMark(t *testing.T) {
	a := newArena(t, "github", "publish: {release: {TOKEN}}")
	own := a.tagged("1.2.3")
	for _, c := range []struct {
		other  forgetest.Release
		latest string
	}{
		{forgetest.Release{Tag: "v1.0.0"}, "1.2.3"},
		{forgetest.Release{Tag: "v1.10.0"}, "1.10.0"},
		{forgetest.Release{Tag: "1.3.0"}, "1.3.0"},
		{forgetest.Release{Tag: "v2.0.0-edge"}, "2.0.0-edge"},
		{forgetest.Release{Tag: "v2.0.0", IsPrerelease: true}, "1.2.3"},
		{forgetest.Release{Tag: "v2.0.0", IsDraft: true}, "1.2.3"},
		{forgetest.Release{Tag: "nightly"}, "1.2.3"},
		{forgetest.Release{Tag: "agent/v9.0.0"}, "1.2.3"},
	} {
		a.empty()
		project := a.Project("example/hello")
		c.other.ID = 1000
		project.Releases = []*forgetest.Release{&c.other}
		if !c.other.IsDraft && !c.other.IsPrerelease {
			project.Latest = c.other.Tag
		}

		a.expect(own, "!error")
		a.expectLatest(c.latest)
	}
}

func TestInqludeAloneIsHeldBackOnADayThatIsTaken(t *testing.T) {
	a := newArena(t, "github", "description: Greets\nformats: {inqlude: {flavor: proprietary-release, topics: Text}}\n"+
		"publish: {release: {TOKEN}, inqlude: {repository: URL/example/data, TOKEN}}")
	a.AddGit(t, "example/data")
	a.mustPublish(a.tagged("1.2.3"))

	a.expect(a.tagged("1.2.4"), "warning date-taken", "1.2.3 for 2026-12-21", "inqlude skipped", "!error")
	a.expectLatest("1.2.4")
}
