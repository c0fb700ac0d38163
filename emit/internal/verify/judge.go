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

// mismatch is what it means that a file has another hash than a manifest states.
type mismatch int

const (
	changedContent    mismatch = iota // the file is not what was published
	rewrittenLater                    // the manifest speaks of the file as it was before a later run
	missingNamesake                   // the manifest speaks of a file of this name that is not here
	untrustedList                     // nothing vouches for the manifest, so its word does not count
	otherProjectsList                 // the manifest may be of another project or release
)

// failWrongHashes fails each file that has another hash than a manifest states. It spares the file
// where the manifest may be speaking of a namesake.
func failWrongHashes(files []*File, keys Keys) {
	judge := hashJudge{
		hasKeys: len(keys) > 0,
		trusted: verified(files, keys, anyHash),
		certain: verified(files, keys, strongHash),
	}

	for _, f := range files {
		for _, listed := range f.hashes {
			if listed.outcome == wrong {
				f.reportMismatch(listed, judge.mismatchOf(f, listed))
			}
		}
	}
}

// hashJudge holds what is known of all the files, before any of them fails for a wrong hash.
type hashJudge struct {
	hasKeys bool
	trusted fileSet // a chain leads to these
	certain fileSet // a chain of strong hashes leads to these
}

var versioned = regexp.MustCompile(`\d\.\d`)

// mismatchOf decides what a wrong hash means. Every outcome but changedContent forgives it.
func (j hashJudge) mismatchOf(f *File, listed *listedHash) mismatch {
	// A later run may add to a shared file, or replace what an earlier release has listed.
	mayBeOutdated := listed.isShared || listed.manifest.isLeftover
	if mayBeOutdated && f.hasRightHash() {
		return rewrittenLater
	}

	// A folder of downloads may hold an earlier release's record, and a later release's file of the same name.
	if listed.isFromPage && slices.ContainsFunc(f.hashes, j.mayOverruleRecord) {
		return rewrittenLater
	}

	// The file was only a guess at what the manifest names, and another hash shows that it is sound.
	if listed.guessed != "" && f.hasRightHash() {
		return missingNamesake
	}

	// The excuses below are for a folder of downloads. In a whole release, every list counts.
	if f.folder.isWhole() {
		return changedContent
	}

	// The user has said whose word counts, and no chain leads from those keys to this list.
	if j.hasKeys && !j.trusted[listed.manifest] {
		return untrustedList
	}

	// Many releases have a name such as install.sh, but a sidecar is about this very file.
	isCommonName := !versioned.MatchString(f.Base())
	isSidecar := strings.HasPrefix(listed.manifest.Base(), f.Base()+".")
	if j.certain[f] && isCommonName && !isSidecar {
		return otherProjectsList
	}

	return changedContent
}

// mayOverruleRecord reports whether a hash counts for more than another one in a downloaded record.
func (j hashJudge) mayOverruleRecord(other *listedHash) bool {
	// Whoever has changed a file can change its copy too.
	if other.isCopy {
		return false
	}

	if !other.holds() || !strongHash(other) {
		return false
	}

	return !j.hasKeys || j.certain[other.manifest]
}

// reportMismatch tells the user of a wrong hash. It says nothing for rewrittenLater and untrustedList.
func (f *File) reportMismatch(listed *listedHash, meaning mismatch) {
	switch meaning {
	case changedContent:
		f.Fail("its %s is not the one in %s", listed.algorithms[0].Title(), listed.manifest.Name)
	case missingNamesake:
		listed.manifest.miss(listed.guessed)
	case otherProjectsList:
		const problem = "%s has another hash for this name, and may be of another project or release"
		f.warn(finding.OtherList.New(problem, listed.manifest.Name).
			WithHint("make sure that the list which has its hash is the one you trust"))
	}
}

// requireHashes fails the files that a manifest names, and that no hash covers.
func requireHashes(files []*File, keys Keys) {
	for _, f := range files {
		if !f.lacksRequiredHash() {
			continue
		}

		if manifest := f.requiredBy[0]; manifest == f {
			f.Fail("%s", noHash(keys))
		} else {
			f.Fail("%s, though %s names it", noHash(keys), manifest.Name)
		}
	}
}

// lacksRequiredHash reports whether a manifest demands a hash for the file, and none is right.
// A file that has failed already needs no second failure.
func (f *File) lacksRequiredHash() bool {
	isRequired := len(f.requiredBy) > 0
	hasFailed := f.problem != ""

	return isRequired && !f.hasRightHash() && !hasFailed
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
