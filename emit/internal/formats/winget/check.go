package winget

import (
	"context"
	"encoding/json"
	"path"
	"regexp"

	"github.com/relgen/relgen/emit/internal/verify"
)

const quoted = `("(?:[^"\\\n]|\\.)*")\r?`

var (
	marker   = regexp.MustCompile(`\A# yaml-language-server: .*winget-manifest.*\n# Written by relgen\.`)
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
	for _, d := range download.FindAllSubmatch(data, -1) {
		file.ListLink(unquote(d[1]), unquote(d[2]))
	}
}
