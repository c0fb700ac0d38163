// Package emit writes, signs and verifies the files that installers look for.
//
// An error's text may end in a line that starts with "hint:". Several errors
// are joined with [errors.Join].
//
// Start at [Run] and [Verify]. formats.go has the table of formats.
package emit

import (
	"cmp"
	"context"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/run"
	"github.com/relgen/relgen/internal/finding"
)

// Options are the flags of "relgen emit". Paths are relative to the working
// directory, and the zero value runs relgen.yaml as it is.
type Options struct {
	Description                   string
	Dist, Out, Version, Tag, Date string
	Only                          []string // a part of the description's formats
	NoSign                        bool
	DryRun                        bool // write nothing and load no key
	Strict                        bool // fail on a warning
	Jobs                          int  // zero means one per core

	// Progress, if not nil, is told of the bytes that a step has read, one call
	// at a time. Hashing is a step, and so are repacking and signing built files.
	Progress func(done, total int64)
	// Prompt, if not nil, asks for a passphrase that was not given. It may be
	// called from another goroutine, while the files are read.
	Prompt func(question string) ([]byte, error)
	// Waiting, if not nil, is called when another run holds the output folder.
	Waiting func()
}

const defaultDescription = "relgen.yaml"

// Report says what a run did, or in a dry run would do.
type Report struct {
	Release *build.Release
	Outputs []Output // by path, with the signatures
	// Assets are all that belongs on the release page, as paths from the working directory.
	Assets []string
	// Record has the paths of the record and of its signatures, from the working directory. They are
	// hidden in out, so they are not among the assets, but they go on the release page beside them.
	Record   []string
	Signers  []string        // empty in an unsigned run
	Findings []build.Finding // the warnings and notes
	Warnings []string        // the text of the findings that are probably mistakes
	Notes    []string        // the text of the others
}

// Output is a written file.
type Output struct {
	Path string `json:"path"` // relative to out, with slashes
	// Format is that of the signed file for a signature, and "artifacts" for
	// the signature of a built file. The run's own record has "record".
	Format string `json:"format"`
	// Destination is where the file is meant to go: "release" for the release page, the name of a
	// format for that one's registry or repository, or "none".
	Destination string `json:"destination"`
}

// Run emits a release. Nothing in out changes unless all of it succeeds. The
// report is never nil: after an error it has the warnings and notes so far.
func Run(ctx context.Context, o Options) (*Report, error) {
	done, err := run.Emit(ctx, run.Options{
		Options: build.Options{
			Description: cmp.Or(o.Description, defaultDescription),
			Dist:        o.Dist,
			Out:         o.Out,
			Version:     o.Version,
			Tag:         o.Tag,
			Date:        o.Date,
		},
		Only:     o.Only,
		NoSign:   o.NoSign,
		DryRun:   o.DryRun,
		Strict:   o.Strict,
		Jobs:     o.Jobs,
		Progress: o.Progress,
		Prompt:   o.Prompt,
		Waiting:  o.Waiting,
	}, &sections{})
	report := &Report{
		Release:  done.Release,
		Assets:   done.Assets,
		Record:   done.Record,
		Signers:  done.Signers,
		Findings: done.Findings,
		Warnings: finding.Texts(done.Findings, finding.Warning),
		Notes:    finding.Texts(done.Findings, finding.Note),
	}
	for _, output := range done.Outputs {
		written := Output{Path: output.Path, Format: output.Format, Destination: output.Set.Destination()}
		report.Outputs = append(report.Outputs, written)
	}
	return report, err
}
