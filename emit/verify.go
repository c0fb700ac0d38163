package emit

import (
	"context"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/verify"
)

// VerifyOptions are the flags of "relgen verify".
type VerifyOptions struct {
	Dir  string // default: the working directory
	Dist string // where the built files are, if not in Dir
	// Files, if any, are checked by what lies beside them, in place of Dir.
	Files []string

	// OpenPGPKey is the file of a public key. MinisignKey is a file, or the key.
	OpenPGPKey, MinisignKey string
	// Keys has further public keys, each a file or the key, by the signer's name.
	// Any one key of a kind will do. An empty key or an unknown signer is an error.
	Keys map[string][]string

	IgnoreMissing bool
	// Progress, if not nil, is told of the bytes that were hashed.
	Progress func(done, total int64)
}

// Verdict is the result of a verification. Its text comes from untrusted
// files, and may hold control characters.
type Verdict struct {
	OK         bool     `json:"ok"`
	Manifests  []string `json:"manifests"`
	Hashes     int      `json:"hashes"`     // that were right
	Signatures int      `json:"signatures"` // that were good
	Keys       []string `json:"keys"`       // empty if signatures were not checked
	// Verified and Uncovered are the files whose content was and was not vouched
	// for. Signatures are in neither, nor without keys the lists of hashes.
	Verified  []string `json:"verified"`
	Uncovered []string `json:"uncovered"`
	Missing   []string `json:"missing"`
	// Failures are at most the first hundred of a folder, and then one that counts the others.
	Failures []Failure       `json:"failures"`
	Findings []build.Finding `json:"findings"` // the warnings and notes
}

// Failure is one thing that is wrong with a file.
type Failure struct {
	File    string `json:"file"`
	Problem string `json:"problem"`
}

// Verify checks a folder, or single files. A file is verified if a manifest has
// its hash, and for each kind of key given, a good signature covers that hash.
// The error is for a check that could not be made at all; what is wrong with the
// release is in the verdict.
func Verify(ctx context.Context, o VerifyOptions) (*Verdict, error) {
	request := verify.Request{
		Dir:           o.Dir,
		Dist:          o.Dist,
		Files:         o.Files,
		Keys:          o.keysBySigner(),
		IgnoreMissing: o.IgnoreMissing,
		Progress:      o.Progress,
		Description:   defaultDescription,
	}
	for _, entry := range (formats{}).list() {
		if checker, ok := entry.Format.(verify.Checker); ok {
			request.Checkers = append(request.Checkers, checker)
		}
	}
	found, err := verify.Run(ctx, request)
	if found == nil {
		return nil, err
	}
	verdict := &Verdict{
		OK:         len(found.Failures) == 0,
		Manifests:  found.Manifests,
		Hashes:     found.Hashes,
		Signatures: found.Signatures,
		Keys:       found.Keys,
		Verified:   found.Verified,
		Uncovered:  found.Uncovered,
		Missing:    found.Missing,
		Failures:   []Failure{},
		Findings:   found.Findings,
	}
	for _, failure := range found.Failures {
		verdict.Failures = append(verdict.Failures, Failure(failure))
	}
	return verdict, err
}

// keysBySigner joins Keys with the two fields for single keys.
func (o VerifyOptions) keysBySigner() map[string][]string {
	keys := map[string][]string{}
	for signer, key := range map[string]string{"openpgp": o.OpenPGPKey, "minisign": o.MinisignKey} {
		if key != "" {
			keys[signer] = []string{key}
		}
	}
	for signer, more := range o.Keys {
		keys[signer] = append(keys[signer], more...)
	}
	return keys
}
