package verify

import (
	"context"
	"maps"
	"os"
	"path"
	"slices"
	"strings"

	"github.com/relgen/relgen/internal/parallel"
	"github.com/relgen/relgen/sign"
)

// scheme is a kind of signature, with the key to check it by, if one is given.
type scheme struct {
	sign.Kind
	key sign.Verifier
}

type signature struct {
	file, name, target string
	key                sign.Verifier
	data               []byte
}

// CheckSignatures checks every signature that there is a key for, and that
// each manifest has one by each key. The keys are by the signer's name.
func (v *Folder) CheckSignatures(ctx context.Context, keys map[string]sign.Verifier) {
	var all []*signature
	for _, kind := range sign.Kinds() {
		s := scheme{kind, keys[kind.Name]}
		found := v.findSignatures(s)
		if s.key != nil {
			v.requireSignatures(s, found)
			all = append(all, found...)
		}
	}

	errs := parallel.Errors(ctx, v.Workers, all, (*signature).verify)
	for i, s := range all {
		if errs[i] != nil {
			v.Fail(s.file, "bad signature of %s: %v", v.Name(s.target), errs[i])
		} else {
			v.Signatures++
		}
	}
}

func (s *signature) verify() error {
	content, err := os.Open(s.target)
	if err != nil {
		return err
	}
	defer content.Close()
	return s.key.Verify(s.name, content, s.data)
}

// findSignatures also reports those whose file is missing. A file with the
// scheme's own extension is a signature, however damaged, if it has a file to
// sign; otherwise it may be a public key.
func (v *Folder) findSignatures(s scheme) (found []*signature) {
	for _, file := range v.Files {
		extension := path.Ext(file)
		name := strings.TrimSuffix(path.Base(file), extension)
		ownsName := extension == s.Extension && len(v.byName[name]) > 0
		if !ownsName && !s.IsSignature(extension, v.Head(file)) {
			continue
		}

		if target, ok := v.Locate(file, name); ok {
			if data, ok := v.Read(file); ok {
				found = append(found, &signature{file: file, name: name, target: target, key: s.key, data: data})
			}
		}
	}
	return found
}

func (v *Folder) requireSignatures(s scheme, found []*signature) {
	signed := map[string]bool{}
	vouched := map[string]bool{}
	unvouched := map[string]bool{}
	for _, each := range found {
		// If the file beside a signature is missing, its target lies elsewhere.
		beside := strings.TrimSuffix(each.file, path.Ext(each.file))
		signed[beside] = v.Has(beside)
		vouched[each.target] = true
	}

	for _, e := range v.expectations {
		vouched[e.path] = vouched[e.path] || signed[e.manifest]
	}

	for _, e := range v.expectations {
		unvouched[e.manifest] = unvouched[e.manifest] || !vouched[e.path]
	}

	for _, file := range v.covered {
		if resolved, err := v.contain(v.path(file)); err != nil || !vouched[resolved] {
			v.Fail(file, "no file signed by %s has its hash", s.key)
		}
	}

	kinds := sign.Kinds()
	for _, file := range slices.Sorted(maps.Keys(v.Manifests)) {
		otherwiseSigned := slices.ContainsFunc(kinds, func(kind sign.Kind) bool { return v.Has(file + kind.Extension) })
		if !signed[file] && (v.Manifests[file] || otherwiseSigned || unvouched[file]) {
			also := ""
			if v.Has(file + ".sig") {
				also = ", and " + path.Base(file) + ".sig is damaged or of another kind"
			}
			v.Fail(file, "it has no signature by %s: %s is missing%s", s.key, path.Base(file)+s.Extension, also)
		}
	}
}
