package build

import (
	"errors"
	"regexp"

	"github.com/relgen/relgen/build/internal/platform"
	"github.com/relgen/relgen/internal/finding"
)

var renamedByGitHub = regexp.MustCompile(`[^A-Za-z0-9._+@-]|\.$`)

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
	r.report(warnings...)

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

	if odd := renamedByGitHub.FindString(f.Name); odd != "" {
		warnings = append(warnings, *finding.RenamedOnUpload.
			New("GitHub changes %q in a name on upload, so links and hash files would not match there", odd).
			WithHint("rename it with letters, digits, dots, hyphens and underscores").
			For(f.Name))
	}

	return warnings
}
