package sign

import (
	"bytes"
	"crypto"
	"errors"
	"fmt"
	"io"
	"slices"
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
func OpenPGPVerifier(key []byte) (Verifier, error) { return readOpenPGPKeys(key) }

func readOpenPGPKeys(keys ...[]byte) (Verifier, error) {
	var v openPGPVerifier
	for _, key := range keys {
		packets := findPackets(key)
		if packets == nil {
			return nil, notAKey(key, "an OpenPGP public key", `export it with "gpg --export --armor KEY_ID"`)
		}

		entities, err := readKeys(packets)
		if err != nil {
			return nil, err
		}

		v.keys = append(v.keys, entities...)
	}

	return v, nil
}

// isRevoked reports whether any copy of the key shows it as revoked. An old copy
// does not know.
func (v openPGPVerifier) isRevoked(key openpgp.Key) bool {
	for _, e := range v.keys {
		if !bytes.Equal(e.PrimaryKey.Fingerprint, key.Entity.PrimaryKey.Fingerprint) {
			continue
		}

		isRevokedSubkey := func(sub openpgp.Subkey) bool {
			return sub.PublicKey.KeyId == key.PublicKey.KeyId && len(sub.Revocations) > 0
		}
		if len(e.Revocations) > 0 || slices.ContainsFunc(e.Subkeys, isRevokedSubkey) {
			return true
		}
	}

	return false
}

func (v openPGPVerifier) doubts(signature []byte) []string {
	data, _ := unarmorSignature(signature) // Verify reports damage
	s, key, err := v.find(data)
	if err != nil {
		return nil
	}

	all := doubtTime(s.CreationTime)
	if s.Hash == crypto.SHA1 || s.Hash == crypto.MD5 {
		all = append(all, "the signature is made with "+s.Hash.String()+", which can be forged")
	}

	bits, _ := key.PublicKey.BitLength() // that of a curve does not matter
	switch key.PublicKey.PubKeyAlgo {
	case packet.PubKeyAlgoRSA, packet.PubKeyAlgoRSASignOnly, packet.PubKeyAlgoDSA:
		if bits < minRSABits {
			all = append(all, fmt.Sprintf("the key has only %d bits, which is too few", bits))
		}
	}

	return all
}

func (v openPGPVerifier) String() string {
	var names []string
	for _, e := range v.keys {
		names = append(names, describe(e).String())
	}
	return strings.Join(slices.Compact(names), " or ")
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
	_, _, err = openpgp.VerifyDetachedSignature(openpgp.EntityList{key.Entity}, content, bytes.NewReader(data), config)
	_, wrong := errors.AsType[pgperrors.SignatureError](err)
	switch {
	case wrong:
		return errMismatch
	case errors.Is(err, pgperrors.ErrKeyRevoked), v.isRevoked(key):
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
			return s, slices.MaxFunc(keys, byRenewal), nil
		}

		err = fmt.Errorf("it was made by OpenPGP key %016X, %w", *s.IssuerKeyId, ErrOtherKey)
	}

	return nil, openpgp.Key{}, err
}

func byRenewal(a, b openpgp.Key) int {
	return a.SelfSignature.CreationTime.Compare(b.SelfSignature.CreationTime)
}
