package emit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/emit/internal/verify"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/sign"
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
	// Any one key of a kind will do.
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
	keys, err := o.publicKeys()
	if err != nil {
		return nil, err
	}

	parts, err := o.parts(ctx)
	if err != nil {
		return nil, err
	}

	t := tally{Verdict: &Verdict{}, unchecked: map[string]string{}}
	for _, p := range parts {
		p.Keys = keys
		p.IgnoreMissing = o.IgnoreMissing
		p.Progress = o.Progress

		result, err := p.check(ctx)
		if err != nil {
			return nil, err
		}

		t.add(p, result)
	}

	return t.verdict(o, keys), ctx.Err()
}

// part is a folder to verify, or some files of one.
type part struct {
	verify.Options
	prefix string // of the files' names, as the user has typed it
}

func (p part) check(ctx context.Context) (verify.Result, error) {
	folder, err := verify.Open(p.Options)
	if err != nil {
		return verify.Result{}, err
	}

	for _, f := range (formats{}).list() {
		if checker, ok := f.Format.(format.Checker); ok {
			checker.Check(ctx, folder)
		}
	}

	return folder.Judge(ctx), nil
}

func (o VerifyOptions) parts(ctx context.Context) ([]part, error) {
	if len(o.Files) == 0 {
		dir := cmp.Or(o.Dir, ".")

		return []part{{Options: verify.Options{Dir: dir, Dist: o.Dist, Built: ownFiles(ctx, dir, o.Dist)}}}, nil
	}

	if o.Dir+o.Dist != "" {
		return nil, finding.Usage.New(
			"files are checked by what lies beside them, and no folder can be named with them",
		)
	}

	var all []part
	for _, file := range o.Files {
		if info, err := os.Stat(file); err != nil || !info.Mode().IsRegular() {
			return nil, finding.NoFiles.New("%s: no such file", file).WithHint("name files, or else one folder")
		}

		prefix, name := filepath.Split(file)
		i := slices.IndexFunc(all, func(p part) bool { return p.prefix == prefix })
		if i < 0 {
			i = len(all)
			all = append(all, part{verify.Options{Dir: cmp.Or(prefix, ".")}, prefix})
		}

		all[i].Only = append(all[i].Only, name)
	}

	return all, nil
}

// ownFiles lists the built files as emit would, where the folder is a
// publisher's own: that of --dist, or the dist of a description nearby.
func ownFiles(ctx context.Context, dir, dist string) map[string]string {
	descriptions := []string{defaultDescription, filepath.Join(cmp.Or(dist, dir), "..", defaultDescription)}
	if dist != "" {
		descriptions = append(descriptions, "")
	}

	for _, description := range descriptions {
		// With these values git is not run. Faults in the description are emit's to report.
		options := build.Options{Description: description, Dist: dist, Version: "0", Tag: "0", Date: "2000-01-01"}
		options.Sections = &sections{}

		r, _ := build.Survey(ctx, options)
		if r == nil || !identify([]string{r.Dist}).has(cmp.Or(dist, dir)) {
			continue
		}

		paths := map[string]string{}
		for _, f := range r.Files {
			paths[f.Name] = relativeTo(r.Dist, f.Path)
		}

		return paths
	}

	return nil
}

// publicKeys returns the verifiers by the signer's name.
func (o VerifyOptions) publicKeys() (map[string]sign.Verifier, error) {
	named := map[string]string{"openpgp": o.OpenPGPKey, "minisign": o.MinisignKey}
	keys := map[string]sign.Verifier{}

	var errs []error
	for _, kind := range sign.Kinds() {
		var texts [][]byte
		for _, value := range append([]string{named[kind.Name]}, o.Keys[kind.Name]...) {
			if value == "" {
				continue
			}

			text, err := publicKey(kind, value)
			texts = append(texts, text)
			errs = append(errs, err)
		}

		if len(texts) > 0 {
			keys[kind.Name], _ = verifierOf(kind, texts...) // each has been tried alone
		}
	}

	return keys, errors.Join(errs...)
}

func verifierOf(kind sign.Kind, keys ...[]byte) (sign.Verifier, error) {
	if kind.Verifier == nil {
		return nil, finding.Usage.New("relgen cannot check the signatures of %s", kind.Title)
	}

	return kind.Verifier(keys...)
}

// publicKey reads a file. A value that names none may be the key itself, so it
// is repeated only if it looks like a path.
func publicKey(kind sign.Kind, value string) ([]byte, error) {
	flag := "--" + kind.Name + "-key"

	key, unread := readKeyFile(value)
	if unread != nil {
		key = []byte(value)
	}

	switch _, err := verifierOf(kind, key); {
	case err == nil:
		return key, nil
	case keyText.MatchString(value):
		return nil, fmt.Errorf("%s: %w", flag, err)
	case errors.Is(unread, fs.ErrNotExist):
		return nil, fmt.Errorf("%s: %s is neither a file nor a key", flag, value)
	default:
		return nil, fmt.Errorf("%s: %s: %w", flag, value, cmp.Or(unread, err))
	}
}
