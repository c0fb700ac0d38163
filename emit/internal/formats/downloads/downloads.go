// Package downloads writes a Markdown page for release notes.
//
// Start at [Section.Render]. The page's text is in package templates.
package downloads

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"path"
	"regexp"
	"slices"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/emit/internal/pick"
	"github.com/relgen/relgen/emit/internal/section"
	"github.com/relgen/relgen/emit/internal/verify"
	"github.com/relgen/relgen/emit/internal/view"
	"github.com/relgen/relgen/internal/disk"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/internal/text"
	"github.com/relgen/relgen/sign"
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

	installs := s.installs(in, &out)
	page := templates.Page{Release: release, Verification: s.verification(release.DownloadURL)}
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

// hashFileOrder prefers a sound and current algorithm, and one that coreutils can check.
var hashFileOrder = pick.FirstOf(
	pick.Avoid(func(h format.HashFile) bool { return verify.IsBroken(h.Algorithm) }),
	pick.Prefer(func(h format.HashFile) bool { return h.Deprecated == "" }),
	pick.InOrder(func(h format.HashFile) build.Algorithm { return h.Algorithm },
		"sha256", "sha512", "sha384", "blake2b", "sha3-256", "sha3-512", "blake3"),
)

func (s *Section) verification(folder string) templates.Verification {
	if len(s.HashFiles) == 0 {
		return templates.Verification{}
	}

	list := slices.MinFunc(s.HashFiles, hashFileOrder)
	v := templates.Verification{HashFile: path.Base(list.Name), Algorithm: string(list.Algorithm)}
	for _, extension := range append([]string{""}, s.Extensions()...) {
		companion := templates.File{Name: v.HashFile + extension, URL: build.URL(folder, list.Name+extension)}
		v.Companions = append(v.Companions, companion)
	}

	hasWholeKey := slices.ContainsFunc(s.Signers, func(signer sign.Kind) bool {
		return isWholeKey(signer, s.Identities()[signer.Name])
	})
	for _, signer := range s.Signers {
		identity := s.Identities()[signer.Name]
		sentence, command := signer.Instruct(identity, v.HashFile)
		step := templates.Step{Sentence: sentence, Command: command}

		// The page names one key for relgen, and rather one that it can hold whole.
		if isWholeKey(signer, identity) {
			step.Flag = "--" + signer.Name + "-key " + text.Shell(identity)
		} else if signer.Verifier != nil && !hasWholeKey {
			step.Flag = "--" + signer.Name + "-key KEYFILE"
		}

		v.Steps = append(v.Steps, step)
	}

	return v
}

func isWholeKey(signer sign.Kind, identity string) bool {
	if signer.Verifier == nil {
		return false
	}

	_, err := signer.Verifier([]byte(identity))

	return err == nil
}
