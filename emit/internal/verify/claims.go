package verify

import (
	"context"
	"crypto/sha256"
	"maps"
	"net/url"
	"path"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
)

// claim is a manifest's word on a file's content. Both go by their paths.
type claim struct {
	manifest, file string
	sum            string
	algorithms     []build.Algorithm // that the digest may be of, with the likeliest first
	guessed        string            // the manifest's name for the file, if it lies elsewhere
	isCopy         bool              // the file only repeats the manifest

	outcome outcome
}

type outcome int

const (
	unchecked outcome = iota
	right
	wrong
)

// mention is a file that a manifest names without a hash.
type mention struct{ manifest, file string }

// inspection is a look inside a file.
type inspection struct {
	file, subject string
	check         func(context.Context) error
}

// Manifest records that a file is a manifest. One that need not be signed is
// still refused if nothing signed covers what it names.
func (v *Folder) Manifest(file string, signed bool) {
	v.manifests[v.path(file)] = v.manifests[v.path(file)] || signed
}

// IsManifest reports whether a file is known as a manifest.
func (v *Folder) IsManifest(file string) bool {
	_, known := v.manifests[v.path(file)]

	return known
}

// Output records that a file is no built one, and has no signature of its own.
func (v *Folder) Output(file string) { v.outputs[v.path(file)] = true }

// Unsigned records a manifest or a package that goes where no signature can lie beside it.
func (v *Folder) Unsigned(file string) {
	v.Output(file)
	v.unsigned[v.path(file)] = true
}

// IsOutput reports whether a format has taken a file for its own.
func (v *Folder) IsOutput(file string) bool { return v.outputs[v.path(file)] }

// Expect records that a file has a digest, by one of the algorithms.
func (v *Folder) Expect(manifest, file, sum string, algorithms ...build.Algorithm) {
	v.lists[v.path(manifest)] = true
	v.claims = append(v.claims, &claim{
		manifest:   v.path(manifest),
		file:       v.path(file),
		sum:        strings.ToLower(strings.Clone(sum)),
		algorithms: algorithms,
	})
}

// ExpectBuilt is [Folder.Expect] for each copy of the built file of a name.
func (v *Folder) ExpectBuilt(manifest, name, sum string, algorithms ...build.Algorithm) {
	v.lists[v.path(manifest)] = true

	copies, isGuess := v.locate(manifest, name)
	for _, file := range copies {
		v.Expect(manifest, file, sum, algorithms...)
		if isGuess {
			v.claims[len(v.claims)-1].guessed = strings.Clone(name)
		}
	}
}

// ExpectLink is [Folder.ExpectBuilt] for the file at the end of a URL, and its SHA-256.
func (v *Folder) ExpectLink(manifest, link, sum string) {
	link, _, _ = strings.Cut(link, "#")

	name, err := url.PathUnescape(path.Base(link))
	if err != nil || len(sum) != 2*sha256.Size {
		v.Fail(manifest, "the download %q lacks a valid address or SHA-256", link)

		return
	}

	v.ExpectBuilt(manifest, name, sum, "sha256")
}

// Claimed returns the files that have an expected digest so far, as in Files.
func (v *Folder) Claimed() map[string]bool {
	all := map[string]bool{}
	for _, c := range v.claims {
		all[v.name(c.file)] = true
	}

	return all
}

// Vouch records that the format itself has found a file's hash to be the one in the manifest.
func (v *Folder) Vouch(manifest, file string, algorithm build.Algorithm) {
	v.Expect(manifest, file, "", algorithm)
	v.claims[len(v.claims)-1].outcome = right
	v.result.Hashes++
}

// Copy records that the format has found a file to say just what the original says.
func (v *Folder) Copy(original, file string) {
	v.Output(file)
	v.claims = append(v.claims, &claim{manifest: v.path(original), file: v.path(file), isCopy: true, outcome: right})
}

// Mention records that some other manifest must have a file's hash.
func (v *Folder) Mention(manifest, file string) {
	v.mentions = append(v.mentions, mention{v.path(manifest), v.path(file)})
}

// MentionBuilt is [Folder.Mention] for each copy of the built file of a name. It reports whether there is any.
func (v *Folder) MentionBuilt(manifest, name string) bool {
	copies, _ := v.locate(manifest, name)
	for _, file := range copies {
		v.Mention(manifest, file)
	}

	return len(copies) > 0
}

// Inspect records a look inside a file, which will run beside others. Of those
// with one subject, and files of the same content, only one runs.
func (v *Folder) Inspect(file, subject string, check func(context.Context) error) {
	v.inspections = append(v.inspections, inspection{v.path(file), subject, check})
}

// narrow drops all that does not bear on the files that the user has named.
func (v *Folder) narrow() {
	if v.chosen == nil {
		return
	}

	matters := maps.Clone(v.chosen)
	for size := 0; size < len(matters); {
		size = len(matters)
		for _, c := range v.claims {
			if matters[c.file] {
				matters[c.manifest] = true
			}
		}
	}

	v.claims = slices.DeleteFunc(v.claims, func(c *claim) bool { return !matters[c.file] })
	v.inspections = slices.DeleteFunc(v.inspections, func(i inspection) bool { return !v.chosen[i.file] })
	v.signatures = slices.DeleteFunc(v.signatures, func(s *signature) bool { return !matters[s.target] })
	v.mentions = nil
	maps.DeleteFunc(v.manifests, func(file string, _ bool) bool { return !matters[file] })
	maps.DeleteFunc(v.unsigned, func(file string, _ bool) bool { return !matters[file] })
	maps.DeleteFunc(v.problems, func(file, _ string) bool { return !matters[file] })
	maps.DeleteFunc(v.partial, func(file string, _ bool) bool { return !matters[file] })
}
