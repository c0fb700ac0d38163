// Package cargoprebuilt publishes to an index of cargo-prebuilt, which is a repository's releases: first
// the version's own release, and then the file that names the newest version.
//
// Start at [New].
package cargoprebuilt

import (
	"cmp"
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
	repository string
	own        *release.Release
	stable     *release.Release // nil if the record has no such file, or once it is known to stay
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

	index := &Index{Job: j, repository: target.URL(), own: release.New(own, f, release.Options{IsIndex: true})}
	stable.Tag = stableTag
	stable.Title = stableTag
	if len(stable.Files) > 0 && !j.IsPrerelease {
		index.stable = release.New(stable, f, release.Options{IsIndex: true, IsPointer: true})
	}

	stable.Files = nil
	stable.Log = &job.Log{}
	index.viewer = release.New(stable, f, release.Options{IsIndex: true})

	return index, nil
}

// Read implements [job.Reader].
func (x *Index) Read(ctx context.Context) error {
	if err := x.own.Read(ctx); err != nil {
		return err
	}

	if x.stable == nil {
		return x.noteUnwritten(ctx)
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

	return finding.Refused.New(problem, x.repository, stableTag).WithHint(hint, stableTag)
}

func (x *Index) stableItem() string { return stableTag + "/" + x.Package() }

// namedIn reads the stable index, and returns the version that it names, or "".
func (x *Index) namedIn(ctx context.Context, stable *release.Release) (string, error) {
	if err := stable.Read(ctx); err != nil {
		return "", err
	}
	named, err := stable.Content(ctx, x.Package())

	return strings.TrimSpace(string(named)), err
}

// noteUnwritten says where the stable index stays, for a release that has no file for it.
func (x *Index) noteUnwritten(ctx context.Context) error {
	named, err := x.namedIn(ctx, x.viewer)
	if err != nil || named == x.Version {
		return err
	}

	x.Log.Step(x.stableItem(), job.Skipped, "")
	if x.IsPrerelease {
		x.NoteStaying(x.stableItem(), named)

		return nil
	}

	const problem = "%s stays at %s, since relgen emit has written none for this release"
	const hint = "it writes none if the output folder has a later one: to move it all the same, remove that file, " +
		"and run relgen emit and relgen publish --latest"
	x.Log.Report(finding.OlderRelease.New(problem, x.stableItem(), cmp.Or(named, "no version")).WithHint(hint))

	return nil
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
