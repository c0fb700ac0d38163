package emit

import (
	"bytes"
	"context"
	"encoding/hex"
	"os"
	"path/filepath"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/internal/progress"
)

// subject is content to sign: an output in memory, or a built file.
type subject struct {
	path  string // the signatures' path, less their extension
	data  []byte
	built *build.File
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

func (s subject) sign(ctx context.Context, meter *progress.Meter, k key) ([]byte, error) {
	name := filepath.Base(s.path)
	if s.built == nil {
		return k.signer.Sign(ctx, name, bytes.NewReader(s.data))
	}

	digest, _ := hex.DecodeString(s.built.Sums[build.Algorithm(k.Prehash)])
	if signer, ok := k.signer.(digestSigner); ok && len(digest) > 0 {
		defer meter.Add(s.built.Size)

		return signer.SignDigest(ctx, name, digest)
	}

	if signer, ok := k.signer.(fileSigner); ok {
		defer meter.Add(s.built.Size)

		return signer.SignFile(ctx, name, s.built.Path)
	}

	file, err := os.Open(s.built.Path)
	if err != nil {
		return nil, err
	}
	defer file.Close()

	return k.signer.Sign(ctx, name, meter.Reader(ctx, file))
}
