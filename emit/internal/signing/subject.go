package signing

import (
	"bytes"
	"cmp"
	"context"
	"encoding/hex"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/work"
	"github.com/relgen/relgen/sign"
)

// Subject is content to sign: an output in memory, or a built file.
type Subject struct {
	Path  string // the signatures' path, less their extension
	Data  []byte
	Built *build.File
	// ClearSigned, if set, is the path of the subject's only signature, which is OpenPGP's and holds Data.
	ClearSigned string
}

// Signature is the signature of one subject by one key.
type Signature struct {
	Path string
	Data []byte
}

// Sign has each key sign each subject. It returns the signatures in that order, subject by subject.
func (k *Keys) Sign(ctx context.Context, subjects []Subject, jobs int, meter *work.Meter) ([]Signature, error) {
	type task struct {
		Subject
		key key
	}
	var tasks []task
	for _, s := range subjects {
		for _, key := range k.wait() {
			if s.ClearSigned != "" && key.Extension != sign.OpenPGPExtension {
				continue
			}

			tasks = append(tasks, task{Subject: s, key: key})
			if s.Built != nil {
				meter.Expect(s.Built.Size)
			}
		}
	}
	return work.Map(ctx, jobs, tasks, func(ctx context.Context, t task) (Signature, error) {
		data, err := t.sign(ctx, meter, t.key)
		if err != nil {
			return Signature{}, t.key.explain(err)
		}
		return Signature{Path: cmp.Or(t.ClearSigned, t.Path+t.key.Extension), Data: data}, nil
	})
}

// Weaknesses returns as notes what verify will warn of in the result of [Keys.Sign]. The first
// signature by each key stands for all of them.
func (k *Keys) Weaknesses(signatures []Signature) (notes []finding.Finding) {
	verifiers := k.Verifiers()
	for _, key := range k.wait() {
		i := slices.IndexFunc(signatures, func(s Signature) bool { return strings.HasSuffix(s.Path, key.Extension) })
		if i < 0 {
			continue
		}

		for _, doubt := range sign.Doubts(verifiers[key.Name], signatures[i].Data) {
			notes = append(notes, *finding.WeakSignature.New("%s: %s", key.signer, doubt).
				WithHint("verify warns of it; check the key, gpg.conf, the clock and SOURCE_DATE_EPOCH").
				AsNote())
		}
	}
	return notes
}

type clearSigner interface {
	ClearSign(ctx context.Context, text []byte) ([]byte, error)
}

// These signers need not read a built file again.
type (
	digestSigner interface {
		SignDigest(ctx context.Context, name string, digest []byte) ([]byte, error)
	}
	fileSigner interface {
		SignFile(ctx context.Context, name, path string) ([]byte, error)
	}
)

func (s Subject) sign(ctx context.Context, meter *work.Meter, k key) ([]byte, error) {
	if signer, ok := k.signer.(clearSigner); ok && s.ClearSigned != "" {
		return signer.ClearSign(ctx, s.Data)
	}

	name := filepath.Base(s.Path)
	if s.Built == nil {
		return k.signer.Sign(ctx, name, bytes.NewReader(s.Data))
	}

	digest, _ := hex.DecodeString(s.Built.Sums[build.Algorithm(k.Prehash)])
	if signer, ok := k.signer.(digestSigner); ok && len(digest) > 0 {
		defer meter.Add(s.Built.Size)

		return signer.SignDigest(ctx, name, digest)
	}

	if signer, ok := k.signer.(fileSigner); ok {
		defer meter.Add(s.Built.Size)

		return signer.SignFile(ctx, name, s.Built.Path)
	}

	file, err := os.Open(s.Built.Path)
	if err != nil {
		return nil, err
	}
	defer file.Close()

	return k.signer.Sign(ctx, name, meter.Reader(ctx, file))
}
