package build

import (
	"cmp"
	"errors"
	"slices"

	"github.com/relgen/relgen/build/internal/dist"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/host"
)

// ErrNoFiles marks a folder that could be listed, and has nothing to publish.
var ErrNoFiles = errors.New("no release files")

// NeedFiles says why the built files are missing or incomplete, or returns nil.
func (r *Release) NeedFiles() error {
	if r.noDist == nil && len(r.Files) == 0 {
		_, globs := r.Nested()
		return finding.NoFiles.New("%s holds %w", r.Dist, ErrNoFiles).
			WithHint("%s", cmp.Or(dist.SubfolderHint(globs), `build first, or check "dist", "include" and "exclude"`))
	}
	return r.noDist
}

// Without returns the release less the files that drop reports.
func (r *Release) Without(drop func(File) bool) *Release {
	rest := *r
	rest.Files = slices.DeleteFunc(slices.Clone(r.Files), drop)
	rest.signatures = slices.DeleteFunc(slices.Clone(r.signatures), drop)
	rest.nested = slices.DeleteFunc(slices.Clone(r.nested), drop)

	return &rest
}

// Nested returns the paths below dist of the builds that lie in its subfolders
// and are not published, and the globs for "include" that take them too.
func (r *Release) Nested() (paths, globs []string) {
	for _, f := range r.nested {
		paths = append(paths, f.relative)
	}
	return paths, dist.GlobsFor(r.Name, paths)
}

// IsBuildFolder reports whether dist is where a build system works.
func (r *Release) IsBuildFolder() bool { return r.distCheck().WorkingFiles() != nil }

// CheckUpload warns of a name that the host of the downloads would not keep.
func (r *Release) CheckUpload(name string) []Finding { return dist.CheckUpload(r.downloadHost(), name) }

// downloadHost returns the host that the built files are uploaded to, or nil if it is unknown.
func (r *Release) downloadHost() *host.Host {
	if r.downloadURL == "" {
		return host.Parse(r.Repository, r.Host).Host
	}
	folder, _ := r.expandURL("download_url", r.downloadURL, cmp.Or(r.Version, "0")) // Survey has checked it
	return host.Parse(r.Repository, r.Host).HostOfDownloads(folder)
}

// distCheck returns the checks of the built files' names.
func (r *Release) distCheck() dist.Check {
	check := dist.Check{
		Dist:       r.Dist,
		Project:    r.Name,
		Version:    r.Version,
		Host:       r.downloadHost(),
		GoReleaser: r.goReleaser,
	}
	// With no word on where the files go, they most likely go to GitHub.
	if r.Repository == "" && r.downloadURL == "" {
		check.Host = host.GitHub
	}
	for _, f := range r.Files {
		check.Files = append(check.Files, dist.File{Name: f.Name, Path: f.Path})
	}
	check.Nested, _ = r.Nested()
	return check
}
