package format

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"os"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/internal/finding"
	"golang.org/x/sync/errgroup"
)

// Job is one run of the formats. Only [Job.Scratch] and [Job.Meter] are safe for concurrent use.
type Job struct {
	*build.Release
	Progress   func(done, total int64) // may be nil
	Workers    int
	Signatures []string // the extensions of the signatures that will be made
	// Identities waits for the keys, and returns by extension what users check
	// the signatures against.
	Identities func() map[string]string
	HashFiles  []HashFile
	ScratchDir string
	Format     string // the one that is rendering

	Outputs  []Output
	Obsolete []string // paths below out that relgen wrote and that must go
	Warnings []string
	Notes    []string
}

// Output is a file to write.
type Output struct {
	Path string // below out, with slashes
	// InPlace, if set, is the user's file to replace instead of Path.
	InPlace string
	Data    []byte
	Scratch string // a scratch file that holds the content instead of Data
	Signed  bool
	Listed  bool // the hash files cover it
	Format  string
}

// Add adds an output.
func (j *Job) Add(o Output) {
	o.Format = j.Format
	j.Outputs = append(j.Outputs, o)
}

// Scratch makes a file for content that is too large for memory. It lasts as
// long as the job.
func (j *Job) Scratch() (*os.File, error) { return os.CreateTemp(j.ScratchDir, "scratch-") }

// Warn reports something that is probably a mistake.
func (j *Job) Warn(format string, args ...any) {
	j.Warnings = append(j.Warnings, j.Format+": "+fmt.Sprintf(format, args...))
}

// Skip says why the format does not use a file.
func (j *Job) Skip(f build.File, why string) {
	j.Notes = append(j.Notes, fmt.Sprintf("%s leaves out %s: %s", j.Format, f.Name, why))
}

// Nothing is the error of a format that could use no file.
func (j *Job) Nothing(wanted string) error {
	return finding.NothingToPublish.New("%s has nothing to publish: it needs %s", j.Format, wanted).
		WithHint(`run "relgen scan" to see what was detected, and correct it under "files" or turn the format off`)
}

// Parallel calls do for 0 to n-1 on the given number of workers. Of several
// errors it returns the first to happen.
func Parallel(ctx context.Context, workers, n int, do func(ctx context.Context, i int) error) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(workers)
	for i := range n {
		group.Go(func() error {
			if err := ctx.Err(); err != nil {
				return err
			}
			return do(ctx, i)
		})
	}
	return group.Wait()
}

// JSON encodes v with two spaces and a final line end, as jq prints it.
func JSON(v any) ([]byte, error) {
	var out bytes.Buffer
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	err := encoder.Encode(v)
	return out.Bytes(), err
}
