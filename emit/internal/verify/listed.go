package verify

import (
	"context"
	"crypto/sha256"
	"net/url"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
)

// listedHash is what a manifest states of a file's content.
type listedHash struct {
	manifest   *File
	sum        string
	algorithms []build.Algorithm // that the digest may be of, with the likeliest first
	guessed    string            // the manifest's name for the file, if it lies elsewhere
	isCopy     bool              // the file only repeats the manifest
	isShared   bool              // another project may have added to the file since
	isFromPage bool              // a downloaded record states it, and a later download may have replaced the file
	outcome    outcome
}

type outcome int

const (
	unchecked outcome = iota
	right
	wrong
)

// inspection is a look inside a file.
type inspection struct {
	subject string
	check   func(context.Context) error
}

// ListHash notes that this manifest states a file's digest, by one of the algorithms.
func (f *File) ListHash(file *File, sum string, algorithms ...build.Algorithm) {
	f.list(file, listedHash{sum: sum, algorithms: algorithms})
}

func (f *File) list(file *File, listed listedHash) {
	f.listsHashes = true
	listed.manifest = f
	listed.sum = strings.ToLower(strings.Clone(listed.sum))
	file.hashes = append(file.hashes, &listed)
}

// ListBuilt is [File.ListHash] for each copy of the built file of a name.
func (f *File) ListBuilt(name, sum string, algorithms ...build.Algorithm) {
	f.listsHashes = true
	listed := listedHash{sum: sum, algorithms: algorithms}
	copies, isGuess := f.locate(name)
	if isGuess {
		listed.guessed = strings.Clone(name)
	}
	for _, file := range copies {
		f.list(file, listed)
	}
}

// ListLink is [File.ListBuilt] for the file at the end of a URL, and its SHA-256.
func (f *File) ListLink(link, sum string) {
	link, _, _ = strings.Cut(link, "#")
	link, _, _ = strings.Cut(link, "?")
	name, err := url.PathUnescape(path.Base(link))
	if err != nil || len(sum) != 2*sha256.Size {
		f.Fail("the download %q lacks a valid address or SHA-256", link)
		return
	}
	f.ListBuilt(name, sum, "sha256")
}

// ListLinksBy is for a script or a manifest that travels alone. It calls [File.ListLink] for each match
// of a pattern, whose groups are a link and its SHA-256.
func (f *File) ListLinksBy(pattern *regexp.Regexp) {
	f.MarkNoDetachedSignature()

	data, _ := f.ReadUpTo(MaxJSON)
	for _, m := range pattern.FindAllSubmatch(data, -1) {
		f.ListLink(string(m[1]), string(m[2]))
	}
}

// MarkVerified notes that the format itself has found the file's hash to be the one in a manifest.
func (f *File) MarkVerified(manifest *File, algorithm build.Algorithm) {
	manifest.list(f, listedHash{algorithms: []build.Algorithm{algorithm}, outcome: right})
	f.folder.result.Hashes++
}

// MarkCopy notes that the format has found the file to say just what the original says.
func (f *File) MarkCopy(original *File) {
	f.Role.IsOutput = true
	f.hashes = append(f.hashes, &listedHash{manifest: original, isCopy: true, outcome: right})
}

// RequireListed notes that this manifest names a file, whose hash another manifest must state.
func (f *File) RequireListed(file *File) { file.requiredBy = append(file.requiredBy, f) }

// RequireBuiltListed is [File.RequireListed] for each copy of the built file of a name. It reports
// whether there is any.
func (f *File) RequireBuiltListed(name string) bool {
	copies, _ := f.locate(name)
	for _, file := range copies {
		f.RequireListed(file)
	}
	return len(copies) > 0
}

// Inspect plans a look inside the file, which will run beside others. Of those with one subject,
// and files of the same content, only one runs.
func (f *File) Inspect(subject string, check func(context.Context) error) {
	f.inspections = append(f.inspections, inspection{subject: subject, check: check})
}

func (f *File) hasRightHash() bool {
	return slices.ContainsFunc(f.hashes, func(listed *listedHash) bool { return listed.outcome == right })
}
