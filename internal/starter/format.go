// Package starter holds what "relgen init" knows of the formats. emit gathers it from them, init chooses
// formats by it, and templates writes the description with it.
//
// Start at [Format], which each format fills in. A [Catalog] holds them all.
package starter

import "github.com/relgen/relgen/internal/finding"

// Format is what a format says of itself for a project's first description.
type Format struct {
	// Name is the key under "formats". The table of formats fills it in.
	Name string
	// Lines go under "formats", as comments while the format is off. The first starts with the key.
	Lines []string
	// PublishLines go under "publish", as comments.
	PublishLines []string

	// LinesFor, if not nil, returns lines with the project's own values. Each list that is not nil takes the place of
	// the one above. Its lines for "publish" are no comments while the format is on.
	LinesFor func(Project) (lines, publishLines []string)

	// Suits reports whether a project probably wants the format. init then tries it, and leaves it on if it
	// works. Without Suits, only the user turns it on.
	Suits func(Project) bool
	// IsAlwaysOn turns the format on in every project, even where it does not work yet.
	IsAlwaysOn bool

	// Signer is the kind of key that the format's client checks, if it checks only one.
	Signer Signer
}

// Signer is a kind of key that a format needs.
type Signer struct {
	Name string // the key under "sign"
	// Warning is what the format reports without such a key. The description allows it until there is one.
	Warning finding.Code
	// AcceptsUnsigned is set where the format warns only in a release that another kind of key signs.
	AcceptsUnsigned bool
}

// IsMissingKeyWarning reports whether a finding says only that there is no key for this signer.
func (s Signer) IsMissingKeyWarning(f finding.Finding) bool {
	return s.Name != "" && f.Code == s.Warning.Name
}

// The names of the signers that formats ask for.
const (
	OpenPGP  = "openpgp"
	Minisign = "minisign"
)

// DefaultSigner is for a project whose formats ask for none.
const DefaultSigner = Minisign
