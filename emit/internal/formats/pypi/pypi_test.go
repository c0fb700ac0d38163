package pypi

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/emit/internal/formattest"
	"github.com/relgen/relgen/testdata/fixture"
)

func TestRender(t *testing.T) {
	formattest.Run[Section](t, name, []formattest.Case{
		{
			Name:  "after macOS 15 comes 26",
			Files: []string{"hello-macos darwin/arm64/15.5"},
			Want:  []string{`macosx_26_0_arm64`, `note respelled`},
		},
		{
			Name:  "a wheel for each stated architecture",
			Top:   "files: [{match: '*', arch: [amd64, arm64]}]",
			Files: []string{"hello-linux.tar bin/hello=script"},
			Want:  []string{`wrote pypi/\S*x86_64.whl`, `wrote pypi/\S*aarch64.whl`},
		},
		{
			Name:    "names that Python has trouble with",
			Section: "name: json",
			Files:   []string{"hello-linux.tar bin/hello++=linux/amd64 share/x.dat=data"},
			Want:    []string{`scripts/hello\+\+ 755: #!python import _json_programs`},
			Not:     []string{`hello\+\+ = `},
		},
		{
			Name:    "a lone static program",
			Section: "name: Hello-CLI",
			Files:   []string{"hello-linux-amd64.tar hello=linux/amd64 LICENSE=terms README.md=text"},
			Want: []string{
				`hello_cli-1.2.3-py3-none-manylinux2014_x86_64.manylinux_2_17_x86_64.musllinux_1_1_x86_64.whl`,
				`holds hello_cli-1.2.3.data/scripts/hello 755`, `dist-info/licenses/LICENSE 644: terms`,
			},
			Not: []string{`\.py\b`},
		},
		{
			Name:  "a program with a text that it may read",
			Files: []string{"hello-linux-amd64.tar top/bin/hello=linux/amd64 top/share/words.txt=hi"},
			Want: []string{
				`_hello_programs/files/share/words.txt`,
				`hello = _hello_programs:run0`,
				`run\("bin/hello"\)`,
			},
		},
		{
			Name:  "two builds never share a tag",
			Files: []string{"hello-linux-arm64 linux/arm64/glibc", "hello-linux-arm64-static linux/arm64"},
			Want:  []string{`manylinux_2_17_aarch64.whl`, `none-musllinux_1_1_aarch64.whl`},
		},
		{
			Name:  "macOS is rounded up",
			Files: []string{"hello-macos darwin/amd64+arm64/12.3", "hello-freebsd freebsd/amd64"},
			Want:  []string{`macosx_13_0_universal2`, `note respelled`, `left out hello-freebsd`},
		},
		{
			Name:  "a snapshot",
			Top:   "version: 2.47.0-SNAPSHOT-bd46ad5",
			Files: []string{"hello-linux-amd64 linux/amd64"},
			Want:  []string{`hello-2.47.0.dev0-py3`, `note respelled: .* a development version`},
		},
		{
			Name:  "a stated pre-release",
			Top:   "prerelease: true",
			Files: []string{"hello-linux-amd64 linux/amd64"},
			Want:  []string{`hello-1.2.3.dev0-py3`, `note respelled`},
		},
		{
			Name:  "a stated full release",
			Top:   "version: 1.2.3-beta.1\nprerelease: false",
			Files: []string{"hello-linux-amd64 linux/amd64"},
			Want:  []string{`hello-1.2.3b1-py3`, `note other-order: pip takes`},
		},
		{Name: "a bad version", Top: "version: 1.2.3-odd.1", Want: []string{`error bad-value: .*:1:\d+: PyPI takes`}},
		{Name: "a bad name", Section: "name: a b", Want: []string{`error bad-value`}},
	})
}

func TestWhatFitsNoTagIsNamed(t *testing.T) {
	for want, needs := range map[string]build.Needs{
		"libssl.so.3":    {System: []string{"libc.so.6", "libssl.so.3"}},
		"GLIBCXX_3.4.99": {Versions: []string{"GLIBCXX_3.4.99"}},
		"GLIBC_PRIVATE":  {Versions: []string{"GLIBC_PRIVATE"}},
	} {
		var out format.Result

		f := build.File{Name: "f", OS: "linux", Arch: []string{"amd64"}, Needs: needs}
		if fitsATag(f, &out) || !strings.Contains(out.Findings[0].Message, want) {
			t.Errorf("%s: %v", want, out.Findings)
		}
	}
}

type official struct {
	Name      string                         `json:"name"`
	Libraries []string                       `json:"lib_whitelist"`
	Versions  map[string]map[string][]string `json:"symbol_versions"` // by machine and family
}

// needs lists each thing that the policy allows on a machine.
func (o official) needs(machine string) map[string]build.Needs {
	all := map[string]build.Needs{}
	for family, versions := range o.Versions[machine] {
		for _, version := range versions {
			all[family+"_"+version] = build.Needs{Versions: []string{family + "_" + version}}
		}

		for _, library := range o.Libraries {
			all[library] = build.Needs{System: []string{library}}
		}
	}

	return all
}

// Whatever auditwheel's policy knows gets a tag that allows it, and on x86-64 the oldest such.
func TestTagsAreTrue(t *testing.T) {
	var all []official
	fixture.Must(t, json.Unmarshal(fixture.Data(t, "pypi/manylinux-policy.json"), &all))

	for arch, machine := range linuxMachines {
		allowed := map[string]map[string]build.Needs{}
		for _, o := range all {
			allowed[o.Name+"_"+machine.name] = o.needs(machine.name)
			for need, needs := range o.needs(machine.name) {
				p, unmet := oldestPolicy(arch, needs)
				tag := p.tags(machine.name)[0]
				i := slices.IndexFunc(all, func(o official) bool { return o.Name+"_"+machine.name == tag })

				_, isTrue := all[max(0, i)].needs(machine.name)[need]
				isOldest := allowed[tag] != nil
				if (unmet != "" && arch != "ppc64") || (unmet == "" && (!isTrue || (arch == "amd64" && !isOldest))) {
					t.Errorf("%s, which %s allows, gets %s %s", need, o.Name, tag, unmet)
				}
			}
		}
	}
}

func TestALaterGlibcHasATag(t *testing.T) {
	found, unmet := oldestPolicy("amd64", build.Needs{GlibcMin: "2.42", Versions: []string{"GLIBC_2.42", "GLIBC_ABI_GNU2_TLS"}})
	if tags := found.tags("x86_64"); unmet != "" || tags[0] != "manylinux_2_42_x86_64" {
		t.Errorf("got %v, %q", tags, unmet)
	}
}
