// Package cmake writes CMake's File Table v1.
//
// Start at [Section.Render]. entries.go describes each file, and check.go verifies
// a table.
package cmake

import (
	"cmp"
	"context"
	"regexp"
	"strconv"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/internal/text"
)

const tableSuffix = "-files-v1.json"

// Section is formats.cmake.
type Section struct {
	Deprecated string `key:"deprecated" doc:"A message that tells clients to move from this table to another."`
	build.Filter

	format.Signing
	format.Others
}

type table struct {
	Version    version    `json:"version"`
	Files      []entry    `json:"files"`
	HashFiles  []hashFile `json:"hashFiles"`
	Deprecated string     `json:"deprecated,omitempty"`
}

type version struct {
	Major  uint64 `json:"major"`
	Minor  uint64 `json:"minor"`
	Patch  uint64 `json:"patch"`
	Suffix string `json:"suffix"`
	String string `json:"string"`
}

type entry struct {
	OS           []string `json:"os"`
	Architecture []string `json:"architecture"`
	Class        string   `json:"class"`
	Name         string   `json:"name"`
	MacOSMin     string   `json:"macOSmin,omitempty"`
	Deprecated   string   `json:"deprecated,omitempty"`
}

type hashFile struct {
	Algorithm  []string `json:"algorithm"`
	Name       string   `json:"name"`
	Signature  []string `json:"signature"`
	Deprecated string   `json:"deprecated,omitempty"`
}

// Numbers have at most 15 digits, which JSON readers keep exactly.
var versionForm = regexp.MustCompile(`^(\d{1,15})(?:\.(\d{1,15}))?(?:\.(\d{1,15}))?(?:[-~](\S+)|([A-Za-z]\S*)|\+\S+)?$`)

func split(text string) (version, bool) {
	m := versionForm.FindStringSubmatch(text)
	if m == nil {
		return version{}, false
	}

	number := func(digits string) uint64 {
		n, _ := strconv.ParseUint(digits, 10, 64) // a missing part is 0
		return n
	}

	return version{
		Major:  number(m[1]),
		Minor:  number(m[2]),
		Patch:  number(m[3]),
		Suffix: cmp.Or(m[4], m[5]),
		String: text,
	}, true
}

// OutputPatterns implements [format.Format].
func (*Section) OutputPatterns(*build.Release) []format.OutputPattern {
	return format.Patterns(`[^/]+` + regexp.QuoteMeta(tableSuffix))
}

// Wrote implements [format.Recognizer].
func (*Section) Wrote(_ *build.Release, file string) bool {
	return format.StartHas(file, `"version": {`, `"major": `, `"files": [`)
}

// Plan implements [format.Format].
func (s *Section) Plan(r *build.Release) (format.Plan, error) {
	plan := format.Plan{Files: true, Contents: true, Requires: "checksums"}
	if err := r.NeedVersion(); err != nil {
		return plan, err
	}

	if _, ok := split(r.Version); !ok {
		const problem = "cmake cannot split the version %q into major.minor.patch and a suffix"
		return plan, finding.BadValue.New(problem, r.Version).
			WithHint("write it as 1.2.3 or 1.2.3-rc1, or list the formats without cmake").
			At(r, "version")
	}

	return plan, nil
}

// Render implements [format.Format].
func (s *Section) Render(_ context.Context, in format.Input) (out format.Result, err error) {
	files := withoutOutranked(&out, withNativeFirst(listable(&out, s.Select(in.Files))))
	if len(files) == 0 {
		return out, format.Nothing(in.Format, "an archive, installer or disk image of a known platform")
	}

	t := table{Files: entries(in, &out, files), Deprecated: s.Deprecated}
	t.Version, _ = split(in.Version) // Plan has checked it

	for _, h := range s.HashFiles {
		signatures := []string{}
		for _, extension := range s.Extensions() {
			signatures = append(signatures, h.Name+extension)
		}

		t.HashFiles = append(t.HashFiles, hashFile{
			Algorithm:  []string{string(h.Algorithm), h.Algorithm.Title()},
			Name:       h.Name,
			Signature:  signatures,
			Deprecated: h.Deprecated,
		})
	}

	data, err := text.JSON(t)
	out.Add(record.Assets, format.Output{
		Path:   in.Name + "-" + in.Version + tableSuffix,
		Data:   data,
		Signed: true,
		Listed: true,
	})

	return out, err
}
