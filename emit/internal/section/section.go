// Package section helps a format to check its section of the description.
//
// Start at [Need], which demands a top-level key, and at [OutputName].
package section

import (
	"cmp"
	"errors"
	"regexp"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/internal/disk"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/text"
)

// Need returns an error if value, which the named format takes from a
// top-level key, is empty.
func Need(r *build.Release, format, key, value, example string) error {
	if value != "" || r.Refused(key) {
		return nil
	}

	return finding.MissingKey.New("%s needs the key %q", format, key).
		WithHint("add a line such as `%s: %s` at the top level", key, example).
		At(r, "formats."+format)
}

// NeedContents is the error of a format that cannot work by names alone.
func NeedContents(r *build.Release, format string) error {
	if r.Inspect {
		return nil
	}

	return finding.BadValue.New(`%s must look into the archives, which "inspect: false" forbids`, format).
		WithHint("remove one of the two").
		At(r, "inspect")
}

// NeedDownloads returns the errors of a format that points a client into the built files of a version.
func NeedDownloads(r *build.Release, format string) error {
	_, noURL := r.DownloadURL()

	return errors.Join(r.NeedVersion(), noURL, NeedContents(r, format))
}

// ReadInput reads the file that the description names at key, of at most 16 MiB.
func ReadInput(r *build.Release, key, name string) ([]byte, error) {
	const limit = 16 << 20
	data, err := disk.ReadStart(r.Path(name), limit+1)
	if err != nil {
		return nil, finding.Unreadable.New("%s: %w", key, err).
			WithHint("the path is relative to the description's folder").
			At(r, key)
	}

	if len(data) > limit {
		return nil, finding.OverLimit.New("%s: %s is larger than 16 MiB", key, name).
			WithHint("is it the right file?").
			At(r, key)
	}

	return data, nil
}

// SPDX returns the licence for a client that wants an SPDX expression. Any
// other text is passed on, with a note.
func SPDX(r *build.Release, out *format.Result) string {
	if r.SPDX == "" && r.License != "" {
		out.Report(finding.NotSPDX.New("the license %q is not an SPDX expression", r.License).
			WithHint("write one such as MIT OR Apache-2.0, with names from https://spdx.org/licenses"),
		)
	}

	return cmp.Or(r.SPDX, r.License)
}

// NotePrerelease is for a format whose repository holds one version of the project for all its users.
func NotePrerelease(in format.Input, out *format.Result) {
	if in.Prerelease {
		const problem = "this is a pre-release, so keep its manifests out of the tap, the bucket and winget's repository"
		out.Report(finding.Prerelease.New(problem))
	}
}

// Readme returns the Markdown that a registry shows for a package.
func Readme(r *build.Release) string {
	about := cmp.Or(strings.TrimSpace(r.Description), r.Summary, r.DisplayName)
	if r.InstallNotes == "" {
		return about
	}

	return about + "\n\nAfter you install it:\n\n" + text.MarkdownBlock(r.InstallNotes)
}

// CheckEach refuses the values of a key that do not have the form that a client takes.
func CheckEach(r *build.Release, key string, values []string, form *regexp.Regexp, example string) error {
	var errs []error
	for _, value := range values {
		if !form.MatchString(value) {
			errs = append(errs, finding.BadValue.New("%s cannot hold %q", key, value).
				WithHint("write it as %s", example).
				At(r, key))
		}
	}

	return errors.Join(errs...)
}
