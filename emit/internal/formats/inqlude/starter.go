package inqlude

import "github.com/relgen/relgen/internal/starter"

// Starter implements [format.Introducer].
func (*Section) Starter() starter.Format {
	return starter.Format{
		Lines: []string{"inqlude:         # for Qt libraries; needs summary, description and license"},
	}
}
