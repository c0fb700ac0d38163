package sign

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/ProtonMail/go-crypto/openpgp"
	pgperrors "github.com/ProtonMail/go-crypto/openpgp/errors"
	"github.com/ProtonMail/go-crypto/openpgp/packet"
)

type openPGPVerifier struct{ keys openpgp.EntityList }

// OpenPGPVerifier reads one or more OpenPGP public keys. The verifier takes
// armored and binary signatures by any of them. A key that has expired since
// it signed is accepted; a revoked one is not.
func OpenPGPVerifier(key []byte) (Verifier, error) {
	packets := findPackets(key)
	if packets == nil {
		return nil, notAKey(key, "an OpenPGP public key", "export it with \"gpg --export --armor KEY_ID\"")
	}

	keys, err := readKeys(packets)
	if err != nil {
		return nil, err
	}

	return openPGPVerifier{keys}, nil
}

func (v openPGPVerifier) String() string {
	var names []string
	for _, e := range v.keys {
		names = append(names, describe(e).String())
	}
	return strings.Join(names, " or ")
}

func (v openPGPVerifier) Verify(_ string, content io.Reader, signature []byte) error {
	data, err := unarmorSignature(signature)
	if err != nil {
		return err
	}

	s, key, err := v.find(data)
	if err != nil {
		return err
	}

	now := latest(time.Now(), s.CreationTime)
	config := &packet.Config{Time: func() time.Time { return now }}
	_, _, err = openpgp.VerifyDetachedSignature(v.keys, content, bytes.NewReader(data), config)
	_, wrong := errors.AsType[pgperrors.SignatureError](err)
	switch {
	case wrong:
		return errMismatch
	case errors.Is(err, pgperrors.ErrKeyRevoked):
		return fmt.Errorf("it was made by key %X, which is revoked", key.PublicKey.Fingerprint)
	case errors.Is(err, pgperrors.ErrKeyExpired):
		self, _ := key.Entity.PrimarySelfSignature()
		primaryExpired := key.Entity.PrimaryKey.KeyExpired(self, s.CreationTime)
		if primaryExpired || key.PublicKey.KeyExpired(key.SelfSignature, s.CreationTime) || s.SigExpired(now) {
			return fmt.Errorf("it was made when key %X was not valid", key.PublicKey.Fingerprint)
		}
		return nil
	}

	return err
}

// find returns the first signature in data by one of the keys.
func (v openPGPVerifier) find(data []byte) (*packet.Signature, openpgp.Key, error) {
	err := errDamaged
	for _, opaque := range splitPackets(data) {
		p, unparsed := opaque.Parse()
		s, ok := p.(*packet.Signature)
		if opaque.Tag != tagSignature || unparsed != nil || !ok || s.IssuerKeyId == nil {
			return nil, openpgp.Key{}, errDamaged
		}
		if keys := v.keys.KeysByIdUsage(*s.IssuerKeyId, packet.KeyFlagSign); len(keys) > 0 {
			return s, keys[0], nil
		}

		err = fmt.Errorf("it was made by OpenPGP key %016X, not by the given key", *s.IssuerKeyId)
	}

	return nil, openpgp.Key{}, err
}
