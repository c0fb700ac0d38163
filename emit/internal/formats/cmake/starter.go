package cmake

import "github.com/relgen/relgen/internal/starter"

// Starter implements [format.Introducer].
func (*Section) Starter() starter.Format {
	return starter.Format{
		Lines: []string{"cmake:           # a JSON table of the files by platform"},
		Suits: starter.AnyProject,
	}
}
