package sign

import (
	"bytes"
	"context"
	"crypto"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/ProtonMail/go-crypto/openpgp"
	"github.com/ProtonMail/go-crypto/openpgp/packet"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/text"
	"github.com/relgen/relgen/internal/work"
)

type openPGPSection struct {
	secrets
	KeyID  string `key:"key_id" doc:"Which of several keys signs: an ID, a fingerprint or an address."`
	UseGPG bool   `key:"use_gpg" doc:"With true, the installed gpg signs, through its agent or a smartcard."`
}

func (s *openPGPSection) kind() Kind {
	kind := Kind{
		Title:      "OpenPGP",
		Extension:  OpenPGPExtension,
		Key:        s.key(),
		Passphrase: s.passphrase(),
		Open:       s.open,
		Verifier:   readOpenPGPKeys,
		Generate:   GenerateOpenPGP,
		Instruct:   instructOpenPGP,

		otherExtensions: []string{".sig", ".sign", ".gpg"},
		signatureStarts: []string{"-----BEGIN PGP SIGNATURE", "\x88", "\x89", "\xc2"},
		publicKeyStarts: []string{"-----BEGIN PGP PUBLIC KEY"},
	}

	if s.UseGPG {
		kind.Key = nil
	}
	if s.UseGPG && s.KeyFile+s.KeyEnv != "" {
		kind.Refused = map[string]error{
			"use_gpg": finding.BadValue.New("with use_gpg, gpg signs with its own keys").
				WithHint("remove key_file and key_env, and choose the key with key_id"),
		}
	}

	return kind
}

func (s *openPGPSection) open(ctx context.Context, o Options, interactive bool) (Signer, error) {
	o.KeyID = s.KeyID
	if s.UseGPG {
		return GPG(ctx, o, interactive)
	}

	return OpenPGP(o)
}

func instructOpenPGP(fingerprint, file string) (sentence, command string) {
	return "Import the OpenPGP key `" + fingerprint + "`.", text.GPGVerify(fingerprint, file)
}

type openPGPSigner struct {
	certificate
	key  *packet.PrivateKey
	time time.Time
}

// OpenPGP unlocks an OpenPGP secret key. Of its usable signing keys, the
// newest signs, unless KeyID names a subkey or ends in "!".
func OpenPGP(o Options) (Signer, error) {
	packets := findPackets(o.Key)
	if packets == nil {
		return nil, notAKey(o.Key, "an OpenPGP secret key", exportHint)
	}

	entities, err := readKeys(packets)
	if err != nil {
		return nil, err
	}

	var certificates []certificate
	for _, e := range entities {
		c := describe(e)
		same := func(other certificate) bool { return other.Identity() == c.Identity() }
		if e.PrivateKey != nil || slices.ContainsFunc(c.keys, func(k keyState) bool { return k.present }) {
			certificates = append(slices.DeleteFunc(certificates, same), c)
		}
	}

	if len(certificates) == 0 {
		return nil, finding.BadKey.New("it is a public key, which cannot sign").WithHint(exportHint)
	}

	c, state, when, err := choose(certificates, o)
	if err != nil {
		return nil, err
	}

	c.entities = entities
	c.signingKey = state.fingerprint
	s := openPGPSigner{certificate: c, key: state.secret, time: when}
	if s.key.Encrypted {
		if err := o.unlock(s.key.Decrypt); err != nil {
			return nil, err
		}
	}

	return s, s.selfTest()
}

func stateOf(key openpgp.Subkey) keyState {
	return keyState{
		secret:      key.PrivateKey,
		fingerprint: fmt.Sprintf("%X", key.PublicKey.Fingerprint),
		id:          key.PublicKey.KeyIdString(),
		created:     key.PublicKey.CreationTime,
		since:       key.Sig.CreationTime,
		expires:     expiry(key.PublicKey, key.Sig),
		revoked:     len(key.Revocations) > 0,
		signs:       key.Sig.FlagSign && key.PublicKey.PubKeyAlgo.CanSign(),
		present:     key.PrivateKey != nil && !key.PrivateKey.Dummy(),
	}
}

func describe(e *openpgp.Entity) certificate {
	self, main := e.PrimarySelfSignature()
	primary := openpgp.Subkey{PublicKey: e.PrimaryKey, PrivateKey: e.PrivateKey, Sig: self, Revocations: e.Revocations}
	c := certificate{keys: []keyState{stateOf(primary)}}
	if main != nil {
		c.userIDs = []string{main.Name}
	}

	c.userIDs = append(c.userIDs, slices.Sorted(maps.Keys(e.Identities))...)
	for _, sub := range e.Subkeys {
		c.keys = append(c.keys, stateOf(sub))
	}

	return c
}

func expiry(key *packet.PublicKey, self *packet.Signature) time.Time {
	if self.KeyLifetimeSecs == nil || *self.KeyLifetimeSecs == 0 {
		return time.Time{}
	}
	return key.CreationTime.Add(time.Duration(*self.KeyLifetimeSecs) * time.Second)
}

func (s openPGPSigner) Sign(ctx context.Context, _ string, content io.Reader) ([]byte, error) {
	signature, err := s.sign(work.Stoppable(ctx, content), packet.SigTypeBinary)
	if err != nil {
		return nil, err
	}

	var data bytes.Buffer
	if err := signature.Serialize(&data); err != nil {
		return nil, err
	}

	return armorSignature(data.Bytes(), text.SignatureComment)
}

func (s openPGPSigner) sign(content io.Reader, kind packet.SignatureType) (*packet.Signature, error) {
	config := &packet.Config{NonDeterministicSignaturesViaNotation: new(false)}
	signature := &packet.Signature{
		Version: s.key.Version, SigType: kind, PubKeyAlgo: s.key.PubKeyAlgo,
		// SHA-256 is the fastest, but too short for the larger curves.
		Hash: crypto.SHA256, CreationTime: s.time, IssuerKeyId: &s.key.KeyId,
	}

	if curve, err := s.key.Curve(); err == nil && curve != packet.Curve25519 {
		signature.Hash = crypto.SHA512
	}

	h, err := signature.PrepareSign(config)
	if err != nil {
		return nil, err
	}
	if _, err := io.Copy(h, content); err != nil {
		return nil, err
	}

	return signature, signature.Sign(h, s.key, config)
}

// selfTest finds an unusable key, for which the library makes an empty
// signature and no error.
func (s openPGPSigner) selfTest() (err error) {
	defer func() {
		if recover() != nil || err != nil {
			err = finding.BadKey.
				New("the key makes no valid signatures: it is damaged, too short or of an unsupported kind").
				WithHint(`export it again, or set "use_gpg: true"`)
		}
	}()

	signature, err := s.sign(strings.NewReader(""), packet.SigTypeBinary)
	if err != nil {
		return err
	}

	h, err := signature.PrepareVerify()
	if err != nil {
		return err
	}

	return s.key.VerifySignature(h, signature)
}
