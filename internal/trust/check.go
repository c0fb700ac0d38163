package trust

import (
	"errors"
	"os"
	"path"
	"strings"

	"github.com/relgen/relgen/sign"
)

// MaxSignature is far more than any signature has.
const MaxSignature = 1 << 20

// Check returns an error unless data, from a file of the given name, is a signature of the file at a
// path. Without a key of its kind, only its form is checked. signedName is what that file is published as.
func (keys Keys) Check(name string, data []byte, signedName, signedPath string) error {
	for _, kind := range sign.Kinds() {
		if !strings.HasSuffix(name, kind.Extension) || !kind.IsSignature(kind.Extension, data) {
			continue
		}
		if keys[kind.Name] == nil {
			return nil
		}

		content, err := os.Open(signedPath)
		if err != nil {
			return err
		}
		defer content.Close()

		return keys[kind.Name].Verify(path.Base(signedName), content, data)
	}

	return errors.New("it is no signature")
}

// Extensions lists those of the signatures that the keys can check.
func (keys Keys) Extensions() (all []string) {
	for _, kind := range sign.Kinds() {
		if keys[kind.Name] != nil {
			all = append(all, kind.Extension)
		}
	}

	return all
}
