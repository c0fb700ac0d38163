// Package downloads writes a Markdown page for release notes.
//
// Start at [Section.Render]. verification.go finds the commands that check a download. The page's text is
// in package templates.
package downloads

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"regexp"
	"slices"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/emit/internal/pick"
	"github.com/relgen/relgen/emit/internal/section"
	"github.com/relgen/relgen/emit/internal/view"
	"github.com/relgen/relgen/internal/disk"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/templates"
)

const (
	key         = "formats.downloads"
	defaultName = "downloads.md"
)

// Section is formats.downloads.
type Section struct {
	Name string `key:"name" doc:"The page's name; a template. Default: downloads.md."`
	build.Filter

	format.Signing
	format.Others

	path string
}

// OutputPatterns implements [format.Format].
func (s *Section) OutputPatterns(r *build.Release) []format.OutputPattern {
	patterns := format.Patterns(regexp.QuoteMeta(defaultName))
	if s.Name == "" {
		return patterns
	}

	name := section.NameTemplate{Text: s.Name, Versions: `[^/]+`, Content: startsAsPage}

	return append(patterns, name.OutputPatterns(r)...)
}

func startsAsPage(head []byte) bool { return bytes.HasPrefix(head, []byte("## ")) }

// Wrote implements [format.Recognizer].
func (*Section) Wrote(_ *build.Release, file string) bool {
	const largest = 16 << 20

	page, _ := disk.ReadStart(file, largest) // what cannot be read is not ours

	hasOwnPart := bytes.Contains(page, []byte("\n### Verify a download\n"))

	return startsAsPage(page) && hasOwnPart && bytes.Contains(page, []byte("-ignore-missing"))
}

// Plan implements [format.Format].
func (s *Section) Plan(r *build.Release) (format.Plan, error) {
	_, noURL := r.DownloadURL()

	var badName error
	s.path, badName = section.OutputName(r, key+".name", cmp.Or(s.Name, defaultName), nil)
	plan := format.Plan{Files: true, Contents: true, Algorithms: []build.Algorithm{"sha256"}, NameKey: "name"}

	return plan, errors.Join(noURL, badName)
}

// Render implements [format.Format].
func (s *Section) Render(_ context.Context, in format.Input) (out format.Result, err error) {
	release := view.Of(in.Release, s.Select(in.Files), nil)
	if len(release.Files) == 0 {
		return out, format.Nothing(in.Format, "a built file")
	}

	verification, err := s.verification(release.DownloadURL)
	if err != nil {
		return out, err
	}

	installs := s.installs(in, &out)
	page := templates.Page{Release: release, Verification: verification}
	for _, install := range installs {
		page.Installs = append(page.Installs, templates.Install{Title: install.Title, Commands: install.Commands})
	}

	data, err := page.Render()
	out.Add(section.SetOf(s.path), format.Output{
		Path:    s.path,
		Data:    data,
		Role:    record.PageText,
		Links:   linksOf(page, installs),
		IsNamed: s.Name != "",
	})

	return out, err
}

func linksOf(page templates.Page, installs []format.Install) (links []record.Link) {
	for _, f := range slices.Concat(page.Files, page.Companions) {
		links = append(links, record.Link{URL: f.URL, File: f.Name})
	}
	for _, install := range installs {
		links = append(links, install.Links...)
	}

	return links
}

// installs returns those that the page has commands for.
func (s *Section) installs(in format.Input, out *format.Result) (all []format.Install) {
	common := pick.Avoid(func(i format.Install) bool { return i.ListLast })
	for _, install := range slices.SortedStableFunc(slices.Values(s.Installs), common) {
		if install.IsStableOnly && in.Prerelease {
			continue
		}

		if install.Complete != nil {
			install.Commands = install.Complete(in.Release)
		}

		if len(install.Commands) > 0 {
			all = append(all, install)
		} else if install.MissingKey != "" {
			out.Report(finding.NoCommand.New("the page has no command for %s", install.Title).
				WithHint("set %s", install.MissingKey))
		}
	}

	return all
}
