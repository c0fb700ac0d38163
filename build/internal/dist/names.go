package dist

import (
	"errors"
	"path"
	"slices"
	"strings"

	"github.com/relgen/relgen/build/internal/description"
	"github.com/relgen/relgen/build/internal/goreleaser"
	"github.com/relgen/relgen/build/internal/platform"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/host"
)

// Check holds what the checks of a listing need to know of the release.
type Check struct {
	Dist, Project, Version string
	Host                   *host.Host // that the files will be uploaded to; nil if unknown
	GoReleaser             *goreleaser.Folder
	Files                  []File   // in order of their names
	Nested                 []string // the paths of the builds in subfolders
}

// Errors refuses the names that cannot be published.
func (c Check) Errors() error {
	const hint = `rename the file, or leave it out with "exclude"`
	var errs []error
	for i, f := range c.Files {
		switch {
		case !description.IsPrintable(f.Name):
			errs = append(errs, finding.BadFileName.
				New("%q: the name holds a control character or is not UTF-8", f.Path).
				WithHint(hint))
		case f.Name == "-":
			errs = append(errs, finding.BadFileName.New("in a hash file, this name means standard input").
				WithHint(hint).
				For(f.Path))
		case i > 0 && c.Files[i-1].Name == f.Name:
			errs = append(errs, finding.BadFileName.
				New("%s and %s would be published under the same name", c.Files[i-1].Path, f.Path).
				WithHint(`rename one, or leave it out with "exclude"`).
				About(f.Name))
		}
	}
	return errors.Join(errs...)
}

// Findings returns the warnings and notes about the files' names, and about the folder.
func (c Check) Findings() []finding.Finding {
	var all []finding.Finding
	for _, f := range c.Files {
		all = append(all, c.nameWarnings(f)...)
	}
	return slices.Concat(all, c.folderFindings(), c.notUploaded())
}

// notUploaded warns of the built files that GoReleaser will not upload.
func (c Check) notUploaded() []finding.Finding {
	var all []finding.Finding
	for _, f := range c.Files {
		isOwnList := c.GoReleaser.Owns(f.Relative) && isHashOrSignature(f.Name, c.Project) // it lists all but itself
		if c.GoReleaser.Skips(f.Name) && !isOwnList {
			all = append(all, *finding.UploadsDiffer.New("it is hashed, but GoReleaser does not upload it").
				WithHint(`add it to GoReleaser's release.extra_files, or leave it out with "exclude"`).
				For(f.Name))
		}
	}
	return all
}

func (c Check) nameWarnings(f File) []finding.Finding {
	var warnings []finding.Finding
	if other := platform.OtherVersion(f.Name, c.Project, c.Version); other != "" {
		warnings = append(warnings, *finding.OtherVersion.
			New("the name carries version %s, but the release is %s", other, c.Version).
			WithHint(`remove files of other releases, or leave them out with "exclude"`).
			For(f.Name))
	}

	if strings.EqualFold(path.Ext(f.Name), ".env") {
		warnings = append(warnings, *finding.PossibleSecret.
			New("a file of variables often holds secrets, and is published").
			WithHint(`move it away, or leave it out with "exclude"`).
			For(f.Name))
	}

	return append(warnings, CheckUpload(c.Host, f.Name)...)
}

// CheckUpload warns of a name that the host would not keep.
func CheckUpload(h *host.Host, name string) []finding.Finding {
	odd := h.Unsafe(name)
	if odd == "" {
		return nil
	}

	const problem = "%s does not keep %q in a name on upload, so links and hash files would not match there"

	return []finding.Finding{*finding.RenamedOnUpload.New(problem, h.Name, odd).
		WithHint("name it with letters, digits, dots, hyphens and underscores").
		For(name)}
}

// workingFiles are files that only the working folder of a build system has.
var workingFiles = []string{
	"CMakeCache.txt", "cmake_install.cmake", "CPackConfig.cmake", "build.ninja", "config.status", "config.log",
	"compile_commands.json", "CACHEDIR.TAG",
}

// WorkingFiles lists the files that show dist to be the working folder of a build system.
func (c Check) WorkingFiles() (names []string) {
	for _, f := range c.Files {
		if slices.Contains(workingFiles, f.Name) {
			names = append(names, f.Name)
		}
	}

	return names
}

func (c Check) folderFindings() []finding.Finding {
	var all []finding.Finding
	if working := c.WorkingFiles(); working != nil {
		const problem = "%s is a build system's folder, and its working files such as %s are published"
		all = append(all, *finding.BuildFolder.New(problem, c.Dist, working[0]).
			WithHint("name the packages, with a line such as `include: [\"%s-*\"]`", c.Project).
			About(working...))
	}

	if c.Nested != nil && len(c.Files) > 0 {
		all = append(all, *finding.Subfolders.
			New("subfolders are not searched, which leaves out %s", finding.List(c.Nested)).
			WithHint("%s", SubfolderHint(GlobsFor(c.Project, c.Nested))).
			About(c.Nested...))
	}

	return all
}
