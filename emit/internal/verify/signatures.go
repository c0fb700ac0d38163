package verify

import (
	"context"
	"errors"
	"maps"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/parallel"
	"github.com/relgen/relgen/internal/progress"
	"github.com/relgen/relgen/sign"
)

// signature is a signature of one file. Both go by their paths, which are the
// same for a clear-signed file.
type signature struct {
	kind         string // the signer's name
	file, target string
	name         string // of the target, as published

	checked bool
	err     error
	doubts  []string
}

func (s *signature) isGood() bool { return s.checked && s.err == nil }

// maxSignature is far more than any has.
const maxSignature = 1 << 20

// keyID is the part of a name such as SHA256SUMS.72D7468F.sig that says who signed.
var keyID = regexp.MustCompile(`\.(0x)?[0-9A-Fa-f]{8,64}$`)

// findSignatures also reports those whose file is missing. It returns all that
// are signatures by their content.
func (v *Folder) findSignatures() map[string]bool {
	found := map[string]bool{}
	for _, file := range v.Files {
		for _, kind := range sign.Kinds() {
			name, isSound := v.signedName(kind, file)
			if name == "" {
				continue
			}

			found[v.path(file)] = found[v.path(file)] || isSound
			if isSound || v.options.Keys[kind.Name] != nil {
				v.addSignature(kind, file, name)
			}
		}
	}

	return found
}

// signedName returns "" for what is no detached signature of the kind. A file
// with the kind's own extension is one, however damaged, if it has a file to
// sign; otherwise it may be a public key.
func (v *Folder) signedName(kind sign.Kind, file string) (name string, isSound bool) {
	extension := path.Ext(file)
	if strings.HasSuffix(file, kind.Extension) {
		extension = kind.Extension
	}

	if !kind.MayBeSignature(extension) {
		return "", false
	}

	head := v.Head(file)
	isSound = kind.IsSignature(extension, head)
	name = strings.TrimSuffix(path.Base(file), extension)
	hasTarget := len(v.byName[name]) > 0

	switch {
	case kind.Verifier == nil && !hasTarget:
		return "", false // it may as well be an attestation
	case isSound && !hasTarget && v.Finds(file, keyID.ReplaceAllString(name, "")):
		return keyID.ReplaceAllString(name, ""), true
	case isSound, hasTarget && extension == kind.Extension && !IsClearSigned(head):
		return name, isSound
	}

	return "", false
}

func (v *Folder) addSignature(kind sign.Kind, file, name string) {
	targets, _ := v.locate(file, name)
	for _, target := range targets {
		found := &signature{kind: kind.Name, file: v.path(file), target: target, name: name}
		v.signatures = append(v.signatures, found)
	}
}

// checkSignatures checks the detached ones that there is a key for.
func (v *Folder) checkSignatures(ctx context.Context) {
	pending := slices.DeleteFunc(slices.Clone(v.signatures), func(s *signature) bool {
		return s.checked || v.options.Keys[s.kind] == nil
	})

	for i, err := range parallel.Errors(ctx, 0, pending, func(s *signature) error { return v.checkDetached(ctx, s) }) {
		pending[i].checked = true
		pending[i].err = err
	}
}

func (v *Folder) checkDetached(ctx context.Context, s *signature) error {
	data, err := v.read(s.file, maxSignature)
	if err != nil {
		return err
	}

	content, err := os.Open(s.target)
	if err != nil {
		return err
	}
	defer content.Close()

	key := v.options.Keys[s.kind]
	s.doubts = sign.Doubts(key, data)

	return key.Verify(s.name, progress.Stoppable(ctx, content), data)
}

// signedBy returns the files that have a good signature of a kind.
func (v *Folder) signedBy(kind string) map[string]bool {
	signed := map[string]bool{}
	for _, s := range v.signatures {
		if s.kind == kind && s.isGood() {
			signed[s.target] = true
		}
	}

	return signed
}

// judgeSignatures fails the bad ones. Another key's is passed over beside a
// good one, as where several people sign, and beside a file that the user has named.
func (v *Folder) judgeSignatures(kind string) {
	signed := v.signedBy(kind)
	for _, s := range v.signatures {
		isForeign := errors.Is(s.err, sign.ErrOtherKey)

		switch {
		case s.kind != kind, isForeign && (signed[s.target] || v.chosen[s.target]):
		case s.isGood():
			v.result.Signatures++
			v.doubt(s)
		case v.chosen == nil:
			v.Fail(s.file, "bad signature of %s: %v", v.name(s.target), s.err)
			v.distrust(s.target, "its signature is bad")
		default:
			v.Fail(s.target, "bad signature in %s: %v", v.name(s.file), s.err)
		}
	}
}

func (v *Folder) doubt(s *signature) {
	for _, doubt := range s.doubts {
		v.warn(finding.WeakSignature.New("%s", doubt).WithHint("ask the publisher for a sound signature"), s.file)
	}
}

// requireSignatures fails the manifests that should have a signature of the kind, and have none.
func (v *Folder) requireSignatures(kind sign.Kind, covered map[string]bool) {
	required := maps.Clone(v.manifests)
	for _, c := range v.claims {
		if _, isManifest := required[c.manifest]; isManifest && !covered[c.file] && v.problems[c.file] == "" {
			required[c.manifest] = true
		}
	}

	for _, s := range v.signatures {
		if s.kind == kind.Name {
			delete(required, s.target)
		}
	}

	for _, file := range slices.Sorted(maps.Keys(required)) {
		if !required[file] {
			continue
		}

		name := filepath.Base(file)
		problem := name + kind.Extension + " is missing"
		if v.Has(file + ".sig") {
			problem += ", and " + name + ".sig is damaged or of another kind"
		}

		v.Fail(file, "it has no signature by %s: %s", v.options.Keys[kind.Name], problem)
	}
}

// uncheckedSignatures returns a file for each kind of signature that there is no key for.
func (v *Folder) uncheckedSignatures() map[string]string {
	examples := map[string]string{}
	for _, s := range v.signatures {
		if !s.checked && (examples[s.kind] == "" || v.name(s.target) < examples[s.kind]) {
			examples[s.kind] = v.name(s.target)
		}
	}

	return examples
}
