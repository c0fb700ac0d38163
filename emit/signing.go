package emit

import (
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/sign"
)

// signing is the description's "sign".
type signing struct {
	sign.Section
	Artifacts bool `key:"artifacts" doc:"With true, each built file gets signatures too."`

	present bool
}

func (s signing) sources() []source {
	var all []source
	for _, kind := range s.Kinds() {
		if kind.Key != nil {
			all = append(all, keySource(kind))
		}
		if kind.Passphrase != nil {
			all = append(all, passphraseSource(kind))
		}
	}

	return all
}

// files lists the files of secrets, which are never published.
func (s signing) files(r *build.Release) []string {
	var paths []string
	for _, each := range s.sources() {
		if each.File != "" {
			paths = append(paths, each.path(r))
		}
	}

	return paths
}

func (s signing) check(r *build.Release) error {
	if s.present && len(s.Kinds()) == 0 {
		var names []string
		for _, kind := range sign.Kinds() {
			names = append(names, `"`+kind.Name+`:"`)
		}

		return finding.MissingKey.New(`"sign" names no signer`).
			WithHint("add %s under it, or remove it", strings.Join(names, " or ")).
			At(r, "sign")
	}

	var errs []error
	for _, kind := range s.Kinds() {
		for _, key := range slices.Sorted(maps.Keys(kind.Refused)) {
			errs = append(errs, r.Errorf("sign."+kind.Name+"."+key, "%w", kind.Refused[key]))
		}
	}
	for _, each := range s.sources() {
		errs = append(errs, each.check(r))
	}

	return errors.Join(errs...)
}
