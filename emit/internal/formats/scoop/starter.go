package scoop

import "github.com/relgen/relgen/internal/starter"

// Starter implements [format.Introducer].
func (*Section) Starter() starter.Format {
	return starter.Format{
		Lines: []string{
			"scoop:           # needs a Windows build and license. Name its bucket as {bucket: URL}",
		},
		PublishLines: []string{`scoop: {repository: "https://github.com/OWNER/scoop-bucket", token_env: TAP_TOKEN}`},
		Suits:        starter.BuildsForWindows,
	}
}
