package verify

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/sign"
)

// Verdict is the result of a whole request. Its fields mean the same as those of emit.Verdict.
type Verdict struct {
	Manifests, Keys, Verified, Uncovered, Missing []string
	Hashes, Signatures                            int
	Failures                                      []Failure
	Findings                                      []finding.Finding
}

// tally adds up the results of the parts.
type tally struct {
	*Verdict
	built, omittedFailures int
	unchecked              map[string]string // by the signer's name, a file whose signature had no key
}

func (t *tally) add(p part, r Result) {
	typed := func(name string) string { return filepath.ToSlash(p.prefix) + name }
	extend := func(list *[]string, names []string) {
		for _, name := range names {
			*list = append(*list, typed(name))
		}
	}

	extend(&t.Manifests, r.Manifests)
	extend(&t.Verified, r.Verified)
	extend(&t.Uncovered, r.Uncovered)
	extend(&t.Missing, r.Missing)

	for _, f := range r.Failures {
		t.Failures = append(t.Failures, Failure{File: typed(f.File), Problem: f.Problem})
	}

	for kind, file := range r.Unchecked {
		t.unchecked[kind] = typed(file)
	}

	t.Findings = append(t.Findings, r.Findings...)
	t.Hashes += r.Hashes
	t.Signatures += r.Signatures
	t.built += r.Built
	t.omittedFailures += r.OmittedFailures
}

func (t *tally) verdict(o Request, keys Keys) *Verdict {
	for _, list := range []*[]string{&t.Manifests, &t.Verified, &t.Uncovered, &t.Missing, &t.Keys} {
		*list = slices.Compact(append([]string{}, slices.Sorted(slices.Values(*list))...))
	}

	for _, kind := range sign.Kinds() {
		if key := keys[kind.Name]; key != nil {
			t.Keys = append(t.Keys, key.String())
		}
	}

	t.settleFailures(o.subject())
	t.Findings = append([]build.Finding{}, finding.Merge(append(t.Findings, t.uncheckedNotes()...))...)

	return t.Verdict
}

// subject names what was to be verified, for a failure that belongs to no single file.
func (o Request) subject() string {
	if len(o.Files) > 0 {
		return o.Files[0]
	}
	if o.Dir != "" {
		return o.Dir
	}

	return "."
}

func (t *tally) settleFailures(subject string) {
	slices.SortFunc(t.Failures, func(a, b Failure) int {
		return cmp.Or(strings.Compare(a.File, b.File), strings.Compare(a.Problem, b.Problem))
	})
	t.Failures = slices.Compact(append([]Failure{}, t.Failures...))

	problem := ""
	switch {
	case t.omittedFailures > 0:
		problem = fmt.Sprintf("%d more failures are not shown", t.omittedFailures)
	case len(t.Failures) > 0 || t.built > 0:
		return
	case len(t.Manifests) == 0:
		problem = "nothing to verify: it holds no hash file or manifest"
	default:
		problem = "nothing to verify: no built file was checked, since none that the manifests name is there"
	}

	t.Failures = append(t.Failures, Failure{File: subject, Problem: problem})
}

// uncheckedNotes says how to check the signatures that were not.
func (t *tally) uncheckedNotes() (notes []build.Finding) {
	var flags, titles []string
	for _, kind := range sign.Kinds() {
		file, isUnchecked := t.unchecked[kind.Name]

		switch {
		case kind.Verifier == nil && isUnchecked:
			_, withKey := kind.Instruct(kind.Name+".pub", file)
			_, keyless := kind.Instruct("", file)
			notes = append(notes, *finding.UncheckedSignatures.New("verify does not check %s's signatures", kind.Title).
				WithHint("run `%s`, or for a keyless one `%s`", withKey, keyless))
		case kind.Verifier != nil && (isUnchecked || len(t.Keys) == 0):
			flags = append(flags, "--"+kind.Name+"-key")
			titles = append(titles, kind.Title)
		}
	}

	if len(flags) == 0 {
		return notes
	}

	problem := "signatures were not checked; pass %s to check who published this"
	if len(t.Keys) > 0 {
		problem = "the " + finding.List(titles) + " signatures were not checked; pass %s to require them too"
	}

	return append(notes, *finding.UncheckedSignatures.New(problem, strings.Join(flags, " or ")))
}
