package verify

import (
	"bytes"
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
	key sign.Verifier
	// extensions starts with the one that only this scheme uses.
	extensions []string
	starts     []string
}

func (s scheme) recognizes(head []byte) bool {
	return slices.ContainsFunc(s.starts, func(start string) bool { return bytes.HasPrefix(head, []byte(start)) })
}

type signature struct {
	file, name, target string
	key                sign.Verifier
	data               []byte
}

// CheckSignatures checks every signature that there is a key for, and that
// each manifest has one by each key. Either key may be nil.
func (v *Folder) CheckSignatures(ctx context.Context, openPGP, minisign sign.Verifier) {
	var all []*signature
	for _, s := range []scheme{
		{openPGP, []string{sign.OpenPGPExtension, ".sig", ".sign", ".gpg"}, []string{"-----BEGIN PGP SIGNATURE", "\x88", "\x89", "\xc2"}},
		{minisign, []string{sign.MinisignExtension, ".sig"}, []string{"untrusted comment: "}},
	} {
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
		if !slices.Contains(s.extensions, extension) {
			continue
		}
		name := strings.TrimSuffix(path.Base(file), extension)
		if !s.recognizes(v.Head(file)) && (extension != s.extensions[0] || len(v.byName[name]) == 0) {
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
	signed, vouched, unvouched := map[string]bool{}, map[string]bool{}, map[string]bool{}
	for _, each := range found {
		// If the file beside a signature is missing, its target lies elsewhere.
		beside := strings.TrimSuffix(each.file, path.Ext(each.file))
		signed[beside], vouched[each.target] = v.Has(beside), true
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
	for _, file := range slices.Sorted(maps.Keys(v.Manifests)) {
		otherwiseSigned := v.Has(file+sign.OpenPGPExtension) || v.Has(file+sign.MinisignExtension)
		if !signed[file] && (v.Manifests[file] || otherwiseSigned || unvouched[file]) {
			also := ""
			if v.Has(file + ".sig") {
				also = ", and " + path.Base(file) + ".sig is damaged or of another kind"
			}
			v.Fail(file, "it has no signature by %s: %s is missing%s", s.key, path.Base(file)+s.extensions[0], also)
		}
	}
}
