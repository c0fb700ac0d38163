package trust

import (
	"bytes"
	"errors"
	"io"

	"github.com/ProtonMail/go-crypto/openpgp/clearsign"
)

const (
	clearSignedStart = "-----BEGIN PGP SIGNED MESSAGE-----"
	// ClearSigner is the only signer that puts a signature around a text.
	ClearSigner = "openpgp"
)

// ClearSigned is a text with its signature around it.
type ClearSigned struct {
	Signature Signature
	// Text is what the signature covers. Its lines end in CRLF.
	Text []byte
	// HasUnsignedText is set where anything but white space stands before or after the signed part.
	HasUnsignedText bool

	plainText []byte // with the line ends as they were
	damage    error  // of the signature's armor
}

// IsClearSigned reports whether a text holds a signed part with its signature.
func IsClearSigned(text []byte) bool { return bytes.Contains(text, []byte(clearSignedStart)) }

// ReadClearSigned takes a clear-signed text apart. It does not check the signature.
func ReadClearSigned(data []byte) (ClearSigned, error) {
	before, _, _ := bytes.Cut(data, []byte(clearSignedStart))
	block, after := clearsign.Decode(data[len(before):])
	if block == nil {
		return ClearSigned{}, errors.New("its signed part is damaged")
	}

	// A damaged signature leaves the text readable, and fails when it is checked.
	packets, damage := io.ReadAll(block.ArmoredSignature.Body)
	openText := func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(block.Bytes)), damage }

	return ClearSigned{
		Signature:       Signature{Kind: ClearSigner, Data: packets, openSigned: openText},
		Text:            block.Bytes,
		HasUnsignedText: len(bytes.TrimSpace(before))+len(bytes.TrimSpace(after)) > 0,
		plainText:       block.Plaintext,
		damage:          damage,
	}, nil
}
