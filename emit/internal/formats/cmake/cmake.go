// Package cmake writes CMake's File Table v1.
package cmake

import (
	"cmp"
	"context"
	"regexp"
	"strconv"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/internal/finding"
)

const tableSuffix = "-files-v1.json"

// Section is formats.cmake.
type Section struct {
	Deprecated string `key:"deprecated" doc:"A message that tells clients to move from this table to another."`
	build.Filter

	version version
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
	return version{number(m[1]), number(m[2]), number(m[3]), cmp.Or(m[4], m[5]), text}, true
}

// Claims implements [format.Format].
func (*Section) Claims(*build.Release) []format.Claim {
	return format.Claims(`[^/]+` + regexp.QuoteMeta(tableSuffix))
}

// Plan implements [format.Format].
func (s *Section) Plan(r *build.Release) (format.Plan, error) {
	plan, err := format.Plan{Files: true, Contents: true, Requires: "checksums"}, r.NeedVersion()
	var ok bool
	if s.version, ok = split(r.Version); !ok && err == nil {
		err = finding.BadValue.New("cmake cannot split the version %q into major.minor.patch and a suffix", r.Version).
			WithHint("write it as 1.2.3 or 1.2.3-rc1, or list the formats without cmake").
			At(r, "version")
	}
	return plan, err
}

// Render implements [format.Format].
func (s *Section) Render(_ context.Context, job *format.Job) error {
	t := table{Version: s.version, Files: entries(job, s.Select(job.Files)), Deprecated: s.Deprecated}
	if len(t.Files) == 0 {
		return job.Nothing("an archive, installer or disk image of a known platform")
	}
	for _, h := range job.HashFiles {
		signatures := []string{}
		for _, extension := range job.Signatures {
			signatures = append(signatures, h.Name+extension)
		}
		t.HashFiles = append(t.HashFiles, hashFile{[]string{string(h.Algorithm), h.Algorithm.Title()}, h.Name, signatures, h.Deprecated})
	}
	data, err := format.JSON(t)
	job.Add(format.Output{Path: job.Name + "-" + job.Version + tableSuffix, Data: data, Signed: true, Listed: true})
	return err
}
