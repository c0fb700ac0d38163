package apt

import (
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/starter"
)

// Starter implements [format.Introducer].
func (*Section) Starter() starter.Format {
	return starter.Format{
		Lines: []string{
			"apt:             # an index of the .deb files; needs an OpenPGP key, and GitHub, Gitea or {url: FOLDER}",
		},
		Suits:  func(p starter.Project) bool { return p.HasFileEndingIn(".deb") },
		Signer: starter.Signer{Name: starter.OpenPGP, Warning: finding.NoOpenPGP},
	}
}
