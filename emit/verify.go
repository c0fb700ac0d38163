package emit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"slices"
	"strings"

	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/emit/internal/verify"
	"github.com/relgen/relgen/sign"
)

// VerifyOptions are the flags of "relgen verify".
type VerifyOptions struct {
	Dir  string // default: the working directory
	Dist string // where the built files are, if not in Dir
	// OpenPGPKey is the file of a public key. MinisignKey is a file, or the key.
	OpenPGPKey, MinisignKey string
	// Keys has further public keys, each a file or the key, by the signer's name.
	Keys          map[string][]string
	IgnoreMissing bool
	// Progress, if not nil, is told of the bytes that were hashed.
	Progress func(done, total int64)
}

// Verdict is the result of a verification. Its text comes from untrusted
// files, and may hold control characters.
type Verdict struct {
	OK         bool      `json:"ok"`
	Manifests  []string  `json:"manifests"`
	Hashes     int       `json:"hashes"`     // that were right
	Signatures int       `json:"signatures"` // that were good
	Keys       []string  `json:"keys"`       // empty if signatures were not checked
	Missing    []string  `json:"missing"`
	Failures   []Failure `json:"failures"`
}

// Failure is one thing that is wrong with a file.
type Failure struct {
	File    string `json:"file"`
	Problem string `json:"problem"`
}

// Verify checks the manifests in a folder, the files that they name, and the
// signatures that it has a key for. The error is for a check that could not be
// made at all; what is wrong with the release is in the verdict.
func Verify(ctx context.Context, o VerifyOptions) (*Verdict, error) {
	keys, noKeys := o.publicKeys()
	a, noFolder := verify.Open(cmp.Or(o.Dir, "."), o.Dist)
	if err := errors.Join(noKeys, noFolder); err != nil {
		return nil, err
	}
	a.IgnoreMissing = o.IgnoreMissing
	for _, f := range (formats{}).list() {
		if checker, ok := f.Format.(format.Checker); ok {
			checker.Check(ctx, a)
		}
	}
	a.CheckHashes(ctx, o.Progress)
	a.CheckSignatures(ctx, keys)
	if len(a.Failures) == 0 && a.Hashes == 0 && (len(a.Manifests)+a.Signatures == 0 || len(a.Missing) > 0) {
		problem := "nothing to verify: it holds no hash file or manifest"
		if len(a.Manifests) > 0 {
			problem = "nothing to verify: none of the files that its manifests name is there"
		}
		a.Fail(cmp.Or(o.Dir, "."), "%s", problem)
	}

	v := &Verdict{
		OK:         len(a.Failures) == 0,
		Hashes:     a.Hashes,
		Signatures: a.Signatures,
		Keys:       []string{},
		Failures:   []Failure{},
	}
	v.Manifests = append([]string{}, slices.Sorted(maps.Keys(a.Manifests))...)
	v.Missing = append([]string{}, slices.Compact(slices.Sorted(slices.Values(a.Missing)))...)
	for _, kind := range sign.Kinds() {
		if key := keys[kind.Name]; key != nil {
			v.Keys = append(v.Keys, key.String())
		}
	}
	for _, f := range a.Failures {
		v.Failures = append(v.Failures, Failure(f))
	}
	slices.SortFunc(v.Failures, func(a, b Failure) int {
		return cmp.Or(strings.Compare(a.File, b.File), strings.Compare(a.Problem, b.Problem))
	})
	v.Failures = slices.Compact(v.Failures)
	return v, ctx.Err()
}

// publicKeys returns the verifiers by the signer's name.
func (o VerifyOptions) publicKeys() (map[string]sign.Verifier, error) {
	named := map[string]string{"openpgp": o.OpenPGPKey, "minisign": o.MinisignKey}

	keys := map[string]sign.Verifier{}
	var errs []error
	for _, kind := range sign.Kinds() {
		for _, value := range append([]string{named[kind.Name]}, o.Keys[kind.Name]...) {
			if value == "" {
				continue
			}

			key, err := publicKey("--"+kind.Name+"-key", value, kind.Verifier)
			keys[kind.Name] = key
			errs = append(errs, err)
		}
	}

	return keys, errors.Join(errs...)
}

// publicKey reads a file. A value that names none may be the key itself, so it
// is repeated only if it looks like a path.
func publicKey(flag, value string, open func([]byte) (sign.Verifier, error)) (sign.Verifier, error) {
	key, unread := readKeyFile(value)
	if unread != nil {
		key = []byte(value)
	}

	verifier, err := open(key)
	switch {
	case err == nil:
		return verifier, nil
	case keyText.MatchString(value):
		return nil, fmt.Errorf("%s: %w", flag, err)
	case errors.Is(unread, fs.ErrNotExist):
		return nil, fmt.Errorf("%s: %s is neither a file nor a key", flag, value)
	}

	return nil, fmt.Errorf("%s: %s: %w", flag, value, cmp.Or(unread, err))
}
