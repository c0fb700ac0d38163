package verify

import (
	"cmp"
	"context"
	"errors"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/trust"
	"github.com/relgen/relgen/internal/work"
	"github.com/relgen/relgen/sign"
)

// signature is one signature of a file.
type signature struct {
	kind    string // the signer's name
	file    *File  // that holds the signature; a clear-signed file holds its own
	name    string // of the signed file, as published
	checked bool
	err     error
	doubts  []string
}

func (s *signature) isGood() bool { return s.checked && s.err == nil }

func (f *File) isSignedBy(kind string) bool {
	return slices.ContainsFunc(f.signatures, func(s *signature) bool { return s.kind == kind && s.isGood() })
}

// keyID is the part of a name such as SHA256SUMS.72D7468F.sig that says who signed.
var keyID = regexp.MustCompile(`\.(0x)?[0-9A-Fa-f]{8,64}$`)

// findSignatures adds each detached signature to the file that it signs, and reports those whose
// file is missing. A damaged signature counts only if there is a key for its kind.
func findSignatures(files []*File, keys Keys) {
	kinds := sign.Kinds()
	for _, f := range files {
		for _, kind := range kinds {
			name, isSound := signedName(f, kind)
			f.isSignature = f.isSignature || isSound
			if name == "" || (!isSound && keys[kind.Name] == nil) {
				continue
			}
			targets, _ := f.locate(name)
			for _, target := range targets {
				target.signatures = append(target.signatures, &signature{kind: kind.Name, file: f, name: name})
			}
		}
	}
}

// signedName returns the name of the file that a detached signature signs, or "" if f is none of the
// kind. A file with the kind's own extension is one, however damaged, if it has a file to sign.
// Otherwise it may be a public key.
func signedName(f *File, kind sign.Kind) (name string, isSound bool) {
	extension := path.Ext(f.Name)
	if strings.HasSuffix(f.Name, kind.Extension) {
		extension = kind.Extension
	}
	if !kind.MayBeSignature(extension) {
		return "", false
	}
	head := f.Head()
	isSound = kind.IsSignature(extension, head)
	name = strings.TrimSuffix(f.Base(), extension)
	hasTarget := len(f.folder.byName[name]) > 0
	switch {
	case kind.Verifier == nil && !hasTarget:
		return "", false // it may as well be an attestation
	case isSound && !hasTarget && f.Finds(keyID.ReplaceAllString(name, "")):
		return keyID.ReplaceAllString(name, ""), true
	case isSound, hasTarget && extension == kind.Extension && !trust.IsClearSigned(head):
		return name, isSound
	}
	return "", false
}

// checkSignatures checks the detached ones that there is a key for.
func checkSignatures(ctx context.Context, files []*File, keys Keys) {
	type task struct {
		*signature
		target *File
	}
	var tasks []task
	for _, f := range files {
		for _, s := range f.signatures {
			if !s.checked && keys[s.kind] != nil {
				tasks = append(tasks, task{signature: s, target: f})
			}
		}
	}
	errs := work.Errors(ctx, 0, tasks, func(t task) error { return t.checkDetached(ctx, keys, t.target) })
	for i, err := range errs {
		tasks[i].checked = true
		tasks[i].err = err
	}
}

func (s *signature) checkDetached(ctx context.Context, keys Keys, target *File) error {
	data, err := s.file.read(trust.MaxSignature)
	if err != nil {
		return err
	}

	s.doubts = sign.Doubts(keys[s.kind], data)

	return keys.Check(ctx, trust.Detached(s.kind, data, trust.SignedFile{Name: s.name, Path: target.path}))
}

// standing is how a signature counts towards the verdict.
type standing int

const (
	badSignature      standing = iota // it fails the verification
	goodSignature                     // a key of the user's has made it, for this content
	signatureUnasked                  // the user gave no key of its kind
	signatureOfOthers                 // it is by another key, and the file does not depend on it
)

// standingOf decides how one of a file's signatures counts.
func (f *File) standingOf(s *signature, keys Keys) standing {
	if keys[s.kind] == nil {
		return signatureUnasked
	}

	if s.isGood() {
		return goodSignature
	}

	// Several people may sign one file, and a good signature is enough.
	isByOtherKey := errors.Is(s.err, sign.ErrOtherKey)
	if isByOtherKey && f.isSignedBy(s.kind) {
		return signatureOfOthers
	}

	// A file that the user has named fails later, unless a signed list covers it.
	if isByOtherKey && f.isChosen {
		return signatureOfOthers
	}

	return badSignature
}

