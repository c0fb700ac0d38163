package sign

import (
	"bytes"
	"crypto"
	"crypto/ed25519"
	"crypto/rand"
	"crypto/subtle"
	"encoding/base64"
	"encoding/binary"
	"errors"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/ProtonMail/go-crypto/openpgp"
	"github.com/ProtonMail/go-crypto/openpgp/packet"
	"golang.org/x/crypto/scrypt"

	"github.com/relgen/relgen/internal/finding"
)

// KeyPair is the content of a secret key's file and of its public key's.
type KeyPair struct{ Secret, Public []byte }

var userIDForm = regexp.MustCompile(`^([^()<>]*?)\s*(?:\(([^()<>]*)\))?\s*(?:<([^()<>]*)>)?$`)

// GenerateOpenPGP makes an Ed25519 key that only signs and does not expire.
// userID is written as "Name <mail>". An empty passphrase leaves the key
// unprotected.
func GenerateOpenPGP(userID string, passphrase []byte) (pair KeyPair, err error) {
	id := userIDForm.FindStringSubmatch(strings.TrimSpace(userID))
	if id == nil || id[1]+id[3] == "" || strings.ContainsFunc(userID, unicode.IsControl) {
		return pair, finding.BadValue.New("%q is not a user ID", userID).
			WithHint(`write it as "Name <mail@example.org>"`)
	}

	config := &packet.Config{
		Algorithm:                             packet.PubKeyAlgoEdDSA,
		DefaultHash:                           crypto.SHA512,
		DefaultCipher:                         packet.CipherAES256,
		NonDeterministicSignaturesViaNotation: new(false),
	}

	e, err := openpgp.NewEntity(id[1], id[2], id[3], config)
	if err != nil {
		return pair, err
	}

	e.Subkeys = nil
	if len(passphrase) > 0 {
		if err := e.EncryptPrivateKeys(passphrase, config); err != nil {
			return pair, err
		}
	}

	var secret, public bytes.Buffer
	if err := errors.Join(e.SerializePrivateWithoutSigning(&secret, config), e.Serialize(&public)); err != nil {
		return pair, err
	}

	pair.Secret, err = armored(openpgp.PrivateKeyType, nil, secret.Bytes(), true)
	if err != nil {
		return pair, err
	}

	pair.Public, err = armored(openpgp.PublicKeyType, nil, public.Bytes(), true)

	return pair, err
}

// GenerateMinisign makes a key as "minisign -G" does, which takes seconds and
// 1 GiB of memory. An empty passphrase leaves the key unprotected.
func GenerateMinisign(passphrase []byte) (KeyPair, error) {
	public, secret, err := ed25519.GenerateKey(nil)
	if err != nil {
		return KeyPair{}, err
	}
	var id [8]byte
	_, _ = rand.Read(id[:]) // it never fails
	checksum := minisignChecksum(id, secret)
	payload := slices.Concat(id[:], secret, checksum[:])

	title := "minisign secret key"
	derivation := "\x00\x00"
	salt := make([]byte, 32)
	limits := make([]byte, 16)
	if len(passphrase) > 0 {
		title = "minisign encrypted secret key"
		derivation = "Sc"
		_, _ = rand.Read(salt)
		binary.LittleEndian.PutUint64(limits, scryptOperations)
		binary.LittleEndian.PutUint64(limits[8:], scryptMemory)
		const blockSize = 8
		stream, err := scrypt.Key(passphrase, salt, scryptMemory/(128*blockSize), blockSize, 1, len(payload))
		if err != nil {
			return KeyPair{}, err
		}

		subtle.XORBytes(payload, payload, stream)
	}
	file := func(title string, parts ...[]byte) []byte {
		key := base64.StdEncoding.EncodeToString(slices.Concat(parts...))
		return []byte(untrustedPrefix + title + "\n" + key + "\n")
	}
	return KeyPair{
		Secret: file(title, legacy[:], []byte(derivation+"B2"), salt, limits, payload),
		Public: file("minisign public key "+minisignID(id), legacy[:], id[:], public),
	}, nil
}
