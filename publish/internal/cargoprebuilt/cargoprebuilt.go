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
	"github.com/relgen/relgen/publish/internal/forge"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/publish/internal/release"
)

const stableTag = "stable-index"

// Index is a [job.Destination].
type Index struct {
	job.Job
	forge  forge.Forge
	own    *release.Release
	stable *release.Release // nil for a pre-release, or once it is known to stay
	// viewer reads the stable index where it is not written, and logs nothing.
	viewer *release.Release
}

// New sorts the files into the two releases.
func New(j job.Job, section destination.Index) (*Index, error) {
	target := j.Project.Beside(host.WebAddress(string(section.Repository)))
	if target.Host == host.GitLab {
		return nil, finding.BadValue.New("the client cannot read an index on GitLab").WithHint("use a repository on GitHub")
	}

	f, err := forge.Open(j, target, section.TokenEnv, forge.ForReleases)
	if err != nil {
		return nil, err
	}

	own := j
	own.Tag = j.Package() + "-" + j.Version
	own.Files = nil
	for _, file := range j.Files {
		file.Name = path.Base(file.Name)
		if file.Signed != nil {
			file.Signed = &job.File{Name: path.Base(file.Signed.Name), Path: file.Signed.Path}
		}

		if file.Role != record.Pointer {
			own.Files = append(own.Files, file)
		}
	}

	index := &Index{Job: j, forge: f, own: release.New(own, f, release.Options{IsIndex: true})}
	index.viewer = index.stableWith(nil, &job.Log{})
	if j.IsPrerelease || j.Task != job.Publishing {
		return index, nil
	}

	// emit writes no stable index if its folder has a later release, which may have been withdrawn since.
	return index, index.aimAt(j.Version)
}

// stableWith returns the release that holds the stable index.
func (x *Index) stableWith(files []job.File, log *job.Log) *release.Release {
	j := x.Job
	j.Task = job.Publishing
	j.Tag = stableTag
	j.Title = stableTag
	j.Files = files
	j.Log = log

	return release.New(j, x.forge, release.Options{IsIndex: true, IsPointer: true})
}

// aimAt sets up the stable index that names a version.
func (x *Index) aimAt(version string) error {
	pointer, err := job.File{Name: x.Package(), Role: record.Pointer}.WithContent(x.Scratch, []byte(version))
	x.stable = x.stableWith([]job.File{pointer}, x.Log)

	return err
}

// Read implements [job.Reader].
func (x *Index) Read(ctx context.Context) error {
	if x.Task == job.Auditing {
		return x.audit(ctx)
	}
	if err := x.own.Read(ctx); err != nil {
		return err
	}

	if x.stable == nil {
		return x.noteStaying(ctx)
	}

	return untilUndisturbed(ctx, x.readStable)
}

// Check implements [job.Destination].
func (x *Index) Check(ctx context.Context) error {
	if x.stable == nil {
		return x.own.Check(ctx)
	}

	return errors.Join(x.own.Check(ctx), x.stable.Check(ctx), x.checkWouldBeMutable())
}

// checkWouldBeMutable refuses to publish the stable index where it could never be changed again.
func (x *Index) checkWouldBeMutable() error {
	view := x.stable.View()
	if view.State == forge.Public || !view.MakesImmutable {
		return nil
	}

	const problem = "%s has immutable releases, so %s would name this version for good"
	const hint = "turn those off in its settings, and then make a release without files there, with the tag %s"

	return finding.Refused.New(problem, x.forge.URL(), stableTag).WithHint(hint, stableTag)
}

func (x *Index) stableItem() string { return stableTag + "/" + x.Package() }

// namedIn reads the stable index, and returns the version that it names, or "".
func (x *Index) namedIn(ctx context.Context, stable *release.Release) (string, error) {
	if err := stable.Read(ctx); err != nil {
		return "", err
	}
	const longestVersion = 1 << 10
	named, err := stable.Content(ctx, x.Package(), longestVersion)

	return strings.TrimSpace(string(named)), err
}

// noteStaying says where the stable index stays, for a pre-release.
func (x *Index) noteStaying(ctx context.Context) error {
	named, err := x.namedIn(ctx, x.viewer)
	if err == nil {
		x.Log.Step(x.stableItem(), job.Skipped, "")
		x.NoteStaying(x.stableItem(), named)
	}

	return err
}

// readStable drops the stable index unless this is the newest full release.
func (x *Index) readStable(ctx context.Context) error {
	if x.stable == nil {
		return nil
	}

	// The version is read from the very asset that would be replaced. A run that was cut short may have left none.
	named, err := x.namedIn(ctx, x.stable)
	if err != nil || named == x.Version {
		return err
	}

	newer, err := x.own.Newer(ctx, named)
	if newer != "" {
		x.Log.Step(x.stableItem(), job.Skipped, "")
		x.NoteStaying(x.stableItem(), newer)
		x.stable.Abandon()
		x.stable = nil
	}

	return err
}

// Send implements [job.Destination].
func (x *Index) Send(ctx context.Context) error {
	if err := x.own.Send(ctx); err != nil {
		return err
	}

	return untilUndisturbed(ctx, x.sendStable)
}

// untilUndisturbed starts some work anew if another run has moved the stable index meanwhile.
func untilUndisturbed(ctx context.Context, work func(context.Context) error) (err error) {
	const attempts = 4
	for range attempts {
		if err = work(ctx); !release.IsOvertaken(err) {
			break
		}
	}

	return err
}

func (x *Index) sendStable(ctx context.Context) error {
	if err := x.readStable(ctx); err != nil || x.stable == nil {
		return err
	}
	if err := x.checkWouldBeMutable(); err != nil {
		return err
	}

	return x.stable.Send(ctx)
}
