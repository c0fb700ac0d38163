package sign_test

import (
	"bytes"
	"encoding/base64"
	"regexp"
	"strings"
	"testing"

	"github.com/ProtonMail/go-crypto/openpgp"
	"github.com/ProtonMail/go-crypto/openpgp/packet"

	"github.com/relgen/relgen/sign"
	"github.com/relgen/relgen/testdata/fixture"
)

// rsign writes "Sc", the mark of an encrypted key, also when it does not encrypt.
func TestKeyMarkedAsEncrypted(t *testing.T) {
	pair, err := sign.GenerateMinisign(nil)
	fixture.Must(t, err)

	key, err := base64.StdEncoding.DecodeString(strings.Split(string(pair.Secret), "\n")[1])
	fixture.Must(t, err)
	copy(key[2:], "Sc")

	signer, err := sign.Minisign(sign.Options{Key: []byte(base64.StdEncoding.EncodeToString(key))})
	if err != nil || !bytes.Contains(pair.Public, []byte(signer.Identity())) {
		t.Errorf("got %v, %v", signer, err)
	}
}

func TestKeyVersions(t *testing.T) {
	entity, err := openpgp.NewEntity("Test", "", "", &packet.Config{V6Keys: true, Algorithm: packet.PubKeyAlgoEd25519})
	fixture.Must(t, err)

	var key bytes.Buffer
	fixture.Must(t, entity.SerializePrivate(&key, nil))

	signer, err := sign.OpenPGP(sign.Options{Key: key.Bytes()})
	fixture.Must(t, err)

	signature, err := signer.Sign(t.Context(), "file", strings.NewReader("text"))
	if err != nil || regexp.MustCompile(`(?m)^=....$`).Match(signature) {
		t.Errorf("version 6 gives %s, %v", signature, err)
	}

	verifier, err := sign.OpenPGPVerifier(key.Bytes())
	fixture.Must(t, err)
	fixture.Must(t, verifier.Verify("file", strings.NewReader("text"), signature))

	const versionOffset = 2

	key.Bytes()[versionOffset] = 5
	_, err = sign.OpenPGP(sign.Options{Key: key.Bytes()})
	if err == nil ||
		!strings.Contains(err.Error(), "version 5") {
		t.Errorf("version 5 gives %v", err)
	}
}
