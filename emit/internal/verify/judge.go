package verify

import (
	"context"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/internal/finding"
)

// Judge takes the steps to a result, once the formats have noted what their manifests state.
func (v *Folder) Judge(ctx context.Context) Result {
	keys := v.options.Keys
	findSignatures(v.Files, keys)
	files := slices.SortedFunc(maps.Values(v.byPath), func(a, b *File) int { return strings.Compare(a.path, b.path) })
	if !v.isWhole() {
		files = bearingOnChosen(files)
	}
	v.result.Hashes += checkContents(ctx, files, v.options.Progress)
	checkSignatures(ctx, files, keys)
	v.result.Signatures = failBadSignatures(files, keys)
	failWrongHashes(files, keys)
	if v.isWhole() {
		requireHashes(files, keys)
		requireSignatures(files, keys)
	}
	warnOfWeakHashes(files, keys)
	v.result.summarize(files, keys)
	return v.result
}

// bearingOnChosen returns the files that the user has named, and the manifests that lead to those.
// It drops the inspections of all but the named ones.
func bearingOnChosen(files []*File) []*File {
	bearing := fileSet{}
	pending := slices.DeleteFunc(slices.Clone(files), func(f *File) bool { return !f.isChosen })
	for ; len(pending) > 0; pending = pending[1:] {
		f := pending[0]
		if bearing[f] {
			continue
		}
		bearing[f] = true
		if !f.isChosen {
			f.inspections = nil
		}
		for _, listed := range f.hashes {
			pending = append(pending, listed.manifest)
		}
	}
	return slices.DeleteFunc(slices.Clone(files), func(f *File) bool { return !bearing[f] })
}

var versioned = regexp.MustCompile(`\d\.\d`)

// failWrongHashes fails each file that has another hash than a manifest states. It spares the file
// where the manifest may be speaking of a namesake.
func failWrongHashes(files []*File, keys Keys) {
	trusted := verified(files, keys, anyHash)
	certain := verified(files, keys, strongHash)
	for _, f := range files {
		for _, listed := range f.hashes {
			if listed.outcome != wrong {
				continue
			}
			amongDownloads := !f.folder.isWhole()
			isSidecar := strings.HasPrefix(listed.manifest.Base(), f.Base()+".")
			switch {
			case (listed.isShared || listed.manifest.isLeftover) && f.hasRightHash(): // a later run wrote it
			case listed.guessed != "" && f.hasRightHash():
				listed.manifest.miss(listed.guessed)
			case amongDownloads && len(keys) > 0 && !trusted[listed.manifest]:
			case amongDownloads && certain[f] && !versioned.MatchString(f.Base()) && !isSidecar:
				const problem = "%s has another hash for this name, and may be of another project or release"
				f.warn(finding.OtherList.New(problem, listed.manifest.Name).
					WithHint("make sure that the list which has its hash is the one you trust"))
			default:
				f.Fail("its %s is not the one in %s", listed.algorithms[0].Title(), listed.manifest.Name)
			}
		}
	}
}

// requireHashes fails the files that a manifest names, and that no hash covers.
func requireHashes(files []*File, keys Keys) {
	for _, f := range files {
		switch {
		case len(f.requiredBy) == 0, f.hasRightHash(), f.problem != "":
		case f.requiredBy[0] == f:
			f.Fail("%s", noHash(keys))
		default:
			f.Fail("%s, though %s names it", noHash(keys), f.requiredBy[0].Name)
		}
	}
}

// noHash is the problem of a file that no chain leads to.
func noHash(keys Keys) string {
	var names []string
	for _, kind := range slices.Sorted(maps.Keys(keys)) {
		names = append(names, keys[kind].String())
	}
	if names == nil {
		return "no hash file here has its hash"
	}
	return "no file signed by " + strings.Join(names, " and ") + " has its hash"
}

func warnOfWeakHashes(files []*File, keys Keys) {
	covered := verified(files, keys, anyHash)
	certain := verified(files, keys, strongHash)
	for _, f := range files {
		if covered[f] && !certain[f] {
			f.warn(finding.WeakHash.New("only MD5 or SHA-1 vouches for the content, and both can be forged").
				WithHint("ask the publisher for SHA-256"))
		}
	}
}
