package homebrew

import "github.com/relgen/relgen/internal/starter"

// Starter implements [format.Introducer].
func (*Section) Starter() starter.Format {
	return starter.Format{
		Lines: []string{"homebrew:        # a formula; needs the same. Name its tap as {tap: OWNER/tap}"},
		PublishLines: []string{
			`homebrew: {repository: "https://github.com/OWNER/homebrew-tap", token_env: TAP_TOKEN}`,
		},
		Suits: starter.BuildsForUnix,
	}
}
