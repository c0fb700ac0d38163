package verify

import (
	"context"

	"github.com/relgen/relgen/internal/trust"
	"github.com/relgen/relgen/sign"
)

const maxClearSigned = 16 << 20

// SignedPart returns what counts of a manifest: the signed part if it is
// clear-signed, and else all. It reports why it cannot.
func (f *File) SignedPart(data []byte) ([]byte, bool) {
	if !trust.IsClearSigned(data) {
		return data, true
	}

	if len(data) > maxClearSigned {
		f.Fail("it is clear-signed, and larger than 16 MiB")

		return nil, false
	}

	signed, err := trust.ReadClearSigned(data)
	if err != nil {
		f.Fail("%v", err)

		return nil, false
	}

	f.hasUnsignedText = signed.HasUnsignedText

	s := &signature{kind: signed.Signature.Kind, file: f}
	f.signatures = append(f.signatures, s)
	if keys := f.folder.options.Keys; keys[s.kind] != nil {
		s.checked = true
		s.err = keys.Check(context.Background(), signed.Signature) // the text is in memory, so this does not wait
		s.doubts = sign.Doubts(keys[s.kind], signed.Signature.Data)
	}

	return signed.Text, true
}
