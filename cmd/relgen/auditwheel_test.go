//go:build linux

package main

import (
	"encoding/json"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/relgen/relgen/internal/versions"
	"github.com/relgen/relgen/testdata/fixture"
)

// wheelAudit is auditwheel's verdict on a wheel.
type wheelAudit struct {
	// Tag is the one for the oldest systems that can run the wheel. It starts with "linux_" if no tag fits.
	Tag string `json:"overall_tag"`
	// Outside has the libraries that are neither in the wheel nor allowed by a tag.
	Outside map[string]any `json:"external_libs"`
}

// newWheelProject returns a project that has only the format pypi.
func newWheelProject(t *testing.T) *channel {
	fixture.Need(t, "auditwheel", "gcc")
	c := serveFolder(t)
	c.describe("pypi")

	return c
}

// packTree runs a script that builds tree/bin/hello from the source in $PROBE, and packs that tree into dist.
func (c *channel) packTree(script string) {
	c.t.Helper()
	c.expect("mkdir -p dist tree/bin tree/lib\n"+script+"\ntar -czf dist/hello-linux.tar.gz tree", "",
		"PROBE="+probeSource(c.t))
}

// auditWheel returns the platform tags of the project's one wheel, and what auditwheel makes of it.
func (c *channel) auditWheel() (tags []string, audit wheelAudit) {
	c.t.Helper()
	wheels, err := filepath.Glob(c.path("dist/pypi/*.whl"))
	if len(wheels) != 1 {
		c.t.Fatalf("got the wheels %q, want one: %v", wheels, err)
	}

	verdict := fixture.Run(c.t, c.dir, nil, "auditwheel", "show", "--json", wheels[0])
	fixture.Must(c.t, json.Unmarshal(verdict, &audit))
	_, platforms, _ := strings.Cut(filepath.Base(wheels[0]), "-py3-none-")

	return strings.Split(strings.TrimSuffix(platforms, ".whl"), "."), audit
}

func TestAuditwheelFindsTheSameTag(t *testing.T) {
	t.Parallel()

	const withLibrary = `echo "$library" | gcc -shared -fPIC -o tree/lib/libhello.so -xc -
		gcc -DSHARED -o tree/bin/hello "$PROBE" -Ltree/lib -lhello '-Wl,-rpath,$ORIGIN/../lib'`

	for name, script := range map[string]string{
		"glibc":           `gcc -o tree/bin/hello "$PROBE"`,
		"bundled library": `library='int library(void) { return 42; }'; ` + withLibrary,
		// arc4random came with glibc 2.36, which is later than all that the program itself calls.
		"bundled library that needs a later glibc": `library='unsigned arc4random(void);
			int library(void) { return arc4random(); }'; ` + withLibrary,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			c := newWheelProject(t)
			c.packTree(script)
			c.emit("1.2.3")

			tags, audit := c.auditWheel()
			if !slices.Contains(tags, audit.Tag) || len(audit.Outside) > 0 {
				t.Errorf("the wheel has the tags %q, but auditwheel finds %+v", tags, audit)
			}
		})
	}
}

// relgen gives a static program the oldest tag that all architectures have. auditwheel may know an older one.
func TestAuditwheelAllowsTheTagOfAStaticProgram(t *testing.T) {
	t.Parallel()
	c := newWheelProject(t)
	c.packTree(`gcc -static -o tree/bin/hello "$PROBE"`)
	c.emit("1.2.3")

	tags, audit := c.auditWheel()
	claimed := glibcOf(t, strings.Join(tags, "."))
	needed := glibcOf(t, audit.Tag)
	if versions.CompareNumbers(claimed, needed) < 0 || len(audit.Outside) > 0 {
		t.Errorf("the wheel has the tags %q, but auditwheel finds %+v", tags, audit)
	}
}

// glibcOf returns the version in the first tag such as manylinux_2_17_x86_64.
func glibcOf(t *testing.T, tags string) string {
	t.Helper()
	match := regexp.MustCompile(`manylinux_(\d+)_(\d+)_`).FindStringSubmatch(tags)
	if match == nil {
		t.Fatalf("%s names no glibc", tags)
	}

	return match[1] + "." + match[2]
}

func TestAuditwheelHasNoTagForWhatRelgenRefuses(t *testing.T) {
	fixture.Need(t, "zip")
	t.Parallel()
	c := newWheelProject(t)
	c.packTree(`gcc -o tree/bin/hello "$PROBE"`)
	c.emit("1.2.3")

	c.packTree(`gcc -o tree/bin/hello "$PROBE" -Wl,--no-as-needed -lcrypt`)
	c.expect(`relgen emit --version 1.2.3 --strict`, `!it needs libcrypt.so.1, which no wheel's tag allows`)

	// relgen has made no wheel of this program, so it takes the place of the first one in that wheel.
	c.expect(`scripts=hello-1.2.3.data/scripts; mkdir -p $scripts; cp tree/bin/hello $scripts
		zip dist/pypi/*.whl $scripts/hello`, "updating")

	_, audit := c.auditWheel()
	if !strings.HasPrefix(audit.Tag, "linux_") || audit.Outside["libcrypt.so.1"] == nil {
		t.Errorf("auditwheel finds %+v, want no tag because of libcrypt", audit)
	}
}
