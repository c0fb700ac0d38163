// Package downloads writes a Markdown page for release notes.
package downloads

import (
	"context"
	"path"
	"regexp"
	"slices"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/sign"
	"github.com/relgen/relgen/templates"
)

const output = "downloads.md"

// Section is formats.downloads.
type Section struct{ build.Filter }

// Claims implements [format.Format].
func (*Section) Claims(*build.Release) []format.Claim { return format.Claims(regexp.QuoteMeta(output)) }

// Plan implements [format.Format].
func (*Section) Plan(r *build.Release) (format.Plan, error) {
	_, err := r.DownloadURL()
	return format.Plan{Files: true, Contents: true, Algorithms: []build.Algorithm{"sha256"}}, err
}

// Render implements [format.Format].
func (s *Section) Render(_ context.Context, job *format.Job) error {
	view := format.View(job.Release, s.Select(job.Files), nil)
	if len(view.Files) == 0 {
		return job.Nothing("a built file")
	}
	var v templates.Verification
	if len(job.HashFiles) > 0 {
		// Prefer a current algorithm, and one that coreutils can check.
		rank := func(h format.HashFile) []int {
			return []int{format.Last(h.Deprecated != ""), format.Position(h.Algorithm, "sha256", "sha512", "sha384", "blake2b", "sha3-256", "sha3-512", "blake3")}
		}
		h := slices.MinFunc(job.HashFiles, func(a, b format.HashFile) int { return slices.Compare(rank(a), rank(b)) })
		keys := job.Identities()
		v = templates.Verification{
			HashFile: path.Base(h.Name), Algorithm: string(h.Algorithm),
			OpenPGPFingerprint: keys[sign.OpenPGPExtension], MinisignKey: keys[sign.MinisignExtension],
		}
		for _, extension := range append([]string{""}, job.Signatures...) {
			v.Companions = append(v.Companions, templates.File{Name: v.HashFile + extension, URL: build.URL(view.DownloadURL, h.Name+extension)})
		}
	}
	page, err := templates.Downloads(view, v)
	job.Add(format.Output{Path: output, Data: page})
	return err
}
