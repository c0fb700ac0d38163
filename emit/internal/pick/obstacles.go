package pick

import (
	"cmp"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/trait"
)

// failsOnZip reports whether a file is a zip that the client has to unpack, and that needs more than every unzip has.
func (c Client) failsOnZip(f build.File) bool {
	isUnpackedByClient := c.Packings != nil || c.UnpacksAll

	return isUnpackedByClient && f.Contents != nil && f.Contents.HasRareZipMethod
}

func (c Client) warnOfZipMethod(out *format.Result, f build.File) {
	if c.failsOnZip(f) {
		const problem = "it uses a zip method other than deflate, which many systems cannot unpack"
		out.Report(finding.UnusualArchive.New(problem).
			WithHint("pack it again with deflate, as zip does by default").
			For(f.Name))
	}
}

// warnOfLineEnds speaks of each script to install whose first line ends in CRLF. Only Windows starts that.
func warnOfLineEnds(out *format.Result, f build.File, bins []string) {
	for _, p := range installed(f, bins) {
		if p.HasCRLF && f.OS != trait.Windows {
			const problem = "%s has Windows' line ends, so no other system can start it"
			out.Report(finding.CannotStart.New(problem, cmp.Or(p.Path, "it")).
				WithHint(`save it with LF, and keep it so with "text eol=lf" in .gitattributes`).
				For(f.Name))
		}
	}
}
