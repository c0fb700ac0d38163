package program

import (
	"bytes"
	"debug/elf"
	"debug/macho"
	"debug/pe"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/relgen/relgen/testdata/fixture"
)

const (
	library = "int greet(void) { return 0; }\n"
	command = "int greet(void);\nint main(void) { return greet(); }\n"
	forMac  = "clang -target arm64-apple-macos12.3 -nostdlib -fuse-ld=lld -Wl,-undefined,dynamic_lookup"
)

// recipes build a library and a program that needs it, by the compiler's name.
var recipes = map[string]string{
	"gcc": `gcc -shared -fPIC -o lib lib.c -Wl,-soname,libgreet.so.1
		gcc -o program main.c lib -Wl,--no-as-needed -lm '-Wl,-rpath,$ORIGIN/../lib'`,
	"musl-gcc": `musl-gcc -shared -fPIC -o lib lib.c -Wl,-soname,libgreet.so.1
		musl-gcc -o program main.c lib`,
	"x86_64-w64-mingw32-gcc": `x86_64-w64-mingw32-gcc -shared -o greet.dll lib.c
		x86_64-w64-mingw32-gcc -o program.exe main.c greet.dll
		mv greet.dll lib; mv program.exe program`,
	"clang": forMac + " -shared -o lib lib.c -install_name @rpath/libgreet.dylib\n" +
		forMac + " -o program main.c lib -Wl,-rpath,@loader_path/../lib",
}

// compile returns the paths of the program and its library.
func compile(t testing.TB, compiler string) []string {
	t.Helper()
	fixture.Need(t, compiler)

	dir := t.TempDir()
	fixture.Write(t, filepath.Join(dir, "lib.c"), []byte(library))
	fixture.Write(t, filepath.Join(dir, "main.c"), []byte(command))
	fixture.Run(t, dir, nil, "sh", "-ec", recipes[compiler])

	return []string{filepath.Join(dir, "program"), filepath.Join(dir, "lib")}
}

// standardImports lists the libraries, and each version as library@version.
func standardImports(t *testing.T, file string) (all []string) {
	t.Helper()

	data := bytes.NewReader(fixture.Read(t, file))
	if f, err := elf.NewFile(data); err == nil {
		all, _ = f.ImportedLibraries()
		needs, _ := f.DynamicVersionNeeds() // a file may ask for no version
		for _, library := range needs {
			for _, version := range library.Needs {
				all = append(all, library.Name+"@"+version.Dep)
			}
		}
	} else if f, err := macho.NewFile(data); err == nil {
		all, _ = f.ImportedLibraries()
	} else if f, err := pe.NewFile(data); err == nil {
		symbols, _ := f.ImportedSymbols()
		for _, symbol := range symbols {
			all = append(all, symbol[strings.LastIndex(symbol, ":")+1:])
		}
	}

	slices.Sort(all)

	return slices.Compact(all)
}

func TestImportsAgreeWithTheStandardLibrary(t *testing.T) {
	for compiler := range recipes {
		t.Run(compiler, func(t *testing.T) {
			t.Parallel()

			for i, file := range compile(t, compiler) {
				header, err := read(fixture.Read(t, file))
				fixture.Must(t, err)

				var got []string
				for _, library := range header.Imports {
					got = append(got, library.Name)
					for _, version := range library.Versions {
						got = append(got, library.Name+"@"+version)
					}
				}

				slices.Sort(got)
				kind := []Kind{Executable, Library}[i]
				want := standardImports(t, file)
				if header.Kind != kind || !slices.Equal(got, want) || (kind == Executable && len(got) == 0) {
					t.Errorf("%s: got kind %d with %q, want %d with %q", file, header.Kind, got, kind, want)
				}
			}
		})
	}
}