// failBadSignatures fails the bad signatures, and returns the number of good ones. It passes over the rest.
func failBadSignatures(files []*File, keys Keys) (good int) {
	for _, f := range files {
		for _, s := range f.signatures {
			switch f.standingOf(s, keys) {
			case goodSignature:
				good++
				s.warnOfDoubts()
			case badSignature:
				f.failSignature(s)
			}
		}
	}
	return good
}

func (s *signature) warnOfDoubts() {
	for _, doubt := range s.doubts {
		s.file.warn(finding.WeakSignature.New("%s", doubt).WithHint("ask the publisher for a sound signature"))
	}
}

// failSignature reports a bad signature of the file. In a whole release the failure is the signature's,
// and among downloads it is the signed file's.
func (f *File) failSignature(s *signature) {
	if !f.folder.isWhole() {
		f.Fail("bad signature in %s: %v", s.file.Name, s.err)
		return
	}

	s.file.Fail("bad signature of %s: %v", f.Name, s.err)
	f.problem = cmp.Or(f.problem, "its signature is bad")
}

// requireSignatures fails the manifests that lack a signature of a kind that there is a key for.
func requireSignatures(files []*File, keys Keys) {
	for _, kind := range sign.Kinds() {
		if keys[kind.Name] == nil {
			continue
		}
		needed := neededManifests(files, kind.Name)
		for _, f := range files {
			hasOne := slices.ContainsFunc(f.signatures, func(s *signature) bool { return s.kind == kind.Name })
			if hasOne || (!f.Role.NeedsSignature && !needed[f]) {
				continue
			}
			problem := f.Base() + kind.Extension + " is missing"
			if f.Neighbor(f.Base() + ".sig").Exists() {
				problem += ", and " + f.Base() + ".sig is damaged or of another kind"
			}
			f.Fail("it has no signature by %s: %s", keys[kind.Name], problem)
		}
		requireRecord(files, kind, keys)
	}
}

// neededManifests returns those that list a file which no signature of the kind covers yet.
func neededManifests(files []*File, kind string) fileSet {
	covered := follow(files, func(f *File) bool { return f.isSignedBy(kind) }, anyHash)
	needed := fileSet{}
	for _, f := range files {
		if covered[f] || f.isSignature || f.problem != "" { // Maven publishes the hashes of signatures
			continue
		}
		for _, listed := range f.hashes {
			needed[listed.manifest] = listed.manifest.Role.mayBeSignedBy(kind)
		}
	}
	return needed
}

// mayBeSignedBy reports whether a file is a manifest that can have a signature of the kind.
func (r Role) mayBeSignedBy(kind string) bool {
	return r.IsManifest && !r.IsSignedThroughOther && !r.isOnlyForOtherSigner(kind)
}

func (r Role) isOnlyForOtherSigner(kind string) bool {
	return r.OnlySigner != "" && r.OnlySigner != kind
}

// requireRecord fails the built files that no chain of a kind leads to, and whose manifest is never signed by
// that kind. The release's record would cover them.
func requireRecord(files []*File, kind sign.Kind, keys Keys) {
	covered := follow(files, func(f *File) bool { return f.isSignedBy(kind.Name) }, anyHash)
	isForOtherSigner := func(listed *listedHash) bool { return listed.manifest.Role.isOnlyForOtherSigner(kind.Name) }

	for _, f := range files {
		if covered[f] || f.problem != "" || !f.isPayload() {
			continue
		}

		if slices.ContainsFunc(f.hashes, isForOtherSigner) {
			const remedy = "download the release's record too, as NAME-VERSION.json with its"
			f.Fail("no file signed by %s has its hash; %s %s", keys[kind.Name], remedy, kind.Extension)
		}
	}
}

// refusedSignatures returns the files of the signatures that a key has refused.
func refusedSignatures(files []*File) fileSet {
	refused := fileSet{}
	for _, f := range files {
		for _, s := range f.signatures {
			refused[s.file] = refused[s.file] || s.err != nil
		}
	}
	return refused
}

// uncheckedSignatures returns a signed file for each kind of signature that there is no key for.
func uncheckedSignatures(files []*File) map[string]string {
	examples := map[string]string{}
	for _, f := range files {
		for _, s := range f.signatures {
			if !s.checked && (examples[s.kind] == "" || f.Name < examples[s.kind]) {
				examples[s.kind] = f.Name
			}
		}
	}
	return examples
}
