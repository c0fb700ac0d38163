package powershell

import "github.com/relgen/relgen/internal/starter"

// Starter implements [format.Introducer].
func (*Section) Starter() starter.Format {
	return starter.Format{
		Lines: []string{"powershell-script:  # for irm | iex; needs the download URL, and a Windows build"},
		Suits: starter.BuildsForWindows,
	}
}
