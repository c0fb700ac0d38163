package checksums

import "github.com/relgen/relgen/internal/starter"

// Starter implements [format.Introducer].
func (*Section) Starter() starter.Format {
	return starter.Format{
		Lines:      []string{"checksums:       # a list for sha256sum"},
		IsAlwaysOn: true,
	}
}
