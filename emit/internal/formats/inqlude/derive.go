package inqlude

import (
	"cmp"
	"encoding/json"
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/emit/internal/pick"
	"github.com/relgen/relgen/emit/internal/section"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/text"
	"github.com/relgen/relgen/internal/trait"
	"github.com/relgen/relgen/internal/versions"
)

func maturity(r *build.Release) string {
	if !r.Prerelease {
		return "stable"
	}
	if versions.IsEarly(r.Version) {
		return "alpha"
	}

	return "beta"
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
var systems = []struct {
	os, name            string
	packages, spellings []string
}{
	{os: trait.Linux, name: "Linux", packages: []string{"linux", "ubuntu", "openSUSE"}},
	{os: trait.Windows, name: "Windows", packages: []string{"windows"}, spellings: []string{"win", "win32", "win64"}},
	{os: trait.MacOS, name: "OS X", packages: []string{"osx"}, spellings: []string{"macos", "mac", "darwin"}},
	{os: trait.Android, name: "Android"},
	{os: trait.IOS, name: "iOS"},
}

func (s *Section) platforms(files []build.File) []string {
	files = pick.PerSystem(files)

	var names []string
	for _, given := range s.Platforms {
		names = append(names, platformName(given))
	}
	if len(names) > 0 {
		return names
	}

	for _, known := range systems {
		built := slices.ContainsFunc(files, func(f build.File) bool { return f.OS == known.os && f.Class != trait.Other })
		packaged := slices.ContainsFunc(known.packages, func(kind string) bool { return s.packages[kind] != nil })
		if built || packaged {
			names = append(names, known.name)
		}
	}

	return names
}

// platformName returns Inqlude's spelling of a platform, and an unknown one as it
// is.
func platformName(given string) string {
	isGiven := func(word string) bool { return section.SameWord(word, given) }
	for _, known := range systems {
		if isGiven(known.name) || slices.ContainsFunc(known.spellings, isGiven) {
			return known.name
		}
	}

	return given
}

// packageKind returns the key under "packages" for a file, or "".
func packageKind(f build.File) string {
	if f.OS == trait.Source {
		return "source"
	}

	for _, known := range systems {
		if known.os == f.OS && len(known.packages) > 0 && f.Class != trait.Other {
			return known.packages[0]
		}
	}

	return ""
}

// mostMachinesFirst ranks files for a system's one link, which should serve as many
// machines as it can.
var mostMachinesFirst = pick.FirstOf(
	pick.InOrder(func(f build.File) string { return strings.Join(f.Arch, "+") },
		"amd64+arm64", "amd64", "arm64", "386", "arm", "riscv64", "ppc64le", "s390x", "loong64"),
	pick.ByClass(trait.Archive, trait.Volume, trait.Installer),
	pick.CurrentFirst,
	pick.UsualLibc,
	pick.Avoid(pick.IsTeXTree),
)

func (s *Section) derivePackages(in format.Input, out *format.Result) (json.RawMessage, error) {
	folder, err := in.DownloadURL()
	if err != nil { // Plan has refused this for the release flavor
		out.Report(finding.NoPackages.New(`no packages are listed, since there is no "download_url"`))
		return nil, nil
	}

	var offers []pick.Offer
	for _, f := range pick.PerSystem(pick.LeaveOutOtherProducts(in, out, s.Select(in.Files))) {
		if kind := packageKind(f); kind != "" {
			offers = append(offers, pick.Offer{File: f, Slots: pick.Slots{kind: 0}})
		} else {
			out.LeaveOut(f, cmp.Or(pick.WhyNoPlatform(f), pick.NoSuchPlatform))
		}
	}

	winners, err := pick.Fill(in, out, offers, mostMachinesFirst)
	if err != nil {
		return nil, err
	}

	if _, found := winners["source"]; !found && s.Flavor == release {
		const problem = "inqlude needs a source archive for a release manifest, and the built files have none"
		return nil, finding.MissingKey.New(problem).
			WithHint(`add one, give "packages: {source: URL}", or set "flavor: %s"`, proprietary).
			At(in, key)
	}
	if len(winners) == 0 {
		return nil, nil
	}

	urls := map[string]string{}
	for kind, f := range winners {
		urls[kind] = build.URL(folder, f.Name)
	}

	return text.JSON(urls)
}
