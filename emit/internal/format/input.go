package format

import (
	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/repack"
)

// Input is what every format renders from.
type Input struct {
	*build.Release
	Format string // the format's name
}

// Extras are what only some formats use. A section that embeds one of them has it filled before it
// renders.
type Extras struct {
	Repacking Repacking
	Signing   Signing
	Others    Others
}

// Repacking is for a format that takes files out of the archives and packs them anew.
type Repacking struct {
	Store *repack.Store
	Jobs  int // as --jobs gives it
}

func (r *Repacking) takeRepacking(from Repacking) { *r = from }

// Others is for a format whose outputs speak of those of other formats.
type Others struct {
	Installs  []Install // of all formats that are on
	HashFiles []HashFile
	// Listed are the outputs that the hash files cover. Only the format that writes those gets them.
	Listed []Output
}

func (o *Others) takeOthers(from Others) { *o = from }

// SpeaksOfOthers reports whether a format embeds [Others].
func SpeaksOfOthers(f Format) bool {
	_, speaks := f.(interface{ takeOthers(Others) })

	return speaks
}

// GiveTo fills the extras that a format's section embeds.
func (e Extras) GiveTo(f Format) {
	if section, ok := f.(interface{ takeRepacking(Repacking) }); ok {
		section.takeRepacking(e.Repacking)
	}
	if section, ok := f.(interface{ takeSigning(Signing) }); ok {
		section.takeSigning(e.Signing)
	}
	if section, ok := f.(interface{ takeOthers(Others) }); ok {
		section.takeOthers(e.Others)
	}
}
