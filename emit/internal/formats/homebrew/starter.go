package homebrew

import (
	"regexp"

	"github.com/relgen/relgen/internal/starter"
)

// Starter implements [format.Introducer].
func (*Section) Starter() starter.Format {
	return starter.Format{
		Lines: []string{"homebrew:        # a formula; needs the same. Name its tap as {tap: OWNER/tap}"},
		PublishLines: []string{
			`homebrew: {repository: "https://github.com/OWNER/homebrew-tap", token_env: TAP_TOKEN}`,
		},
		LinesFor: linesWithTap,
		Suits:    func(p starter.Project) bool { return starter.BuildsForUnix(p) || p.Tap.URL != "" },
	}
}

// tapAddress matches a repository that Homebrew can name as OWNER/NAME.
var tapAddress = regexp.MustCompile(`[/:](\w[\w-]*)/homebrew-(\w[\w.-]*?)(\.git)?$`)

func linesWithTap(p starter.Project) (lines, publishLines []string) {
	if p.Tap.URL == "" {
		return nil, nil
	}

	tap := ""
	if m := tapAddress.FindStringSubmatch(p.Tap.URL); m != nil {
		tap = "tap: " + m[1] + "/" + m[2]
	}
	lines = p.Tap.FormatLine(name, tap, "a formula; needs the download URL")

	return lines, []string{p.Tap.PublishLine(name)}
}
