// Package checksums writes lists of digests as sha256sum does, and checks such
// lists from any tool.
//
// Start at [Section.Render] for writing, and at [Section.Check] for verifying.
package checksums

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/emit/internal/section"
	"github.com/relgen/relgen/internal/disk"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/internal/text"
)

const (
	key         = "formats.checksums"
	defaultName = "{{.Name}}-{{.Version}}-{{.Algorithm}}.txt"
)

// Section is formats.checksums.
type Section struct {
	Algorithms []build.Algorithm          `key:"algorithms" doc:"One hash file is written for each. Default: sha256."`
	Name       string                     `key:"name" doc:"The hash files' name; a template that also has .Algorithm."`
	Sidecars   extension                  `key:"sidecars" doc:"An extension such as .sha: each built file gets a hash file of its own, by the first algorithm."`
	Deprecated map[build.Algorithm]string `key:"deprecated" doc:"A message for the File Table, by algorithm."`

	format.Others
}

type extension string

var extensionForm = regexp.MustCompile(`^\.?([\w+-]+(?:\.[\w+-]+)*)$`)

func (e *extension) UnmarshalText(text []byte) error {
	if string(text) == "false" {
		return nil
	}

	m := extensionForm.FindSubmatch(text)
	if m == nil || string(text) == "true" {
		return finding.BadValue.New("%q is not an extension", text).
			WithHint("write one such as .sha256")
	}

	*e = extension("." + string(m[1]))

	return nil
}

// OutputPatterns implements [format.Format].
func (s *Section) OutputPatterns(r *build.Release) []format.OutputPattern {
	var patterns []format.OutputPattern
	if s.Name != "" {
		for _, algorithm := range build.Algorithms() {
			name := section.NameTemplate{
				Text:     s.Name,
				Fields:   nameFields(algorithm),
				Versions: `[^/]+`,
				Content:  looksLikeList,
			}
			patterns = append(patterns, name.OutputPatterns(r)...)
		}
	}

	if s.Sidecars != "" {
		sidecar := regexp.MustCompile(`^[^/]+` + regexp.QuoteMeta(string(s.Sidecars)) + `$`)
		patterns = append(patterns, format.OutputPattern{Path: sidecar, Content: looksLikeList})
	}

	return patterns
}

func nameFields(algorithm build.Algorithm) map[string]string {
	return map[string]string{"Algorithm": algorithm.Title()}
}

// Wrote implements [format.Recognizer].
func (*Section) Wrote(_ *build.Release, file string) bool {
	return looksLikeList(disk.Head(file))
}

// Plan implements [format.Format].
func (s *Section) Plan(r *build.Release) (format.Plan, error) {
	plan := format.Plan{Files: true, NameKey: "name"}
	for _, algorithm := range s.Algorithms {
		if !slices.Contains(plan.Algorithms, algorithm) {
			plan.Algorithms = append(plan.Algorithms, algorithm)
		}
	}
	if len(plan.Algorithms) == 0 {
		plan.Algorithms = []build.Algorithm{"sha256"}
	}

	var errs []error
	taken := map[string]bool{}
	for _, algorithm := range plan.Algorithms {
		name, err := section.OutputName(r, key+".name", cmp.Or(s.Name, defaultName), nameFields(algorithm))
		if name != "" && taken[name] {
			err = finding.BadValue.New("several algorithms would be written to %s", name).
				WithHint("put {{.Algorithm}} in the name").
				At(r, key+".name")
		}

		taken[name] = true
		errs = append(errs, err)
		hashFile := format.HashFile{Name: name, Algorithm: algorithm, Deprecated: s.Deprecated[algorithm]}
		plan.HashFiles = append(plan.HashFiles, hashFile)
	}

	for _, algorithm := range slices.Sorted(maps.Keys(s.Deprecated)) {
		if !slices.Contains(plan.Algorithms, algorithm) {
			errs = append(errs, finding.BadValue.New("%s is deprecated, but is not written", algorithm).
				WithHint(`add it to "algorithms", or remove the message`).
				At(r, key+".deprecated"))
		}
	}

	return plan, errors.Join(errs...)
}

// Render implements [format.Format].
func (s *Section) Render(_ context.Context, in format.Input) (out format.Result, err error) {
	files, err := s.listedFiles(in)
	if err != nil {
		return out, err
	}

	for _, h := range s.HashFiles {
		var list []byte
		for _, f := range files {
			list = append(list, text.HashLine(f.Sums[h.Algorithm], f.Name)...)
		}
		out.Add(section.SetOf(h.Name), format.Output{
			Path:    h.Name,
			Data:    list,
			Signed:  true,
			IsNamed: s.Name != "",
		})
	}

	if s.Sidecars != "" {
		for _, f := range in.Files {
			line := text.HashLine(f.Sums[s.HashFiles[0].Algorithm], f.Name)
			out.Add(record.Assets, format.Output{Path: f.Name + string(s.Sidecars), Data: []byte(line)})
		}
	}

	s.noteWeakness(&out)
	s.noteRebuilt(in, &out)

	return out, nil
}

// listedFiles returns the built files and the listed outputs, in order of their names.
func (s *Section) listedFiles(in format.Input) ([]build.File, error) {
	var algorithms []build.Algorithm
	for _, h := range s.HashFiles {
		algorithms = append(algorithms, h.Algorithm)
	}

	files := slices.Clone(in.Files)
	for _, output := range s.Listed {
		sums, err := build.Hash(bytes.NewReader(output.Data), algorithms...)
		if err != nil {
			return nil, err
		}
		files = append(files, build.File{Name: output.Path, Sums: sums})
	}
	slices.SortFunc(files, func(a, b build.File) int { return strings.Compare(a.Name, b.Name) })

	return files, nil
}
