package publish

import (
	"cmp"
	"context"
	"errors"

	"github.com/relgen/relgen/internal/destination"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/publish/internal/cargoprebuilt"
	"github.com/relgen/relgen/publish/internal/commits"
	"github.com/relgen/relgen/publish/internal/forge"
	"github.com/relgen/relgen/publish/internal/gitrepo"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/publish/internal/npm"
	"github.com/relgen/relgen/publish/internal/pypi"
	"github.com/relgen/relgen/publish/internal/release"
)

// entry is a row of the table of destinations.
type entry struct {
	name             string
	sets             []record.Set // that it takes
	isOn             bool
	needsPublicLinks bool
	open             func(context.Context, job.Job) (job.Destination, error)
}

// row makes an entry of a section, which is nil if the destination is off.
func row[Section any, D job.Destination](
	name string, section *Section, open func(job.Job, Section) (D, error), sets ...record.Set,
) entry {
	return entry{
		name: name,
		sets: sets,
		isOn: section != nil,
		open: func(_ context.Context, j job.Job) (job.Destination, error) { return open(j, *section) },
	}
}

// withoutLogin marks a destination whose clients cannot log in for a download.
func (e entry) withoutLogin() entry {
	e.needsPublicLinks = true

	return e
}

// destinations is the table of destinations. Its order is only that of the report.
func destinations(p project) []entry {
	s := p.section

	return []entry{
		{name: "release", sets: []record.Set{record.Assets}, isOn: s.Release != nil, open: p.openRelease},
		row("homebrew", s.Homebrew, gitOpener(gitrepo.Homebrew, p.tap), record.Homebrew),
		row("scoop", s.Scoop, gitOpener(gitrepo.Scoop, p.bucket), record.Scoop),
		row("inqlude", s.Inqlude, gitOpener(gitrepo.Inqlude, ""), record.Inqlude),
		row("winget", s.Winget, openWinget, record.Winget).withoutLogin(),
		row("npm", s.NPM, npm.New, record.NPM),
		row("xpm", s.XPM, p.openXPack, record.XPM).withoutLogin(),
		row("pypi", s.PyPI, pypi.New, record.PyPI),
		row("cargo-prebuilt", s.CargoPrebuilt, cargoprebuilt.New, record.CargoPrebuilt),
	}
}

func (p project) openRelease(ctx context.Context, j job.Job) (job.Destination, error) {
	if j.Tag == "" {
		return nil, finding.NoVersion.New("the record has no version, and so no tag").WithHint("run relgen emit with --version")
	}

	section := p.section.Release
	if j.Task != job.Publishing {
		return p.openPage(j)
	}

	sources := release.Sources{File: p.notesFile}
	if section.Commits != nil {
		sources.Commits = &commits.Filter{Exclude: section.Commits.Excluded(), Paths: section.Commits.Paths}
	}

	notes := release.ReadNotes(ctx, j, sources)
	f, err := forge.Open(j, j.Project, section.TokenEnv, forge.ForReleases)
	if err != nil {
		return nil, errors.Join(notes.Err(), err)
	}

	options := release.Options{Notes: notes, StopsAtDraft: section.Draft, TakesLatest: section.Latest}

	return release.New(j, f, options), nil
}

// openPage returns the page of a release that is out, without any notes.
func (p project) openPage(j job.Job) (*release.Release, error) {
	section := p.section.Release
	f, err := forge.Open(j, j.Project, section.TokenEnv, forge.ForReleases)

	return release.New(j, f, release.Options{TakesLatest: section.Latest}), err
}

func (p project) openXPack(j job.Job, section destination.NPM) (*npm.Registry, error) {
	return npm.NewXPack(j, section, p.xPackVersion)
}

func gitOpener(rules gitrepo.Rules, defaultRemote string) func(job.Job, destination.Git) (job.Destination, error) {
	return func(j job.Job, section destination.Git) (job.Destination, error) {
		remote := cmp.Or(string(section.Repository), defaultRemote)
		if remote == "" {
			return nil, finding.MissingKey.New("there is no repository to publish to").
				WithHint(`set "repository" under publish.%s`, j.Log.Destination)
		}
		if err := section.Repository.UnmarshalText([]byte(remote)); err != nil {
			return nil, err
		}

		return gitrepo.New(j, rules, section, "")
	}
}

func openWinget(j job.Job, section destination.Winget) (job.Destination, error) {
	if section.Repository+section.Fork == "" {
		return nil, finding.MissingKey.New("the pull request needs a fork of microsoft/winget-pkgs").
			WithHint(`make one, and set "fork" under publish.winget to its address`)
	}

	section.Repository = cmp.Or(section.Repository, destination.WingetRepository)
	section.PullRequest = true

	return gitrepo.New(j, gitrepo.Winget, section.Git, section.Fork)
}
