// Package sign loads, makes and uses keys for detached signatures; [Kinds] lists
// the signers. Keys are taken as secret stores and editors leave them: armored
// or binary, in base64, or with other line ends and spacing. No error repeats
// any part of a key or passphrase.
//
// Start at kinds.go. Each signer has a file of its name, and one that verifies.
package sign

import (
	"bytes"
	"context"
	"errors"
	"io"
	"time"
)

// The extensions of the signatures that a [Signer] makes.
const (
	OpenPGPExtension  = ".asc"
	MinisignExtension = ".minisig"
)

// Signer makes detached signatures. It is safe for concurrent use.
type Signer interface {
	// Sign streams content, which is published under name, and returns the
	// signature file.
	Sign(ctx context.Context, name string, content io.Reader) ([]byte, error)
	// Identity is what users check a signature against, such as the fingerprint
	// of an OpenPGP key, or a minisign public key in base64.
	Identity() string
	// String names the key for people.
	String() string
}

// Verifier checks detached signatures. It is safe for concurrent use.
type Verifier interface {
	// Verify returns nil if signature is a good one of content under name.
	Verify(name string, content io.Reader, signature []byte) error
	// String names the key for people.
	String() string
}

// Options describe a secret key and how to use it.
type Options struct {
	Key []byte
	// KeyID chooses among OpenPGP keys, by ID, fingerprint or user ID.
	KeyID string
	// Passphrase is called at most once, and only for a protected key. It may
	// be nil, or return nothing if there is none.
	Passphrase func() ([]byte, error)
	// Time is the time of the signatures. Zero means now. OpenPGP raises it to
	// the time from which the key is valid.
	Time time.Time
	// Dir is where a program that signs is run. Empty means the working directory.
	Dir string
}

// Errors of unlocking a key.
var (
	ErrNoPassphrase    = errors.New("the key is protected by a passphrase, and none was given")
	ErrWrongPassphrase = errors.New("the passphrase is wrong")
)

// ErrOtherKey marks a signature that none of a [Verifier]'s keys has made.
var ErrOtherKey = errors.New("not by the given key")

// Doubts says what is weak about a signature, should it be good. The key may be nil.
func Doubts(key Verifier, signature []byte) []string {
	if judge, ok := key.(interface{ doubts([]byte) []string }); ok {
		return judge.doubts(signature)
	}

	return nil
}

const minRSABits = 2048

// doubtTime allows for clocks that differ.
func doubtTime(signed time.Time) []string {
	if time.Until(signed) < time.Hour {
		return nil
	}

	return []string{"the signature is dated in the future, on " + signed.UTC().Format(time.DateOnly)}
}

// TrimPassphrase drops one final line end and nothing else, for a passphrase
// that was stored in a file or a variable.
func TrimPassphrase(text []byte) []byte {
	if line, ok := bytes.CutSuffix(text, []byte("\n")); ok {
		return bytes.TrimSuffix(line, []byte("\r"))
	}
	return text
}

func (o Options) passphrase() ([]byte, error) {
	if o.Passphrase == nil {
		return nil, nil
	}
	return o.Passphrase()
}

// unlock decrypts a key with its passphrase. It also tries the empty one, with
// which some keys are protected.
func (o Options) unlock(decrypt func([]byte) error) error {
	passphrase, err := o.passphrase()
	switch {
	case err != nil:
		return err
	case decrypt(passphrase) == nil:
		return nil
	case len(passphrase) == 0:
		return ErrNoPassphrase
	}

	return ErrWrongPassphrase
}

func (o Options) time() time.Time {
	if o.Time.IsZero() {
		return time.Now()
	}
	return o.Time
}
