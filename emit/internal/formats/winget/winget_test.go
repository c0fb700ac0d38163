package winget

import (
	"testing"

	"github.com/relgen/relgen/emit/internal/formattest"
)

func TestRender(t *testing.T) {
	build := []string{"hello-windows.zip top/hello.exe=windows/amd64"}

	formattest.Run[Section](t, name, []formattest.Case{
		{
			Name:    "what maintainers add",
			Top:     "keywords: [cli, 'a: b']\ninstall_notes: Run it",
			Section: "id: Example.Hello, moniker: hi, dependencies: Microsoft.OpenJDK.21",
			Files:   build,
			Want: []string{
				`Moniker: "hi" Tags: - "cli" - "a: b"`,
				`InstallationNotes: "Run it"`,
				`- PackageIdentifier: "Microsoft.OpenJDK.21"`,
				`PublisherSupportUrl: "https://github.com/example/hello/issues"`,
				`LicenseUrl: "https://github.com/example/hello`,
				`ReleaseNotesUrl: "https://github.com/example/hello/releases/tag/v1.2.3"`,
			},
		},
		{
			Name:    "data needs its folder on the PATH",
			Section: "id: Example.Hello",
			Files:   []string{"hello-windows.zip hello.exe=windows/amd64 data/x.dat=data"},
			Want:    []string{`ArchiveBinariesDependOnPath: true`},
			Not:     []string{`lost-`},
		},
		{
			Name:    "so does a helper",
			Top:     "bins: hello",
			Section: "id: Example.Hello",
			Files:   []string{"hello-windows.zip hello.exe=windows/amd64 engine.exe=windows/amd64"},
			Want:    []string{`ArchiveBinariesDependOnPath: true`},
		},
		{
			Name:    "a renamed command keeps its link",
			Section: "id: Example.Hello",
			Files:   []string{"hello-windows.zip hello-windows-amd64.exe=windows/amd64 data/x.dat=data"},
			Want:    []string{`note lost-data: .*offer hello only by links`},
			Not:     []string{`DependOnPath|warning`},
		},
		{
			Name:    "so does one in a second folder",
			Section: "id: Example.Hello",
			Files:   []string{"hello-windows.zip hello.exe=windows/amd64 bin/other.exe=windows/amd64 x.dat=data"},
			Want:    []string{`note lost-data: .*offer other only by links`},
			Not:     []string{`DependOnPath|warning`},
		},
		{
			Name:    "documents need no PATH, and HTTP is refused",
			Top:     "download_url: http://example.org",
			Section: "id: Example.Hello",
			Files:   []string{"hello-windows.zip hello.exe=windows/amd64 README.md=text"},
			Want:    []string{`warning insecure-link`},
			Not:     []string{`DependOnPath`},
		},
		{
			Name:    "users' text stays text",
			Top:     `summary: "a: #b \"c\" \x7f"` + "\nauthors: [Hello Team <team@example.org>]\n" + `description: "x\n\x85y"`,
			Section: "id: Example.Hello",
			Files:   build,
			Want: []string{
				`ShortDescription: "a: #b \\"c\\""`, `Description: "x\\n\\u0085y"`, `Publisher: "Hello Team" `,
				`RelativeFilePath: "top\\\\hello.exe" PortableCommandAlias: "hello"`,
			},
		},
		{
			Name:    "the publisher by default",
			Section: "id: Example.Hello",
			Files:   build,
			Want:    []string{`Publisher: "Example"`},
		},
		{
			Name:    "only a zip is unpacked",
			Section: "id: Example.Hello",
			Files:   []string{"hello-windows.tar.gz hello.exe=windows/amd64"},
			Want:    []string{`winget unpacks only zip`, `error nothing-to-publish`},
		},
		{Name: "no id", Want: []string{`error missing-key`}},
		{Name: "a bad id", Section: "id: Hello", Want: []string{`error bad-value`}},
		{
			Name:    "a short summary",
			Top:     "summary: Hi",
			Section: "id: Ab.Cd",
			Want:    []string{`:1:1: winget takes 3 to 256`},
		},
	})
}
