package scoop

import (
	"testing"

	"github.com/relgen/relgen/emit/internal/formattest"
)

func TestRender(t *testing.T) {
	build := []string{"hello-1.2.3-windows-amd64.zip hello-1.2.3/x/hello.exe=windows/amd64"}

	formattest.Run[Section](t, name, []formattest.Case{
		{
			Name:    "what maintainers add",
			Top:     "install_notes: \"One\\nTwo\"",
			Section: "dependencies: java/temurin-jre, persist: data/config.toml",
			Files:   build,
			Want: []string{
				`"notes": \[ "One", "Two" \], "depends": \[ "java/temurin-jre" \]`,
				`"persist": \[ "data\\\\config.toml"`,
			},
		},
		{
			Name:  "a jar is started from the user's folder",
			Top:   "files: [{match: '*', os: any}]",
			Files: []string{"hello-1.2.3.jar text"},
			Want: []string{
				`#/hello.jar", "hash": "\w+", "pre_install": \[ "Set-Content [^]]*'hello.cmd'`,
				`"bin": \[ "hello.cmd" \]`,
				`"autoupdate".*hello-\$version.jar#/hello.jar" \}`,
			},
		},
		{
			Name:    "only what is named like a file is made",
			Section: "persist: [config.toml, data, conf.d, .cache, v1.2, my.data/, a.b/c, .hellorc, .env, db/x.7z]",
			Files:   build,
			Want: []string{
				`"pre_install": \[ "foreach \(\$kept in 'config.toml', '.hellorc', '.env', 'db\\\\x.7z'\) \{"`,
				`"v1.2", "my.data", `,
			},
		},
		{
			Name:    "a folder may have a dot in its name",
			Section: "persist: [Hello.Data, plugins.v2, .config, Hello.INI]",
			Files:   build,
			Want:    []string{`foreach \(\$kept in 'Hello.INI'\)`},
		},
		{
			Name:    "Scoop makes folders itself",
			Section: "persist: data",
			Files:   build,
			Want:    []string{`"persist": \[ "data" \]`},
			Not:     []string{`pre_install`},
		},
		{Name: "nothing outside persists", Section: "persist: ../x", Want: []string{`not a path inside`}},
		{
			Name:  "a version with a revision",
			Top:   "version: 3.3-1",
			Files: []string{"hello-3.3-1-win64.zip hello.exe=windows/amd64"},
			Want:  []string{`"regex": ".*v\(\[\\\\d.\]\+\(\?:-`, `v\$version/hello-\$version-win64.zip`},
		},
		{
			Name:  "the next release can be found",
			Files: build,
			Want: []string{
				`"extract_dir": "hello-1.2.3\\\\x", "bin": \[ "hello.exe" \]`,
				`"checkver": \{ "github": "https://github.com/example/hello" \}`,
				`download/v\$version/hello-\$version-windows-amd64.zip", "extract_dir": "hello-\$version\\\\x" \}`,
			},
		},
		{
			Name:  "by a tag with a prefix",
			Top:   "tag: cli/v1.2.3\nrepository: https://codeberg.org/example/hello",
			Files: build,
			Want: []string{
				`codeberg.org/api/v1/repos/example/hello/releases`,
				`cli/v\(\[`,
				`download/cli%2Fv\$version/`,
			},
		},
		{
			Name:  "not on an unknown host",
			Top:   "repository: https://example.org/x\ndownload_url: https://example.org",
			Files: build,
			Want:  []string{"wrote"},
			Not:   []string{"checkver|autoupdate"},
		},
		{
			Name:  "nor by another spelling",
			Files: []string{"hello_1_2_3.exe windows/amd64"},
			Want:  []string{"wrote"},
			Not:   []string{"autoupdate"},
		},
		{
			Name:  "no dollar in an address",
			Files: []string{"hello-$x.zip hello.exe=windows/386"},
			Want:  []string{`hello-%24x.zip`},
		},
		{
			Name:  "a choice of licences",
			Top:   "license: MIT OR Apache-2.0",
			Files: build,
			Want:  []string{`"MIT\|Apache-2.0"`},
		},
		{Name: "nightly", Top: "version: nightly", Want: []string{`error bad-value: .*:1:\d+: Scoop refuses`}},
		{
			Name:    "a bad name and bucket",
			Section: "name: a/b, bucket: x",
			Want:    []string{`name of an app`, `address of a bucket`},
		},
	})
}
