package publish

import (
	"cmp"
	"encoding/json"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/internal/destination"
	"github.com/relgen/relgen/internal/host"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/internal/versions"
)

const defaultDescription = "relgen.yaml"

// project is what the description says. Its version only serves to notice a stale folder, since the record
// states the release.
type project struct {
	*build.Release
	repository    host.Repository
	section       destination.Section
	tap, bucket   string // the default repositories
	packages      destination.Packages
	chosenVersion string // by the options, or ""
	chosenTag     string // if the options give the version as a tag with a prefix
	notesFile     string // for the record's release, once that is found
}

// sections are the description's further keys. The formats and the signers are emit's to check.
type sections struct {
	Formats json.RawMessage     `key:"formats,names"`
	Sign    json.RawMessage     `key:"sign,names"`
	Publish destination.Section `key:"publish,names"`
}

func loadProject(o Options) (project, error) {
	var stated sections
	r, err := build.Load(build.Options{
		Description: cmp.Or(o.Description, defaultDescription),
		Sections:    &stated,
		Dist:        o.Dist,
		Out:         o.Out,
		Version:     o.Version,
	})
	if err != nil {
		return project{}, err
	}

	p := project{Release: r, repository: host.Parse(r.Repository, r.Host), section: stated.Publish}
	p.tap, p.bucket = destination.DefaultRepositories(stated.Formats)
	p.packages = destination.PackagesOf(stated.Formats, r.Name)
	if o.Version != "" {
		p.chosenVersion = r.Version
	}
	if isPlain := strings.TrimLeft(o.Version, "vV") == strings.TrimLeft(p.chosenVersion, "vV"); !isPlain {
		p.chosenTag = o.Version
	}

	namesNoDestination := p.section == destination.Section{} && !r.Has("publish.release")
	if namesNoDestination {
		p.section.Release = &destination.Release{}
	}

	return p, nil
}

// xPackVersion returns the version of a release's xPack, as npm spells it.
func (p project) xPackVersion(version string) string {
	if p.packages.XPackVersion != "" {
		// emit reports a mistake in the template. Here it leads to no version.
		version, _ = p.Expand("formats.xpm.version", p.packages.XPackVersion, map[string]string{"Version": version})
	}

	return versions.NPM(version)
}

// findNotes fills in the path of the notes for a record.
func (p *project) findNotes(release record.Record) (err error) {
	fields := map[string]string{"Name": release.Name, "Version": release.Version, "Tag": release.Tag}
	p.notesFile, err = p.section.NotesFile(p.Release, fields)

	return err
}
