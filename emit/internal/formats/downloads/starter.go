package downloads

import "github.com/relgen/relgen/internal/starter"

// Starter implements [format.Introducer].
func (*Section) Starter() starter.Format {
	return starter.Format{
		Lines: []string{"downloads:       # a Markdown page for release notes; needs the download URL"},
		Suits: starter.AnyProject,
	}
}
