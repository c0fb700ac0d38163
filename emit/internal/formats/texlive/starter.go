package texlive

import (
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/starter"
)

// Starter implements [format.Introducer].
func (*Section) Starter() starter.Format {
	return starter.Format{
		Lines:  []string{"texlive:         # a repository for tlmgr, from a *.tds.zip"},
		Suits:  func(p starter.Project) bool { return p.HasManifest("build.lua") || p.HasFileEndingIn(".tds.zip") },
		Signer: starter.Signer{Name: starter.OpenPGP, Warning: finding.NoOpenPGP},
	}
}
