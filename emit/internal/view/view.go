// Package view shows a release to templates.
//
// Start at [Of].
package view

import (
	"cmp"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/internal/outside"
	"github.com/relgen/relgen/templates"
)

// Of shows the release and some of its files. sums has the algorithms by the
// names that the template uses.
func Of(r *build.Release, files []build.File, sums map[string]build.Algorithm) templates.Release {
	folder, _ := r.DownloadURL() // a format that needs it has checked it in Plan
	view := templates.Release{
		Name:         r.Name,
		DisplayName:  r.DisplayName,
		Version:      r.Version,
		Tag:          r.Tag,
		Date:         r.Date,
		Summary:      r.Summary,
		Description:  r.Description,
		License:      cmp.Or(r.SPDX, r.License),
		Homepage:     r.Homepage,
		Repository:   r.Repository,
		DownloadURL:  folder,
		Authors:      r.Authors,
		Bins:         r.Bins,
		Keywords:     r.Keywords,
		InstallNotes: r.InstallNotes,
		Prerelease:   r.Prerelease,
	}

	for _, f := range files {
		view.Files = append(view.Files, fileView(f, folder, sums))
	}

	return view
}

func fileView(f build.File, folder string, sums map[string]build.Algorithm) templates.File {
	file := templates.File{
		Name:       f.Name,
		URL:        build.URL(folder, f.Name),
		Size:       f.Size,
		Class:      f.Class,
		OS:         f.OS,
		Arch:       f.Arch,
		Libc:       f.Libc,
		Variant:    f.Variant,
		MacOSMin:   f.MacOSMin,
		GlibcMin:   f.GlibcMin,
		Edition:    f.Edition,
		Deprecated: f.Deprecated,
		SHA256:     f.Sums["sha256"],
		SHA512:     f.Sums["sha512"],
		Sums:       map[string]string{},
	}

	for word, algorithm := range sums {
		file.Sums[word] = f.Sums[algorithm]
	}

	for _, needed := range outside.Packages(f.System) {
		file.Packages = append(file.Packages, needed.String())
	}

	if f.Contents == nil {
		return file
	}

	file.Folder, _, _ = strings.Cut(f.Contents.Folder, "/")
	for _, p := range f.Contents.Programs {
		if p.Command && p.Path != "" {
			file.Programs = append(file.Programs, strings.TrimPrefix(p.Path, file.Folder+"/"))
		}
	}

	return file
}
