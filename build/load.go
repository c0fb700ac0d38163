package build

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"path/filepath"
	"strings"

	"github.com/relgen/relgen/build/internal/description"
	"github.com/relgen/relgen/build/internal/version"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/text"
)

// Load reads the description alone, for a caller that knows its release from elsewhere. It neither looks into
// dist nor runs git. So the release has no files, tag or date, and a version only if one is stated.
// As with [Survey], it is nil only if the description cannot be read at all.
// Without o.Sections, it passes over the keys "formats", "sign" and "publish".
func Load(o Options) (*Release, error) {
	if o.Sections == nil {
		o.Sections = &unreadSections{}
	}

	r, badDescription := load(o)
	if r == nil {
		return nil, badDescription
	}

	stated, badFlag := version.Stated(r.Name, o.Version, r.stated.Version)
	r.Version = string(stated)
	if r.Version == "" {
		r.noVersion = finding.NoVersion.New("no version is stated")
	}

	return r, errors.Join(badDescription, badFlag, r.checkDownloadURL())
}

// unreadSections take the keys that emit and publish own, whatever they hold.
type unreadSections struct {
	Formats json.RawMessage `key:"formats,names"`
	Sign    json.RawMessage `key:"sign,names"`
	Publish json.RawMessage `key:"publish,names"`
}

// List returns the release with its built files, as [Survey] finds them by name. It does not classify them.
func (r *Release) List(ctx context.Context) *Release {
	listed := *r
	listed.Files = nil
	listed.list(ctx)

	return &listed
}

// load takes the description's values, and lets the options override them.
func load(o Options) (*Release, error) {
	r := &Release{folder: ".", descriptionFile: o.Description}

	var badDescription error
	if o.Description != "" {
		r.document, badDescription = r.stated.Read(o.Description, o.Sections)
		if r.document == nil {
			return nil, badDescription
		}
		r.folder = filepath.Dir(o.Description)
	}

	badName := description.Override(&r.stated.Name, "--name", o.Name)
	badDate := description.Override(&r.stated.Date, "--date", o.Date)
	r.describe(o)

	return r, errors.Join(badDescription, badName, badDate)
}

// checkDownloadURL tries the template, also where no version is known.
func (r *Release) checkDownloadURL() error {
	if r.downloadURL == "" {
		return nil
	}

	_, err := r.expandURL("download_url", r.downloadURL, cmp.Or(r.Version, "0"))

	return err
}

// describe takes the description's values, with their defaults.
func (r *Release) describe(o Options) {
	d := r.stated
	r.Name = string(d.Name)
	r.DisplayName = cmp.Or(strings.TrimSpace(d.DisplayName), string(d.Name))
	r.Summary = strings.TrimSpace(d.Summary)
	r.Description = d.Description
	r.License = strings.TrimSpace(d.License)
	r.SPDX = description.SpellSPDX(r.License)
	r.Homepage = string(d.Homepage)
	r.Repository = string(d.Repository)
	r.Host = string(d.Host)
	r.downloadURL = d.DownloadURL
	r.Authors = d.Authors
	r.Bins = d.Bins
	r.Keywords = text.Lines(d.Keywords)
	r.InstallNotes = text.Printable(d.InstallNotes)
	r.Test = text.Words(d.Test)
	r.Inspect = d.Inspect == nil || *d.Inspect
	r.Dist = filepath.Clean(cmp.Or(o.Dist, r.Path(cmp.Or(d.Dist, "dist"))))
	r.Out = r.Dist
	if o.Out != "" || d.Out != "" {
		r.Out = filepath.Clean(cmp.Or(o.Out, r.Path(d.Out)))
	}

	for _, code := range d.Allow {
		r.Allow = append(r.Allow, string(code))
	}
}

// VersionOfTag returns the version in one of this project's tags, or "" for any other tag. It follows the
// description's key "tag".
func (r *Release) VersionOfTag(tag string) string {
	sources := version.Sources{Project: r.Name, StatedTag: strings.TrimSpace(r.stated.Tag), Description: r}

	return version.OfTag(sources, tag)
}
