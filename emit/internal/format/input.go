package format

import (
	"slices"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/repack"
	"github.com/relgen/relgen/internal/progress"
	"github.com/relgen/relgen/sign"
)

// Input is all that a format renders from. Only Release and Format must be set.
type Input struct {
	*build.Release
	Format string // the format's name

	Signers []sign.Kind // those that will sign
	// Identities waits for the keys, and returns by the signer's name what users
	// check the signatures against.
	Identities func() map[string]string

	HashFiles []HashFile
	// Listed are the other formats' outputs that the hash files cover. Only the
	// format that writes those gets them.
	Listed []Output

	Workers int
	Meter   *progress.Meter
	Store   *repack.Store
}

// Extensions lists what the signers add to a file's name.
func (in Input) Extensions() []string {
	var all []string
	for _, signer := range in.Signers {
		all = append(all, signer.Extension)
	}

	return all
}

// Signs reports whether the run makes signatures with this extension.
func (in Input) Signs(extension string) bool { return slices.Contains(in.Extensions(), extension) }
