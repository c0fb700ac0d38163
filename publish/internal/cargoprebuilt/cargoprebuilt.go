// Package cargoprebuilt publishes to an index of cargo-prebuilt, which is a repository's releases: first
// the version's own release, and then the file that names the newest version.
//
// Start at [New].
package cargoprebuilt

import (
	"context"
	"errors"
	"path"
	"strings"

	"github.com/relgen/relgen/internal/destination"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/host"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/internal/versions"
	"github.com/relgen/relgen/publish/internal/forge"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/publish/internal/release"
)

const stableTag = "stable-index"

// Index is a [job.Destination].
type Index struct {
	job.Job
	own    *release.Release
	stable *release.Release // nil if the record has no such file, or once it is known to stay
	id     string
}

// New sorts the files into the two releases.
func New(j job.Job, section destination.Index) (*Index, error) {
	target := j.Project.Beside(host.WebAddress(string(section.Repository)))
	if target.Host == host.GitLab {
		return nil, finding.BadValue.New("the client cannot read an index on GitLab").WithHint("use a repository on GitHub")
	}

	f, err := forge.Open(j, target, section.TokenEnv, forge.ForReleases)

	own, stable := j, j
	own.Tag = j.Package() + "-" + j.Version
	own.Files = nil
	stable.Files = nil
	for _, file := range j.Files {
		file.Name = path.Base(file.Name)
		if file.Signed != nil {
			file.Signed = &job.File{Name: path.Base(file.Signed.Name), Path: file.Signed.Path}
		}

		if file.Role == record.Pointer {
			stable.Files = append(stable.Files, file)
		} else {
			own.Files = append(own.Files, file)
		}
	}

	index := &Index{Job: j, id: j.Package()}
	index.own = release.New(own, f, release.Options{IsIndex: true})
	if len(stable.Files) > 0 {
		stable.Tag = stableTag
		stable.Title = stableTag
		index.stable = release.New(stable, f, release.Options{IsIndex: true, IsPointer: true})
	}

	return index, err
}

// Read implements [job.Reader].
func (x *Index) Read(ctx context.Context) error {
	if err := x.own.Read(ctx); err != nil {
		return err
	}

	return x.readStable(ctx)
}

// Check implements [job.Destination].
func (x *Index) Check(ctx context.Context) error {
	if x.stable == nil {
		return x.own.Check(ctx)
	}

	return errors.Join(x.own.Check(ctx), x.stable.Check(ctx))
}

// readStable drops the stable index unless this is the newest full release. It also asks the list of
// releases, since a run that was cut short may have left the index without its file.
func (x *Index) readStable(ctx context.Context) error {
	item := stableTag + "/" + x.id
	if x.IsPrerelease {
		x.SkipPrerelease(item)
		x.stable = nil
	}
	if x.stable == nil {
		return nil
	}

	newer, err := x.own.Newer(ctx)
	if err != nil {
		return err
	}

	named, err := x.stable.Content(ctx, x.id)
	if err != nil {
		return err
	}
	if version := strings.TrimSpace(string(named)); versions.Compare(version, x.Version) > 0 {
		newer = version
	}
	if newer != "" {
		x.StaysAt(item, newer)
		x.stable = nil

		return nil
	}

	return x.stable.Read(ctx)
}

// Send implements [job.Destination].
func (x *Index) Send(ctx context.Context) error {
	if err := x.own.Send(ctx); err != nil || x.stable == nil {
		return err
	}

	// Another release may have come during the upload.
	if err := x.readStable(ctx); err != nil || x.stable == nil {
		return err
	}

	return x.stable.Send(ctx)
}
