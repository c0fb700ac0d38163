// Package signing signs the outputs of a run. It finds the keys that the description names, unlocks
// them, and has each sign every file.
//
// Start at [Section], then read [Unlock] and [Keys.Sign].
package signing

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/internal/disk"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/secret"
	"github.com/relgen/relgen/sign"
)

// Section is the description's "sign".
type Section struct {
	sign.Section
	Artifacts bool `key:"artifacts" doc:"With true, each built file gets signatures too."`
}

func (s Section) sources() []secretSource {
	var all []secretSource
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

// SecretFiles lists the files of secrets, which are never published.
func (s Section) SecretFiles(r *build.Release) []string {
	var paths []string
	for _, each := range s.sources() {
		if each.File != "" && !isPublicKey(each.path(r)) {
			paths = append(paths, each.path(r))
		}
	}

	return paths
}

// isPublicKey finds the file that stands for a key in the SSH agent. A pipe is not read, since it could be only once.
func isPublicKey(path string) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return false
	}

	start := disk.Head(path)
	isPublic := slices.ContainsFunc(sign.Kinds(), func(kind sign.Kind) bool { return kind.IsPublicKey(start) })

	return isPublic && bytes.Contains(start, []byte(" AAAA")) && secret.Kind(start) == ""
}

// FindPrograms makes sure of the programs that will sign.
func (s Section) FindPrograms(ctx context.Context) error {
	for _, kind := range s.Kinds() {
		if kind.Ready == nil {
			continue
		}

		if err := kind.Ready(ctx); err != nil {
			return fmt.Errorf("sign.%s: %w", kind.Name, err)
		}
	}

	return nil
}

// Check returns all that is wrong with the section.
func (s Section) Check(r *build.Release) error {
	if len(s.Kinds()) == 0 {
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
