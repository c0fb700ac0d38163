// Package trust reads the public keys that a user has given, and checks signatures with them.
//
// Start at [Read] and [Keys.Check].
package trust

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"slices"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/secret"
	"github.com/relgen/relgen/sign"
)

// Keys are the public keys that the user has given, by the signer's name.
type Keys map[string]sign.Verifier

// Read returns the verifiers by the signer's name. A key that was asked for is never dropped, so
// an empty one is an error, and so is one of an unknown signer.
func Read(values map[string][]string) (Keys, error) {
	keys := Keys{}
	kinds := sign.Kinds()

	var errs []error
	for _, name := range slices.Sorted(maps.Keys(values)) {
		i := slices.IndexFunc(kinds, func(kind sign.Kind) bool { return kind.Name == name })
		switch {
		case i < 0:
			errs = append(errs, finding.Usage.New("there is a key for %q, which is no signer", name).
				WithHint("use openpgp, minisign or ssh"))
		case len(values[name]) > 0:
			key, err := readKeysOf(kinds[i], values[name])
			keys[name] = key
			errs = append(errs, err)
		}
	}

	return keys, errors.Join(errs...)
}

func readKeysOf(kind sign.Kind, values []string) (sign.Verifier, error) {
	if slices.Contains(values, "") {
		return nil, finding.Usage.New("a %s key is empty", kind.Title)
	}

	var texts [][]byte
	for _, value := range values {
		text, err := publicKey(kind, value)
		if err != nil {
			return nil, err
		}

		texts = append(texts, text)
	}

	return verifierOf(kind, texts...)
}

func verifierOf(kind sign.Kind, keys ...[]byte) (sign.Verifier, error) {
	if kind.Verifier == nil {
		return nil, finding.Usage.New("relgen cannot check the signatures of %s", kind.Title)
	}

	return kind.Verifier(keys...)
}

// publicKey reads a file. A value that names none may be the key itself, so it
// is repeated only if it looks like a path.
func publicKey(kind sign.Kind, value string) ([]byte, error) {
	flag := "--" + kind.Name + "-key"

	key, unread := secret.ReadFile(value)
	if unread != nil {
		key = []byte(value)
	}

	switch _, err := verifierOf(kind, key); {
	case err == nil:
		return key, nil
	case secret.IsPasted(value):
		return nil, fmt.Errorf("%s: %w", flag, err)
	case errors.Is(unread, fs.ErrNotExist):
		return nil, fmt.Errorf("%s: %s is neither a file nor a key", flag, value)
	default:
		return nil, fmt.Errorf("%s: %s: %w", flag, value, cmp.Or(unread, err))
	}
}
