package verify

import (
	"bytes"
	"cmp"
	"io"

	"github.com/ProtonMail/go-crypto/openpgp/clearsign"

	"github.com/relgen/relgen/sign"
)

const (
	clearSignedStart = "-----BEGIN PGP SIGNED MESSAGE-----"
	maxClearSigned   = 16 << 20
	clearSigner      = "openpgp"
)

// IsClearSigned reports whether a text holds a signed part with its signature.
func IsClearSigned(text []byte) bool { return bytes.Contains(text, []byte(clearSignedStart)) }

// SignedPart returns what counts of a manifest: the signed part if it is
// clear-signed, and else all. It reports why it cannot.
func (f *File) SignedPart(data []byte) ([]byte, bool) {
	if !IsClearSigned(data) {
		return data, true
	}

	if len(data) > maxClearSigned {
		f.Fail("it is clear-signed, and larger than 16 MiB")

		return nil, false
	}

	before, _, _ := bytes.Cut(data, []byte(clearSignedStart))
	block, after := clearsign.Decode(data[len(before):])
	if block == nil {
		f.Fail("its signed part is damaged")

		return nil, false
	}

	if len(bytes.TrimSpace(before))+len(bytes.TrimSpace(after)) > 0 {
		f.hasUnsignedText = true
	}

	s := &signature{kind: clearSigner, file: f}
	f.signatures = append(f.signatures, s)
	if key := f.folder.options.Keys[clearSigner]; key != nil {
		packets, err := io.ReadAll(block.ArmoredSignature.Body)
		s.checked = true
		s.err = cmp.Or(err, key.Verify(f.Base(), bytes.NewReader(block.Bytes), packets))
		s.doubts = sign.Doubts(key, packets)
	}

	return block.Bytes, true
}
