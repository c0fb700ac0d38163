package format

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"path/filepath"
	"slices"

	"github.com/relgen/relgen/internal/disk"
	"github.com/relgen/relgen/internal/trust"
	"github.com/relgen/relgen/sign"
)

// Signing tells a format how the run will be signed. A section embeds it to get it.
type Signing struct {
	Signers []sign.Kind
	// Identities waits for the keys, and returns by the signer's name what users check the
	// signatures against.
	Identities func() map[string]string
	// Verifiers waits for the keys, and returns by the signer's name those that can check their own
	// signatures.
	Verifiers func() trust.Keys
	// OpenPGPKey waits for the keys, and returns the armored certificate with the fingerprint of its signing key.
	OpenPGPKey func() (armor []byte, signingKey string, err error)
}

func (s *Signing) takeSigning(from Signing) { *s = from }

// Extensions lists what the signers add to a file's name.
func (s Signing) Extensions() []string {
	var all []string
	for _, signer := range s.Signers {
		all = append(all, signer.Extension)
	}

	return all
}

// Signs reports whether the run makes signatures with this extension.
func (s Signing) Signs(extension string) bool { return slices.Contains(s.Extensions(), extension) }

// Provenance checks a file that an earlier run has signed against this run's
// keys. The error is for a bad signature by one of them, and the doubt says why
// there is no good one. A run without keys has neither.
func (s Signing) Provenance(file string) (doubt string, err error) {
	if s.Verifiers == nil {
		return "", nil
	}

	keys := s.Verifiers()
	isProven := false
	for _, signer := range s.Signers {
		if keys[signer.Name] == nil {
			continue
		}

		switch err := checkSignature(keys, signer, file); {
		case err == nil:
			isProven = true
		case errors.Is(err, fs.ErrNotExist):
			doubt = cmp.Or(doubt, "the signature "+filepath.Base(file)+signer.Extension+" is gone")
		case errors.Is(err, sign.ErrOtherKey):
			doubt = "its signature is another key's"
		default:
			return "", err
		}
	}

	if isProven {
		return "", nil
	}

	return doubt, nil
}

// IsSignedByAll reports whether each of the run's signers has a good signature of a file. One whose
// signatures relgen cannot check counts only beside one that it can.
func (s Signing) IsSignedByAll(file string) bool {
	keys := s.Verifiers()
	for _, signer := range s.Signers {
		if keys[signer.Name] != nil && checkSignature(keys, signer, file) != nil {
			return false
		}
	}

	return len(keys) > 0 || len(s.Signers) == 0
}

// checkSignature checks the signature that lies beside a manifest.
func checkSignature(keys trust.Keys, signer sign.Kind, file string) error {
	data, err := disk.ReadStart(file+signer.Extension, trust.MaxSignature)
	if err != nil {
		return err
	}

	signature := trust.Detached(signer.Name, data, trust.SignedFile{Name: filepath.Base(file), Path: file})

	return keys.Check(context.Background(), signature) // a manifest is soon read
}
