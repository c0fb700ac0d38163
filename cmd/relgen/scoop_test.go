//go:build linux

package main

import (
	"testing"

	"github.com/relgen/relgen/testdata/fixture"
)

// preInstall is the PowerShell that runs the manifest's hook as Scoop does. The app's folder is "app[1]", and
// what earlier versions have left is in "persist".
const preInstall = `
$manifest = Get-Content -Raw dist/scoop/bucket/hello.json | ConvertFrom-Json
$dir = [IO.Directory]::CreateDirectory("$PWD/app[1]").FullName
$persist_dir = "$PWD/persist"
$hook = $manifest.architecture.'64bit'.pre_install ?? $manifest.pre_install
& ([scriptblock]::Create($hook -join "` + "`r`n" + `"))
`

// scoopRelease emits a manifest for a lone jar, and checks it against Scoop's schema.
func scoopRelease(t *testing.T, keys string) *channel {
	t.Helper()
	fixture.Need(t, "pwsh")

	c := serveFolder(t)
	fixture.Dist(t, c.path("dist"), "hello.jar text")
	c.describe("{scoop: {" + keys + "}}\nfiles: [{match: '*', os: any}]")
	c.emit("1.2.3")

	schema := compileSchema(t, fixture.Data(t, "scoop/schema.json"))
	fixture.Must(t, validate(schema, fixture.Read(t, c.path("dist/scoop/bucket/hello.json"))))

	return c
}

func TestScoopWritesALauncherForAJar(t *testing.T) {
	t.Parallel()

	c := scoopRelease(t, "")
	c.powerShell(preInstall, `\A\z`)
	c.expect(`cat 'app[1]/hello.cmd'`, `\A@java -jar "%~dpn0.jar" %\*\n\z`)
}

func TestScoopMakesTheFilesThatPersist(t *testing.T) {
	t.Parallel()

	c := scoopRelease(t, `persist: [shipped.ini, new.toml, "it's ‘$(é)’/a.db", old/saved.json, cache]`)
	c.expect(`mkdir -p 'app[1]' persist/old; echo default >'app[1]/shipped.ini'; echo mine >persist/old/saved.json`, "")
	c.powerShell(preInstall, `\A\z`)
	c.expect(
		`cd 'app[1]'; cat shipped.ini new.toml it*/a.db; find * | LC_ALL=C sort | paste -sd,`,
		`\Adefault\nhello.cmd,it's ‘\$\(é\)’,it's ‘\$\(é\)’/a.db,new.toml,old,shipped.ini\n\z`,
	)
}
