package verify

import (
	"fmt"
	"strings"

	"github.com/relgen/relgen/internal/finding"
)

const (
	maxFailures = 100
	maxProblem  = 1000 // bytes
)

// Result is what a verification found. Files go by their names.
type Result struct {
	Manifests, Verified, Uncovered, Missing []string

	Failures        []Failure // the first ones
	OmittedFailures int       // the number of the others
	Findings        []finding.Finding

	Built      int // the verified files that are no manifests
	Hashes     int // compared and right
	Signatures int // checked and good
	// Unchecked has, by the signer's name, a file whose signature there was no key for.
	Unchecked map[string]string
}

// Failure is one thing that is wrong.
type Failure struct{ File, Problem string }

// fail adds a failure, or beyond the first hundred only counts it.
func (r *Result) fail(name, format string, args ...any) {
	if len(r.Failures) == maxFailures {
		r.OmittedFailures++
		return
	}
	r.Failures = append(r.Failures, Failure{File: shorten(name), Problem: shorten(fmt.Sprintf(format, args...))})
}

func shorten(text string) string {
	if len(text) <= maxProblem {
		return strings.Clone(text)
	}

	return strings.ToValidUTF8(text[:maxProblem], "") + "..."
}

// summarize says of each file whether it was verified.
func (r *Result) summarize(files []*File, keys Keys) {
	covered := verified(files, keys, anyHash)
	refused := refusedSignatures(files)
	for _, f := range files {
		if f.Role.IsManifest || f.Role.HasNoDetachedSignature {
			r.Manifests = append(r.Manifests, f.Name)
		}
		if !f.isSubject() {
			continue
		}
		if f.hasUnsignedText {
			f.warn(finding.UnsignedText.New("it has text outside its signed part, which was not read").
				WithHint("do not check by it with a tool that reads all of it, such as sha256sum"))
		}
		// Some files only serve to check others, so the verdict does not list them: the signatures
		// that no key has refused, and without keys the lists of hashes.
		onlyChecksOthers := (f.isSignature && !refused[f]) || (len(keys) == 0 && f.listsHashes)
		switch {
		case covered[f] && !f.hasUnsignedText && !f.isSignature:
			r.Verified = append(r.Verified, f.Name)
			if f.isPayload() {
				r.Built++
			}
		case !onlyChecksOthers || f.hasUnsignedText || f.problem != "":
			r.Uncovered = append(r.Uncovered, f.Name)
			r.explain(f, keys)
		}
	}
	r.Unchecked = uncheckedSignatures(files)
}

// isSubject reports whether the verdict has a word on the file. One with a listed hash may lie in a
// folder that was not searched.
func (f *File) isSubject() bool {
	if f.folder.isWhole() {
		return f.isListed || f.HasListedHash()
	}
	return f.isChosen
}

// isPayload reports whether a file is one that users are after, and not only a manifest. An output
// that the user has named, such as install.sh, is one unless it is a list of hashes.
func (f *File) isPayload() bool {
	if f.isChosen {
		return f.Role.IsOutput || !f.listsHashes
	}
	isPackage := f.Role.HasNoDetachedSignature && !f.listsHashes
	isBuilt := !f.Role.IsManifest && !f.Role.IsOutput && !f.isOnlyRecorded
	return isPackage || isBuilt
}

// explain says why a file that the user has named is not verified.
func (r *Result) explain(f *File, keys Keys) {
	if !f.isChosen {
		return
	}

	if f.problem != "" {
		r.fail(f.Name, "%s", f.problem)
		return
	}

	if f.hasUnsignedText {
		return // a warning has said so
	}

	r.fail(f.Name, "%s", noHash(keys))
	for _, listed := range f.hashes {
		if manifest := listed.manifest; manifest.problem != "" {
			r.fail(manifest.Name, "%s", manifest.problem)
		}
	}
}
