package trust

import (
	"bytes"
	"errors"
	"io"
	"os"
	"path"
	"strings"

	"github.com/ProtonMail/go-crypto/openpgp/clearsign"

	"github.com/relgen/relgen/internal/disk"
	"github.com/relgen/relgen/sign"
)

// MaxSignature is far more than any signature has.
const MaxSignature = 1 << 20

// Check returns an error unless data, from a file of the given name, is a signature of the file at a
// path. Without a key of its kind, only its form is checked. signedName is what that file is published as.
func (keys Keys) Check(name string, data []byte, signedName, signedPath string) error {
	if block, _ := clearsign.Decode(data); block != nil {
		return keys.checkClearSigned(block, data, signedPath)
	}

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

// checkClearSigned is [Keys.Check] for a signature that holds the text of the signed file.
func (keys Keys) checkClearSigned(block *clearsign.Block, data []byte, signedPath string) error {
	content, err := disk.ReadStart(signedPath, MaxSignature)
	if err != nil {
		return err
	}

	_, after := clearsign.Decode(data)
	isAlone := bytes.HasPrefix(data, []byte("-----BEGIN PGP SIGNED")) && len(bytes.TrimSpace(after)) == 0
	if !isAlone || !bytes.Equal(bytes.TrimSpace(block.Plaintext), bytes.TrimSpace(content)) {
		return errors.New("it holds another text than the file that it signs")
	}

	packets, err := io.ReadAll(block.ArmoredSignature.Body)
	if key := keys["openpgp"]; key != nil && err == nil {
		return key.Verify("", bytes.NewReader(block.Bytes), packets)
	}

	return err
}
