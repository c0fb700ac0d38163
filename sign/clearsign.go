package sign

import (
	"bytes"
	"context"
	"sync"

	"github.com/relgen/relgen/internal/text"

	"github.com/ProtonMail/go-crypto/openpgp"
	"github.com/ProtonMail/go-crypto/openpgp/packet"

	"github.com/relgen/relgen/internal/finding"
)

// ClearSign returns a text with its signature around it.
func (s openPGPSigner) ClearSign(_ context.Context, plain []byte) ([]byte, error) {
	signature, err := s.sign(bytes.NewReader(canonical(plain)), packet.SigTypeText)
	if err != nil {
		return nil, err
	}

	var packets bytes.Buffer
	if err := signature.Serialize(&packets); err != nil {
		return nil, err
	}

	return clearSigned(plain, packets.Bytes())
}

// ClearSign returns a text with its signature around it.
func (s *gpgSigner) ClearSign(ctx context.Context, plain []byte) ([]byte, error) {
	packets, err := s.sign(ctx, bytes.NewReader(canonical(plain)), "--textmode")
	if err != nil {
		return nil, err
	}

	return clearSigned(plain, packets)
}

// canonical returns what a clear signature covers: the lines without spaces at their ends, with CRLF between them.
func canonical(plain []byte) []byte {
	var lines [][]byte
	for line := range bytes.Lines(plain) {
		lines = append(lines, bytes.TrimRight(line, " \t\r\n"))
	}

	return bytes.Join(lines, []byte("\r\n"))
}

// hashNames are those of the header, by OpenPGP's numbers.
var hashNames = map[byte]string{2: "SHA1", 8: "SHA256", 9: "SHA384", 10: "SHA512", 11: "SHA224", 12: "SHA3-256", 14: "SHA3-512"}

// clearSigned puts a text and its signature together. The library's own encoder leaves out the armor's checksum,
// which older gpgv needs, and cannot take a signature from gpg.
func clearSigned(plain, packets []byte) ([]byte, error) {
	const hashOffset = 3

	signature := splitPackets(packets)[0].Contents
	if len(signature) <= hashOffset || hashNames[signature[hashOffset]] == "" {
		return nil, finding.SignerFailed.New("the signature has an unknown hash").WithHint("check digest-algo in gpg.conf")
	}

	message := []byte("-----BEGIN PGP SIGNED MESSAGE-----\nHash: " + hashNames[signature[hashOffset]] + "\n\n")
	for line := range bytes.Lines(plain) {
		if line[0] == '-' {
			message = append(message, "- "...)
		}
		message = append(message, bytes.TrimSuffix(line, []byte("\n"))...)
		message = append(message, '\n')
	}

	armor, err := armorSignature(packets, text.ClearSignatureComment)

	return append(message, armor...), err
}

// serializing lets several formats ask for the certificate at once. The library changes an entity as it writes it out.
var serializing sync.Mutex

// PublicKey returns the armored certificate, and the fingerprint of the key in it that signs. The certificate is
// empty for a kind of key that only gpg knows.
func (c certificate) PublicKey() (armor []byte, signingKey string, err error) {
	serializing.Lock()
	defer serializing.Unlock()

	var packets bytes.Buffer
	for _, e := range c.entities {
		if describe(e).Identity() == c.Identity() {
			packets.Reset() // of several copies the last counts, as for signing
			err = e.Serialize(&packets)
		}
	}
	if err != nil || packets.Len() == 0 {
		return nil, c.signingKey, err
	}

	armor, err = armored(openpgp.PublicKeyType, nil, packets.Bytes(), true)

	return armor, c.signingKey, err
}
