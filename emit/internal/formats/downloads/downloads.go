// Package downloads writes a Markdown page for release notes.
//
// Start at [Section.Render]. The page's text is in package templates.
package downloads

import (
	"context"
	"path"
	"regexp"
	"slices"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/emit/internal/pick"
	"github.com/relgen/relgen/emit/internal/verify"
	"github.com/relgen/relgen/emit/internal/view"
	"github.com/relgen/relgen/internal/destination"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/text"
	"github.com/relgen/relgen/sign"
	"github.com/relgen/relgen/templates"
)

const output = "downloads.md"

// Section is formats.downloads.
type Section struct {
	build.Filter

	format.Signing
	format.Others
}

// OutputPatterns implements [format.Format].
func (*Section) OutputPatterns(*build.Release) []format.OutputPattern {
	return format.Patterns(regexp.QuoteMeta(output))
}

// Plan implements [format.Format].
func (*Section) Plan(r *build.Release) (format.Plan, error) {
	_, err := r.DownloadURL()
	return format.Plan{Files: true, Contents: true, Algorithms: []build.Algorithm{"sha256"}}, err
}

// Render implements [format.Format].
func (s *Section) Render(_ context.Context, in format.Input) (out format.Result, err error) {
	release := view.Of(in.Release, s.Select(in.Files), nil)
	if len(release.Files) == 0 {
		return out, format.Nothing(in.Format, "a built file")
	}

	page, err := templates.Page{
		Release:      release,
		Verification: s.verification(release.DownloadURL),
		Installs:     s.installs(&out),
	}.Render()
	out.Add(destination.Release, format.Output{Path: output, Data: page})

	return out, err
}

func (s *Section) installs(out *format.Result) (all []templates.Install) {
	common := pick.Avoid(func(i format.Install) bool { return i.IsRare })
	for _, install := range slices.SortedStableFunc(slices.Values(s.Installs), common) {
		if len(install.Commands) > 0 {
			all = append(all, templates.Install{Title: install.Title, Commands: install.Commands})
		} else if install.Lacks != "" {
			out.Report(finding.NoCommand.New("the page has no command for %s", install.Title).
				WithHint("set %s", install.Lacks))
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
