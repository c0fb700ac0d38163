package winget

import (
	"context"
	"path"
	"regexp"

	"github.com/relgen/relgen/emit/internal/verify"
)

var (
	marker   = regexp.MustCompile(`\A# yaml-language-server: .*winget-manifest.*\n# Written by relgen\.`)
	download = regexp.MustCompile(`(?m)^  InstallerUrl: "(.*)"\r?\n  InstallerSha256: "(.*)"\r?$`)
)

// Check implements [verify.Checker].
func (*Section) Check(_ context.Context, v *verify.Folder) {
	for _, file := range v.Files {
		if path.Ext(file.Name) == ".yaml" && marker.Match(file.Head()) {
			file.ListLinksBy(download)
		}
	}
}
