// Package checksums writes lists of digests as sha256sum does, and checks such
// lists from any tool.
package checksums

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/internal/finding"
)

const defaultName = "{{.Name}}-{{.Version}}-{{.Algorithm}}.txt"

// Section is formats.checksums.
type Section struct {
	Algorithms []build.Algorithm          `key:"algorithms" doc:"One hash file is written for each. Default: sha256."`
	Name       string                     `key:"name" doc:"The hash files' name; a template that also has .Algorithm."`
	Sidecars   extension                  `key:"sidecars" doc:"An extension such as .sha: each built file gets a hash file of its own, by the first algorithm."`
	Deprecated map[build.Algorithm]string `key:"deprecated" doc:"A message for the File Table, by algorithm."`
}

type extension string

var extensionForm = regexp.MustCompile(`^\.?([\w+-]+(?:\.[\w+-]+)*)$`)

func (e *extension) UnmarshalText(text []byte) error {
	switch m := extensionForm.FindSubmatch(text); {
	case string(text) == "false":
	case m == nil || string(text) == "true":
		return finding.BadValue.New("%q is not an extension", text).
			WithHint("write one such as .sha256")
	default:
		*e = extension("." + string(m[1]))
	}
	return nil
}

// Claims implements [format.Format].
func (s *Section) Claims(r *build.Release) (claims []format.Claim) {
	if s.Name != "" {
		for _, a := range build.Algorithms() {
			claims = append(claims, format.ClaimTemplate(r, s.Name, `[^/]+`, map[string]string{"Algorithm": a.Title()}, looksLikeList)...)
		}
	}
	if s.Sidecars != "" {
		claims = append(claims, format.Claim{Path: regexp.MustCompile(`^[^/]+` + regexp.QuoteMeta(string(s.Sidecars)) + `$`), Content: looksLikeList})
	}
	return claims
}

// Plan implements [format.Format].
func (s *Section) Plan(r *build.Release) (format.Plan, error) {
	const key = "formats.checksums"
	if len(s.Algorithms) == 0 {
		s.Algorithms = []build.Algorithm{"sha256"}
	}
	plan := format.Plan{Files: true}
	var errs []error
	for _, a := range s.Algorithms {
		if slices.Contains(plan.Algorithms, a) {
			continue
		}
		name, err := format.OutputName(r, key+".name", cmp.Or(s.Name, defaultName), map[string]string{"Algorithm": a.Title()})
		if name != "" && slices.ContainsFunc(plan.HashFiles, func(h format.HashFile) bool { return h.Name == name }) {
			err = finding.BadValue.New("several algorithms would be written to %s", name).
				WithHint("put {{.Algorithm}} in the name").
				At(r, key+".name")
		}
		errs = append(errs, err)
		plan.Algorithms = append(plan.Algorithms, a)
		plan.HashFiles = append(plan.HashFiles, format.HashFile{Name: name, Algorithm: a, Deprecated: s.Deprecated[a]})
	}
	for _, a := range build.Algorithms() {
		if _, ok := s.Deprecated[a]; ok && !slices.Contains(s.Algorithms, a) {
			errs = append(errs, finding.BadValue.New("%s is deprecated, but is not written", a).
				WithHint(`add it to "algorithms", or remove the message`).
				At(r, key+".deprecated"))
		}
	}
	s.Algorithms = plan.Algorithms
	return plan, errors.Join(errs...)
}

// Render implements [format.Format]. It must run after the formats whose
// outputs are listed.
func (s *Section) Render(_ context.Context, job *format.Job) error {
	files := slices.Clone(job.Files)
	for _, o := range job.Outputs {
		if o.Listed {
			sums, err := build.Hash(bytes.NewReader(o.Data), s.Algorithms...)
			if err != nil {
				return err
			}
			files = append(files, build.File{Name: o.Path, Sums: sums})
		}
	}
	slices.SortFunc(files, func(a, b build.File) int { return strings.Compare(a.Name, b.Name) })
	for _, h := range job.HashFiles {
		var list []byte
		for _, f := range files {
			list = append(list, format.HashLine(f.Sums[h.Algorithm], f.Name)...)
		}
		job.Add(format.Output{Path: h.Name, Data: list, Signed: true})
	}
	if s.Sidecars != "" {
		for _, f := range job.Files {
			job.Add(format.Output{Path: f.Name + string(s.Sidecars), Data: []byte(format.HashLine(f.Sums[s.Algorithms[0]], f.Name))})
		}
	}
	return nil
}
