package winget

import (
	"bytes"
	"context"
	"encoding/json"
	"path"
	"regexp"
	"strings"

	"github.com/relgen/relgen/emit/internal/verify"
)

const quoted = `("(?:[^"\\\n]|\\.)*")\r?`

var (
	marker   = regexp.MustCompile(`\A# yaml-language-server: .*winget-manifest.*\n# Written by relgen\.`)
	identity = regexp.MustCompile(`(?m)^PackageIdentifier: ` + quoted + `\nPackageVersion: ` + quoted + `$`)
	download = regexp.MustCompile(`(?m)^  InstallerUrl: ` + quoted + `\n  InstallerSha256: ` + quoted + `$`)
)

// Check implements [verify.Checker].
func (*Section) Check(_ context.Context, v *verify.Folder) {
	for _, file := range v.Files {
		if path.Ext(file.Name) == ".yaml" && marker.Match(file.Head()) {
			checkManifest(file)
		}
	}
}

func unquote(value []byte) (plain string) {
	_ = json.Unmarshal(value, &plain) // what is damaged fits nothing

	return plain
}

func checkManifest(file *verify.File) {
	file.MarkTravelsAlone()

	data, _ := file.ReadUpTo(1 << 20)
	m := identity.FindSubmatch(data)
	if m == nil {
		file.Fail("it lacks its identifier or version")

		return
	}

	id := unquote(m[1])
	want := versionFolder(id, unquote(m[2]))

	// The verified folder may lie anywhere on the way.
	own := "/" + path.Dir(file.Name) + "/"
	isPlaced := own == "/./" || strings.HasSuffix(own, "/"+want) || strings.HasSuffix("/"+want, own)

	isNamed := false
	for _, kind := range kinds {
		file.Needs(id + kind.ending)
		isKind := bytes.Contains(data, []byte("\nManifestType: "+kind.name))
		isNamed = isNamed || (isKind && file.Base() == id+kind.ending)
	}

	if !isPlaced || !isNamed {
		file.Fail("its name or folder does not fit its content, which belongs in %s", want)
	}

	downloads := download.FindAllSubmatch(data, -1)
	if strings.HasSuffix(file.Name, installerEnding) && downloads == nil {
		file.Fail("it lacks a download")
	}

	for _, d := range downloads {
		file.ListLink(unquote(d[1]), unquote(d[2]))
	}
}
