package build

import (
	"errors"
	"fmt"
	"regexp"

	"github.com/relgen/relgen/build/internal/platform"
	"github.com/relgen/relgen/internal/finding"
)

var renamedByGitHub = regexp.MustCompile(`[^A-Za-z0-9._+@-]|\.$`)

func (r *Release) checkNames() error {
	var errs []error
	warn := func(format string, args ...any) { r.Warnings = append(r.Warnings, fmt.Sprintf(format, args...)) }
	for i, f := range r.Files {
		if !printable(f.Name) {
			errs = append(errs, finding.BadFileName.New("%q: the name holds a control character or is not UTF-8", f.Path).
				WithHint(`rename the file, or leave it out with "exclude"`))
		}
		if f.Name == "-" {
			errs = append(errs, finding.BadFileName.New("%s: in a hash file, this name means standard input", f.Path).
				WithHint(`rename the file, or leave it out with "exclude"`))
		}
		if i > 0 && r.Files[i-1].Name == f.Name {
			errs = append(errs, finding.BadFileName.New("%s and %s would be published under the same name", r.Files[i-1].Path, f.Path).
				WithHint(`rename one, or leave it out with "exclude"`))
		}
		if other := platform.OtherVersion(f.Name, r.Name, r.Version); other != "" {
			warn("%s: its name carries version %s, but the release is %s\nhint: remove files of other releases, or leave them out with \"exclude\"", f.Name, other, r.Version)
		}
		if odd := renamedByGitHub.FindString(f.Name); odd != "" {
			warn("%s: GitHub changes %q in a name on upload, so links and hash files would not match there\nhint: rename it with letters, digits, dots, hyphens and underscores", f.Name, odd)
		}
	}
	return errors.Join(errs...)
}
