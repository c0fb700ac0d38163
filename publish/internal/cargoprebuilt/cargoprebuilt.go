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
	repository string
	own        *release.Release
	stable     *release.Release // nil if the record has no such file, or once it is known to stay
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
	if len(stable.Files) > 0 {
		stable.Tag = stableTag
		stable.Title = stableTag
		index.stable = release.New(stable, f, release.Options{IsIndex: true, IsPointer: true})
	}

	return index, nil
}

// Read implements [job.Reader].
func (x *Index) Read(ctx context.Context) error {
	if err := x.own.Read(ctx); err != nil {
		return err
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

// readStable drops the stable index unless this is the newest full release.
func (x *Index) readStable(ctx context.Context) error {
	item := stableTag + "/" + x.Package()
	if x.IsPrerelease {
		x.SkipPrerelease(item)
		x.stable = nil
	}
	if x.stable == nil {
		return nil
	}

	newer, err := x.findNewer(ctx)
	if newer != "" {
		x.StaysAt(item, newer)
		x.stable.Abandon()
		x.stable = nil
	}

	return err
}

// findNewer returns a later version that the index has, or "". It also asks the list of releases, since a run
// that was cut short may have left the stable index without its file.
func (x *Index) findNewer(ctx context.Context) (string, error) {
	if newer, err := x.own.Newer(ctx); newer != "" || err != nil {
		return newer, err
	}

	// The version is read from the very asset that would be replaced.
	if err := x.stable.Read(ctx); err != nil {
		return "", err
	}

	named, err := x.stable.Content(ctx, x.Package())
	if version := strings.TrimSpace(string(named)); versions.Compare(version, x.Version) > 0 {
		return version, nil
	}

	return "", err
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
