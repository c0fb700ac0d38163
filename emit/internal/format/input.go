package format

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/repack"
	"github.com/relgen/relgen/internal/disk"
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

	// Verifiers waits for the keys, and returns by the signer's name those that can check their own signatures.
	Verifiers func() map[string]sign.Verifier

	Installs  []Install // of all formats that are on
	HashFiles []HashFile
	// Listed are the other formats' outputs that the hash files cover. Only the
	// format that writes those gets them.
	Listed []Output

	// Unfinished is set in a dry run while out is as a killed run has left it.
	Unfinished bool

	Workers int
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

// Provenance checks a file that an earlier run has signed against this run's
// keys. The error is for a bad signature by one of them, and the doubt says why
// there is no good one. A run without keys has neither.
func (in Input) Provenance(file string) (doubt string, err error) {
	if in.Verifiers == nil {
		return "", nil
	}

	isProven := false
	for _, signer := range in.Signers {
		key := in.Verifiers()[signer.Name]
		if key == nil {
			continue
		}

		switch err := checkSignature(key, file, signer.Extension); {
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

func checkSignature(key sign.Verifier, file, extension string) error {
	const longest = 1 << 20

	signature, err := disk.ReadStart(file+extension, longest)
	if err != nil {
		return err
	}

	content, err := os.Open(file)
	if err != nil {
		return err
	}
	defer content.Close()

	return key.Verify(filepath.Base(file), content, signature)
}
