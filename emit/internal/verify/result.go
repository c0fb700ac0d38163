package verify

import (
	"cmp"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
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

	Failures []Failure // the first ones
	Further  int       // the number of the others
	Warnings []finding.Finding

	Built      int // the verified files that are no manifests
	Hashes     int // compared and right
	Signatures int // checked and good
	// Unchecked has, by the signer's name, a file whose signature there was no key for.
	Unchecked map[string]string
}

// Failure is one thing that is wrong.
type Failure struct{ File, Problem string }

// Fail records a problem with a file, which then vouches for nothing.
func (v *Folder) Fail(file, format string, args ...any) {
	file = v.path(file)
	if v.problems[file] == "" {
		v.distrust(file, fmt.Sprintf(format, args...))
	}

	if v.chosen == nil {
		v.report(file, format, args...)
	}
}

func (v *Folder) distrust(file, problem string) {
	v.problems[file] = cmp.Or(v.problems[file], shorten(problem))
}

// report takes a path, or the name of a file that is not there.
func (v *Folder) report(file, format string, args ...any) {
	if len(v.result.Failures) == maxFailures {
		v.result.Further++

		return
	}

	if filepath.IsAbs(file) {
		file = v.name(file)
	}

	v.result.Failures = append(v.result.Failures, Failure{shorten(file), shorten(fmt.Sprintf(format, args...))})
}

func shorten(text string) string {
	if len(text) <= maxProblem {
		return strings.Clone(text)
	}

	return strings.ToValidUTF8(text[:maxProblem], "") + "..."
}

func (v *Folder) warn(f *finding.Finding, file string) {
	v.result.Warnings = append(v.result.Warnings, *f.For(v.name(file)))
}

// sortFiles says of each file whether it was verified. What only serves to check others is in neither list.
func (v *Folder) sortFiles(verified, signatures map[string]bool) {
	aids := v.aids(signatures)
	for _, file := range v.subjects() {
		if v.partial[file] {
			v.warn(finding.UnsignedText.New("it has text outside its signed part, which was not read").
				WithHint("do not check by it with a tool that reads all of it, such as sha256sum"), file)
		}

		switch {
		case verified[file] && !v.partial[file] && !signatures[file]:
			v.result.Verified = append(v.result.Verified, v.name(file))
			if v.isBuilt(file) {
				v.result.Built++
			}
		case !aids[file] || v.partial[file] || v.problems[file] != "":
			v.result.Uncovered = append(v.result.Uncovered, v.name(file))
			v.explain(file)
		}
	}

	for _, manifests := range []map[string]bool{v.manifests, v.unsigned} {
		for file := range manifests {
			v.result.Manifests = append(v.result.Manifests, v.name(file))
		}
	}

	v.result.Unchecked = v.uncheckedSignatures()
}

// subjects are the files to give a word on.
func (v *Folder) subjects() []string {
	all := slices.Collect(maps.Keys(v.chosen))
	if v.chosen == nil {
		all = slices.Clone(v.present)
		for _, c := range v.claims {
			all = append(all, c.file) // it may lie in a folder that was not searched
		}
	}

	slices.Sort(all)

	return slices.Compact(all)
}

// aids are the signatures, but for those that a key has refused, and without keys the lists of hashes.
func (v *Folder) aids(signatures map[string]bool) map[string]bool {
	all := maps.Clone(signatures)
	for _, s := range v.signatures {
		if s.err != nil {
			all[s.file] = false
		}
	}

	if len(v.options.Keys) == 0 {
		maps.Copy(all, v.lists)
	}

	return all
}

// isBuilt also counts an output that the user has named, such as install.sh, unless it is a list of hashes.
func (v *Folder) isBuilt(file string) bool {
	if v.chosen != nil {
		return v.outputs[file] || !v.lists[file]
	}

	isPackage := v.unsigned[file] && !v.lists[file]

	return isPackage || !v.IsManifest(file) && !v.outputs[file]
}

// explain says why a file that the user has named is not verified.
func (v *Folder) explain(file string) {
	if v.chosen == nil || v.partial[file] && v.problems[file] == "" {
		return
	}

	v.report(file, "%s", cmp.Or(v.problems[file], v.noHash()))
	for _, c := range v.claims {
		if c.file == file && v.problems[file] == "" && v.problems[c.manifest] != "" {
			v.report(c.manifest, "%s", v.problems[c.manifest])
		}
	}
}
