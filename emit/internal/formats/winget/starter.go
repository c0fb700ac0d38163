package winget

import "github.com/relgen/relgen/internal/starter"

// Starter implements [format.Introducer].
func (*Section) Starter() starter.Format {
	return starter.Format{
		Lines: []string{
			"winget: {id: Publisher.Name}  # needs that identifier, a Windows build, summary and license",
		},
	}
}
