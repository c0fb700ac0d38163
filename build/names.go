package build

import (
	"cmp"
	"errors"
	"path"
	"slices"
	"strings"

	"github.com/relgen/relgen/build/internal/platform"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/host"
)

// checkNames refuses names that cannot be published, and warns of doubtful ones.
func (r *Release) checkNames() error {
	const hint = `rename the file, or leave it out with "exclude"`

	var errs []error
	var warnings []Finding
	for i, f := range r.Files {
		switch {
		case !printable(f.Name):
			errs = append(errs, finding.BadFileName.
				New("%q: the name holds a control character or is not UTF-8", f.Path).
				WithHint(hint))
		case f.Name == "-":
			errs = append(errs, finding.BadFileName.New("in a hash file, this name means standard input").
				WithHint(hint).
				For(f.Path))
		case i > 0 && r.Files[i-1].Name == f.Name:
			errs = append(errs, finding.BadFileName.
				New("%s and %s would be published under the same name", r.Files[i-1].Path, f.Path).
				WithHint(`rename one, or leave it out with "exclude"`).
				About(f.Name))
		}

		warnings = append(warnings, r.nameWarnings(f)...)
	}
	r.report(slices.Concat(warnings, r.folderFindings(), r.unuploaded())...)

	return errors.Join(errs...)
}

func (r *Release) nameWarnings(f File) []Finding {
	var warnings []Finding
	if other := platform.OtherVersion(f.Name, r.Name, r.Version); other != "" {
		warnings = append(warnings, *finding.OtherVersion.
			New("the name carries version %s, but the release is %s", other, r.Version).
			WithHint(`remove files of other releases, or leave them out with "exclude"`).
			For(f.Name))
	}

	if strings.EqualFold(path.Ext(f.Name), ".env") {
		warnings = append(
			warnings,
			*finding.PossibleSecret.New("a file of variables often holds secrets, and is published").
				WithHint(`move it away, or leave it out with "exclude"`).
				For(f.Name),
		)
	}

	// With no word on where the files go, they most likely go to GitHub.
	if r.Repository+r.downloadURL == "" {
		return append(warnings, checkUpload(host.GitHub, f.Name)...)
	}

	return append(warnings, r.CheckUpload(f.Name)...)
}

// CheckUpload warns of a name that the host of the downloads would not keep.
func (r *Release) CheckUpload(name string) []Finding {
	h := host.Parse(r.Repository).Host
	if r.downloadURL != "" {
		folder, _ := r.expandURL("download_url", r.downloadURL, cmp.Or(r.Version, "0")) // Survey has checked it
		h = host.OfDownloads(folder)
	}

	return checkUpload(h, name)
}

func checkUpload(h *host.Host, name string) []Finding {
	odd := h.Unsafe(name)
	if odd == "" {
		return nil
	}

	const problem = "%s does not keep %q in a name on upload, so links and hash files would not match there"

	return []Finding{*finding.RenamedOnUpload.New(problem, h.Name, odd).
		WithHint("name it with letters, digits, dots, hyphens and underscores").
		For(name)}
}

// buildLitter are files that only the working folder of a build system has.
var buildLitter = []string{
	"CMakeCache.txt", "cmake_install.cmake", "CPackConfig.cmake", "build.ninja", "config.status", "config.log",
	"compile_commands.json", "CACHEDIR.TAG",
}

// IsBuildFolder reports whether dist is where a build system works.
func (r *Release) IsBuildFolder() bool { return r.litter() != nil }

func (r *Release) litter() (names []string) {
	for _, f := range r.Files {
		if slices.Contains(buildLitter, f.Name) {
			names = append(names, f.Name)
		}
	}

	return names
}

func (r *Release) folderFindings() []Finding {
	var all []Finding
	if litter := r.litter(); litter != nil {
		const problem = "%s is a build system's folder, and its working files such as %s are published"
		all = append(all, *finding.BuildFolder.New(problem, r.Dist, litter[0]).
			WithHint("name the packages, with a line such as `include: [\"%s-*\"]`", r.Name).
			About(litter...))
	}

	if nested, _ := r.Nested(); nested != nil && len(r.Files) > 0 {
		all = append(
			all,
			*finding.Subfolders.New("subfolders are not searched, which leaves out %s", finding.List(nested)).
				WithHint("%s", r.subfolderHint()).
				About(nested...),
		)
	}

	return all
}
