package versions

import (
	"fmt"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/relgen/relgen/testdata/fixture"
)

func TestNPM(t *testing.T) {
	for version, want := range map[string]string{
		"1.2.3": "1.2.3", "2026.01.05": "2026.1.5", "1.2.3-rc1+x.01": "1.2.3-rc1+x.01", "3.28.6-1": "3.28.6-1",
		"1.1.0c1": "1.1.0-rc.1", "1.2.3.dev4+x": "1.2.3-dev.4+x", "1.2.3~beta": "1.2.3-beta", "1.2.3-rc.01": "1.2.3-rc.1",
		"1.2": "", "1.0rc1": "", "1.1.1a": "", "1.2.3.post1": "", "r42": "", "": "",
	} {
		if got := NPM(version); got != want {
			t.Errorf("%s gives %q, want %q", version, got, want)
		}
	}
}

func TestNPMsMistake(t *testing.T) {
	for want, list := range map[bool]string{
		true:  "1.2.3-rc10 1.2.3-post.5",
		false: "1.2.3 1.2.3-rc9 1.2.3-rc.10 1.2.3-1 1.2.3-dev20260105 1.2.3-jdk17 1.2.3-rc.1+x.y10",
	} {
		for version := range strings.FieldsSeq(list) {
			if got := NPMsMistake(version); (got != "") != want {
				t.Errorf("%s gives %q", version, got)
			}
		}
	}
}

func TestPython(t *testing.T) {
	for version, want := range map[string]string{
		"1.2.3": "1.2.3", "01.020": "1.20", "1.2.3-rc.1": "1.2.3rc1", "1.0-Alpha": "1.0a0", "1.0-pre2": "1.0rc2",
		"1.2.3-1": "1.2.3.post1", "1.0b2.post3-dev": "1.0b2.post3.dev0", "1.0rc1-2": "1.0rc1.post2", "1.1.0c1": "1.1.0rc1",
		"3.0.0-0": "3.0.0.dev0", "1.2.3-next.1": "1.2.3.dev1", "2.47.0-SNAPSHOT-bd46ad5": "2.47.0.dev0",
		"1.0a.dev1": "1.0a0.dev1", "1.0.post.dev1": "1.0.post0.dev1", "1.0b.post1": "1.0b0.post1", "1.0rcdev1": "1.0rc0.dev1",
		"1.1.1b": "1.1.1.post2", "2026-01-05": "2026.1.5",
		"1.0+local": "", "1.2.3-feature-x.1": "", "1.2.3-beta.1.2": "", "r42": "", "": "",
	} {
		if got := Python(version, IsPrerelease(version)); got != want {
			t.Errorf("%s gives %q, want %q", version, got, want)
		}
	}
}

func TestAStatedPrereleaseIsOneForPython(t *testing.T) {
	for version, want := range map[string]string{
		"2.0.0": "2.0.0.dev0", "3.0.0-1": "3.0.0.dev1", "1.2.3-feature-x.4": "1.2.3.dev4", "1.0p1": "1.0.post1.dev0",
	} {
		if got := Python(version, true); got != want {
			t.Errorf("%s gives %q, want %q", version, got, want)
		}
	}
}

// someVersions makes versions with three numbers, each with one of the suffixes. A %d in those becomes a number.
func someVersions(suffixes string) (all []string) {
	random := rand.New(rand.NewPCG(3, 4))
	choices := strings.Split(suffixes, " ")
	for range 250 {
		version := fmt.Sprintf("%d.%02d.0", random.IntN(2), 9+random.IntN(2)) + choices[random.IntN(len(choices))]
		for strings.Contains(version, "%d") {
			version = strings.Replace(version, "%d", strconv.Itoa(1+random.IntN(12)), 1)
		}
		all = append(all, version)
	}

	return all
}

// checkAgainstClient takes a line for each version. That has a letter that is "p" for a pre-release, and then for
// each version a sign that says how this one compares with it.
func checkAgainstClient(t *testing.T, all []string, answer []byte) {
	t.Helper()
	lines := strings.Fields(string(answer))
	if len(lines) != len(all) {
		t.Fatalf("the client has answered %s", answer)
	}

	for i, a := range all {
		if isPrerelease := lines[i][0] == 'p'; isPrerelease != IsPrerelease(a) {
			t.Errorf("that %s is a pre-release is %t for the client", a, isPrerelease)
		}
		for j, b := range all {
			if sign := lines[i][1+j]; IsHigher(a, b) && sign != '>' {
				t.Fatalf("for the client, %s %c %s", a, sign, b)
			}
		}
	}
}

func TestNPMSortsItsSpellingsTheSameWay(t *testing.T) {
	fixture.Need(t, "node", "npm")
	npm, err := exec.LookPath("npm")
	fixture.Must(t, err)
	npm, err = filepath.EvalSymlinks(npm)
	fixture.Must(t, err)

	const script = `const [npm, ...all] = process.argv.slice(1)
		const semver = require("module").createRequire(npm)("semver")
		for (const a of all) {
			console.log((semver.prerelease(a) ? "p" : "f") + all.map(b => "<=>"[1 + semver.compare(a, b)]).join(""))
		}`

	// npm sorts words by the alphabet, so dev and its kin are in order only among themselves.
	for _, suffixes := range []string{
		"  -0 -alpha -alpha.%d a%d -beta.%d -beta.%d.%d b%d -preview.%d -rc.%d -rc.0%d rc%d c%d ~rc%d",
		"  -dev.%d .dev%d -next.%d -insider.%d -SNAPSHOT-bd46ad5",
	} {
		all := someVersions(suffixes)
		args := []string{"-e", script, npm}
		for _, version := range all {
			args = append(args, NPM(version))
		}
		checkAgainstClient(t, all, fixture.Run(t, ".", nil, "node", args...))
	}
}

func TestPythonSortsItsSpellingsTheSameWay(t *testing.T) {
	fixture.Need(t, "python3", "pipx") // pipx brings the package that pip compares with

	const script = `import sys
try:
    from pip._vendor.packaging.version import Version
except ImportError:
    from packaging.version import Version
versions = [Version(text) for text in sys.argv[1:]]
assert [str(v) for v in versions] == sys.argv[1:]
for a in versions:
    print(("p" if a.is_prerelease else "f") + "".join("<=>"[1 + (a > b) - (a < b)] for b in versions))`

	all := someVersions("  -0 -dev.%d -insider.%d -SNAPSHOT-bd46ad5 -alpha -alpha.%d a%d a%d.dev%d -M%d -beta%d " +
		"b%d.post%d -rc.%d -rc%d c%d -%d .post%d .post%d.dev%d p%d a b")
	args := []string{"-c", script}
	for _, version := range all {
		args = append(args, Python(version, IsPrerelease(version)))
	}
	checkAgainstClient(t, all, fixture.Run(t, ".", nil, "python3", args...))
}
