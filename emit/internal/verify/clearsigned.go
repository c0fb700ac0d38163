package verify

import (
	"bytes"
	"cmp"
	"io"
	"path"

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
// clear-signed, and else all. It records why it cannot.
func (v *Folder) SignedPart(file string, data []byte) ([]byte, bool) {
	if !IsClearSigned(data) {
		return data, true
	}

	if len(data) > maxClearSigned {
		v.Fail(file, "it is clear-signed, and larger than 16 MiB")

		return nil, false
	}

	before, _, _ := bytes.Cut(data, []byte(clearSignedStart))
	block, after := clearsign.Decode(data[len(before):])
	if block == nil {
		v.Fail(file, "its signed part is damaged")

		return nil, false
	}

	if len(bytes.TrimSpace(before))+len(bytes.TrimSpace(after)) > 0 {
		v.partial[v.path(file)] = true
	}

	s := &signature{kind: clearSigner, file: v.path(file), target: v.path(file)}
	v.signatures = append(v.signatures, s)
	if key := v.options.Keys[clearSigner]; key != nil {
		packets, err := io.ReadAll(block.ArmoredSignature.Body)
		s.checked = true
		s.err = cmp.Or(err, key.Verify(path.Base(file), bytes.NewReader(block.Bytes), packets))
		s.doubts = sign.Doubts(key, packets)
	}

	return block.Bytes, true
}
