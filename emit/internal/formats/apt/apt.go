// Package apt writes a flat repository over the debs of a release. Its files are assets, so the release page
// serves it.
//
// Start at [Section.Render]. control.go makes a deb's stanza, source.go says where apt finds the files, and
// install.go has the download page's commands. doubts.go and key.go know the debs and keys that apt refuses.
package apt

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/klauspost/compress/gzip"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/emit/internal/verify"
	"github.com/relgen/relgen/internal/disk"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/record"
)

const (
	name = "apt"
	key  = "formats." + name

	packagesFile   = "Packages"
	compressedFile = "Packages.gz"
	releaseFile    = "Release"
	signedFile     = "InRelease"

	// These tell relgen's files from another tool's.
	releaseMark = "X-Generator: relgen\n"
	sourcesMark = "# Written by relgen.\n"
)

// Section is formats.apt.
type Section struct {
	URL string `key:"url" doc:"The fixed folder that will hold the index and the debs. Default, on GitHub and Gitea: the latest release."`
	build.Filter
	format.Signing

	source source
}

func sourcesFile(r *build.Release) string { return r.Name + ".sources" }

// OutputPatterns implements [format.Format].
func (*Section) OutputPatterns(r *build.Release) []format.OutputPattern {
	return format.PatternsWhenOn(`Packages(\.gz)?`, `(In)?Release`, regexp.QuoteMeta(sourcesFile(r)))
}

// Wrote implements [format.Recognizer]. The lists of packages have no room for a mark, so Release speaks for them.
func (*Section) Wrote(r *build.Release, file string) bool {
	if filepath.Base(file) == sourcesFile(r) {
		return format.StartHas(file, sourcesMark)
	}

	marks := []string{releaseMark, "Origin: " + r.Name + "\n"}
	if filepath.Base(file) == signedFile {
		return format.StartHas(file, marks...)
	}

	if filepath.Base(file) != releaseFile {
		content, _ := disk.ReadStart(file, verify.MaxJSON) // what cannot be read is not listed
		marks = append(marks, fmt.Sprintf("%x", sha256.Sum256(content)))
	}

	return format.StartHas(filepath.Join(filepath.Dir(file), releaseFile), marks...)
}

// takes reports whether a file is one of the debs to index.
func (s *Section) takes(f build.File) bool {
	return strings.EqualFold(path.Ext(f.Name), ".deb") && len(s.Select([]build.File{f})) > 0
}

// Plan implements [format.Format].
func (s *Section) Plan(r *build.Release) (plan format.Plan, err error) {
	s.source, err = findSource(r, s.URL)

	return format.Plan{
		Files:      true,
		Tag:        s.source.followsLatest(),
		Algorithms: []build.Algorithm{"sha256"},
		Control:    s.takes,
		Install:    format.Install{Title: "apt", IsStableOnly: true, Complete: s.commands},
	}, err
}

// Render implements [format.Format].
func (s *Section) Render(_ context.Context, in format.Input) (out format.Result, err error) {
	debs := slices.DeleteFunc(slices.Clone(in.Files), func(f build.File) bool { return !s.takes(f) })
	if len(debs) == 0 {
		return out, format.Nothing(in.Format, "a .deb file")
	}

	packages, err := listPackages(debs, s.source.debFolder, &out)
	if err != nil {
		return out, err
	}

	warnOfDebs(in.Release, readDebs(debs), &out)
	warnOfDate(in.Date, &out)

	compressed, err := compress(packages)
	if err != nil {
		return out, err
	}

	publicKey, err := s.publicKey(&out)
	if err != nil {
		return out, err
	}

	links := s.source.linksTo(debs)
	lists := []format.Output{
		{Path: packagesFile, Data: packages, Links: links},
		{Path: compressedFile, Data: compressed, Links: links},
	}
	release, err := s.release(in.Release, lists)
	out.Add(record.Assets, lists...)
	out.Add(record.Assets,
		format.Output{Path: releaseFile, Data: release, Role: record.Last, ClearSigned: signedFile},
		format.Output{Path: sourcesFile(in.Release), Data: s.source.entry(publicKey)},
	)

	return out, err
}

// release returns the file that names the lists. It never expires, since nobody signs it again between releases.
//
// apt ignores an index that is older than the one it has, and refuses one from the future. So the date is
// the start of the release's day, which a second release of that day shares.
func (s *Section) release(r *build.Release, lists []format.Output) ([]byte, error) {
	day, err := time.Parse(time.DateOnly, r.Date)

	data := fmt.Appendf(nil, "Origin: %s\nLabel: %[1]s\n", r.Name)
	if s.source.followsLatest() {
		data = fmt.Appendf(data, "Suite: %s\n", s.source.suite) // or apt warns of a conflicting distribution
	}

	data = fmt.Appendf(data, "Date: %s\n%sSHA256:\n", day.Format(time.RFC1123), releaseMark)
	for _, list := range lists {
		data = fmt.Appendf(data, " %x %d %s\n", sha256.Sum256(list.Data), len(list.Data), list.Path)
	}

	return data, err
}

// warnOfDate warns of a release whose day has not begun in UTC.
func warnOfDate(date string, out *format.Result) {
	if today := time.Now().UTC().Format(time.DateOnly); date > today {
		out.Report(finding.FutureDate.New("apt refuses the index until %s begins in UTC, and today is %s", date, today).
			WithHint("correct the release's date"))
	}
}

func compress(data []byte) ([]byte, error) {
	var compressed bytes.Buffer
	plain := gzip.NewWriter(&compressed)
	_, err := plain.Write(data)
	err = errors.Join(err, plain.Close())

	return compressed.Bytes(), err
}
