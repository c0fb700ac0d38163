package installscript

import "github.com/relgen/relgen/internal/starter"

// Starter implements [format.Introducer].
func (*Section) Starter() starter.Format {
	return starter.Format{
		Lines: []string{
			"install-script:  # for curl | sh; needs the download URL, and a build for Linux, macOS or a BSD",
		},
		Suits: starter.BuildsForUnix,
	}
}
