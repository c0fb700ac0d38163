package verify

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/secret"
	"github.com/relgen/relgen/sign"
)

// readKeys returns the verifiers by the signer's name.
func readKeys(values map[string][]string) (Keys, error) {
	keys := Keys{}

	var errs []error
	for _, kind := range sign.Kinds() {
		var texts [][]byte
		for _, value := range values[kind.Name] {
			if value == "" {
				continue
			}

			text, err := publicKey(kind, value)
			texts = append(texts, text)
			errs = append(errs, err)
		}

		if len(texts) > 0 {
			keys[kind.Name], _ = verifierOf(kind, texts...) // each has been tried alone
		}
	}

	return keys, errors.Join(errs...)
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
