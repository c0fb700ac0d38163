package cargoprebuilt

import (
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/starter"
)

// Starter implements [format.Introducer].
func (*Section) Starter() starter.Format {
	return starter.Format{
		Lines:  []string{"cargo-prebuilt:  # needs summary, license and repository"},
		Suits:  func(p starter.Project) bool { return p.HasManifest("Cargo.toml") },
		Signer: starter.Signer{Name: starter.Minisign, Warning: finding.NoMinisign, AcceptsUnsigned: true},
	}
}
