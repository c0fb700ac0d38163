package inqlude

import (
	"cmp"
	"encoding/json"
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/internal/finding"
)

var (
	alphaVersion = regexp.MustCompile(`(?i)alpha|dev|snapshot|nightly|next|canary|preview|\da\d+$`)
	betaVersion  = regexp.MustCompile(`(?i)beta|rc|pre|\db\d+$`)
)

func maturity(version string) string {
	switch version, _, _ = strings.Cut(version, "+"); {
	case alphaVersion.MatchString(version):
		return "alpha"
	case betaVersion.MatchString(version):
		return "beta"
	}
	return "stable"
}

var (
	alternatives = regexp.MustCompile(`\s+OR\s+`)
	gnuLicense   = regexp.MustCompile(`\b([AL]?GPL)-(\d)(?:\.0|(\.\d))(?:-or-later|\+)`)
)

// licenses lists the alternatives of an SPDX expression, as far as it is a
// plain choice.
func licenses(expression string) []string {
	expression = gnuLicense.ReplaceAllString(expression, "${1}v$2$3+")
	inner := expression
	if strings.HasPrefix(inner, "(") && strings.HasSuffix(inner, ")") {
		inner = inner[1 : len(inner)-1]
	}
	if strings.ContainsAny(inner, "()") {
		return []string{expression}
	}
	return alternatives.Split(inner, -1)
}

// systems has Go's name, Inqlude's, the keys under "packages" with ours
// first, and other spellings.
var systems = []struct{ os, name, packages, spellings string }{
	{"linux", "Linux", "linux ubuntu openSUSE", ""},
	{"windows", "Windows", "windows", "win win32 win64"},
	{"darwin", "OS X", "osx", "macos mac darwin"},
	{"android", "Android", "", ""},
	{"ios", "iOS", "", ""},
}

func (s *Section) platforms(job *format.Job) []string {
	names := slices.Clone(s.Platforms)
	files := s.Select(job.Files)
	for _, system := range systems {
		for i, given := range s.Platforms {
			if slices.ContainsFunc(append(strings.Fields(system.spellings), system.name), func(word string) bool { return format.SameWord(word, given) }) {
				names[i] = system.name
			}
		}
		built := slices.ContainsFunc(files, func(f build.File) bool { return f.OS == system.os && f.Class != "other" })
		packaged := slices.ContainsFunc(strings.Fields(system.packages), func(kind string) bool { return s.packages[kind] != nil })
		if len(s.Platforms) == 0 && (built || packaged) {
			names = append(names, system.name)
		}
	}
	return names
}

// candidate offers a file for its system's one link, which should serve as
// many machines as it can.
func candidate(f build.File) (c format.Candidate, why string) {
	c = format.Candidate{File: f, Slot: "source"}
	c.Rank = format.Rank(f,
		format.Position(strings.Join(f.Arch, "+"), "amd64+arm64", "amd64", "arm64", "386", "arm", "riscv64", "ppc64le", "s390x", "loong64"),
		format.Position(f.Class, "archive", "volume", "installer"), format.LibcRank(f), format.Last(format.IsTeXTree(f)))
	if f.OS == "source" {
		return c, ""
	}
	for _, system := range systems {
		if c.Slot, _, _ = strings.Cut(system.packages, " "); system.os == f.OS && c.Slot != "" && f.Class != "other" {
			return c, ""
		}
	}
	return c, cmp.Or(format.Unplaced(f), "Inqlude has no package for its system")
}

func (s *Section) derivePackages(job *format.Job) (json.RawMessage, error) {
	folder, err := job.DownloadURL()
	if err != nil { // Plan has refused this for the release flavor
		job.Notes = append(job.Notes, "inqlude lists no packages: there is no \"download_url\"")
		return nil, nil
	}
	var candidates []format.Candidate
	for _, f := range s.Select(job.Files) {
		if c, why := candidate(f); why == "" {
			candidates = append(candidates, c)
		} else {
			job.Skip(f, why)
		}
	}
	picked, err := job.Pick(candidates)
	if _, ok := picked["source"]; err == nil && !ok && s.Flavor == release {
		err = finding.MissingKey.New("inqlude needs a source archive for a release manifest, and the built files have none").
			WithHint(`add one, give "packages: {source: URL}", or set "flavor: %s"`, proprietary).
			At(job, key)
	}
	if err != nil || len(picked) == 0 {
		return nil, err
	}
	urls := map[string]string{}
	for kind, f := range picked {
		urls[kind] = build.URL(folder, f.Name)
	}
	return format.JSON(urls)
}
