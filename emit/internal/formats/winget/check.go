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
		if path.Ext(file) == ".yaml" && marker.Match(v.Head(file)) {
			checkManifest(v, file)
		}
	}
}

func unquote(value []byte) (plain string) {
	_ = json.Unmarshal(value, &plain) // what is damaged fits nothing

	return plain
}

func checkManifest(v *verify.Folder, file string) {
	v.Unsigned(file)

	data, _ := v.ReadUpTo(file, 1<<20)
	m := identity.FindSubmatch(data)
	if m == nil {
		v.Fail(file, "it lacks its identifier or version")

		return
	}

	id := unquote(m[1])
	want := place(id, unquote(m[2]))

	// The verified folder may lie anywhere on the way.
	own := "/" + path.Dir(file) + "/"
	isPlaced := own == "/./" || strings.HasSuffix(own, "/"+want) || strings.HasSuffix("/"+want, own)

	isNamed := false
	for _, kind := range kinds {
		v.Beside(file, id+kind.ending)
		isKind := bytes.Contains(data, []byte("\nManifestType: "+kind.name))
		isNamed = isNamed || isKind && path.Base(file) == id+kind.ending
	}

	if !isPlaced || !isNamed {
		v.Fail(file, "its name or folder does not fit its content, which belongs in %s", want)
	}

	downloads := download.FindAllSubmatch(data, -1)
	if strings.HasSuffix(file, installerEnding) && downloads == nil {
		v.Fail(file, "it lacks a download")
	}

	for _, d := range downloads {
		v.ExpectLink(file, unquote(d[1]), unquote(d[2]))
	}
}
