package classify

import (
	"slices"
	"strings"
	"testing"

	"github.com/relgen/relgen/build/internal/description"
	"github.com/relgen/relgen/build/internal/program"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/testdata/fixture"
)

// links has, by a member's path, the imports and the search path that the fixture's programs lack.
type links map[string]program.Header

func importing(names ...string) (header program.Header) {
	for _, name := range names {
		header.Imports = append(header.Imports, program.Import{Name: name})
	}

	return header
}

func searching(folder, name string) program.Header {
	header := importing(name)
	header.Search = []string{folder}

	return header
}

func mustClassifyLinked(t *testing.T, file string, linked links) (*File, []finding.Finding) {
	t.Helper()
	f, found := inspect(t, hello, file, description.Correction{})
	for i, entry := range found.contents.Entries {
		found.contents.Entries[i].Imports = linked[entry.Path].Imports
		found.contents.Entries[i].Search = linked[entry.Path].Search
	}

	findings, err := f.Learn(hello, found)
	fixture.Must(t, err)

	return f, findings
}

func TestWhichLibrariesAProgramLoads(t *testing.T) {
	const linux = linuxArchive + "bin/hello=linux/amd64/glibc "
	const windows = windowsArchive + "hello.exe=windows/amd64 "
	const mac = macArchive + "bin/hello=darwin/arm64 "
	optional := program.Header{Imports: []program.Import{{Name: "greet.dll", IsOptional: true}}}

	for _, c := range []struct {
		title, file          string
		links                links
		own, system, finding string
	}{
		{
			title: "through another library, in a circle",
			file:  linux + "lib/liba.so=linux/amd64 lib/libb.so=linux/amd64 lib/libunused.so=linux/amd64",
			links: links{
				"bin/hello":   importing("liba.so"),
				"lib/liba.so": importing("libb.so"),
				"lib/libb.so": importing("liba.so", "libz.so.1"),
			},
			own: "lib/liba.so lib/libb.so", system: "libz.so.1",
		},
		{
			title: "the copy on its search path",
			file:  linux + "a/liba.so=linux/amd64 lib/liba.so=linux/amd64",
			links: links{"bin/hello": searching("$ORIGIN/../lib", "liba.so")},
			own:   "lib/liba.so",
		},
		{
			title:  "no copy for another architecture",
			file:   linux + "lib/liba.so=linux/arm64",
			links:  links{"bin/hello": importing("liba.so")},
			system: "liba.so", finding: "it needs liba.so, which not every Linux has",
		},
		{
			title:  "the system's C library, though a toolchain has one",
			file:   linux + "sysroot/libc.so.6=linux/amd64",
			links:  links{"bin/hello": importing("libc.so.6")},
			system: "libc.so.6",
		},
		{
			title: "a DLL in any letter case",
			file:  windows + "greet.dll=windows/amd64",
			links: links{"hello.exe": importing("GREET.DLL", "KERNEL32.dll")},
			own:   "greet.dll", system: "KERNEL32.dll",
		},
		{
			title: "a DLL that is nowhere", file: windows,
			links:  links{"hello.exe": importing("greet.dll")},
			system: "greet.dll", finding: "it cannot start without greet.dll",
		},
		{title: "an optional DLL", file: windows, links: links{"hello.exe": optional}, system: "greet.dll"},
		{
			title: "a dylib of the system", file: mac,
			links:  links{"bin/hello": searching("/usr/lib/swift", "@rpath/libswiftCore.dylib")},
			system: "/usr/lib/swift/libswiftCore.dylib",
		},
		{
			title: "a dylib that is nowhere", file: mac,
			links:  links{"bin/hello": searching("@loader_path/../lib", "@rpath/libgreet.dylib")},
			system: "@rpath/libgreet.dylib", finding: "it cannot start without @rpath/libgreet.dylib",
		},
	} {
		t.Run(c.title, func(t *testing.T) {
			f, findings := mustClassifyLinked(t, c.file, c.links)
			if !slices.Equal(f.Needs.Libraries, strings.Fields(c.own)) {
				t.Errorf("of the archive it needs %q, want %q", f.Needs.Libraries, c.own)
			}
			if !slices.Equal(f.Needs.System, strings.Fields(c.system)) {
				t.Errorf("of the system it needs %q, want %q", f.Needs.System, c.system)
			}
			expectFinding(t, findings, c.finding)
		})
	}
}

func TestTheOldestGlibc(t *testing.T) {
	const file = linuxArchive + "bin/hello=linux/amd64/glibc lib/plugin.so=linux/amd64/glibc"
	needing := func(versions string) program.Header {
		return program.Header{Imports: []program.Import{{Name: "libc.so.6", Versions: strings.Fields(versions)}}}
	}

	for _, c := range []struct{ ofCommand, ofPlugin, want string }{
		{"GLIBC_2.2.5 GLIBC_2.17 GLIBC_2.9", "", "2.17"},
		{"GLIBC_2.17 GLIBC_ABI_DT_RELR", "", "2.36"},
		{"GLIBC_2.17", "GLIBC_2.34", "2.34"},
		{"GLIBC_PRIVATE GLIBCXX_3.4.29", "", ""},
	} {
		f, _ := mustClassifyLinked(t, file, links{"bin/hello": needing(c.ofCommand), "lib/plugin.so": needing(c.ofPlugin)})
		if f.Needs.GlibcMin != c.want {
			t.Errorf("%+v: got %q", c, f.Needs.GlibcMin)
		}
	}
}
