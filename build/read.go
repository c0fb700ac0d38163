package build

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"slices"

	"github.com/relgen/relgen/build/internal/archive"
	"github.com/relgen/relgen/build/internal/digest"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/parallel"
)

// Reading says what to learn from the files, and with which means.
type Reading struct {
	Algorithms []Algorithm
	// Contents asks to look inside the files, if the description allows it.
	Contents bool
	// Jobs bounds the workers. Zero means one per core.
	Jobs int
	// Progress, if not nil, is told of the bytes read, one call at a time.
	Progress func(done, total int64)
}

// Read reads each file once and returns the release with digests and contents,
// and with the warnings about its files. It opens no file if nothing is asked.
func (r *Release) Read(ctx context.Context, how Reading) (*Release, error) {
	next := *r
	next.Files = slices.Clone(r.Files)
	if err := next.checkNames(); err != nil {
		return nil, err
	}

	how.Algorithms = slices.Compact(slices.Sorted(slices.Values(how.Algorithms)))
	algorithms := details(how.Algorithms)
	sources := make([]digest.Source, len(r.Files))
	found := make([]*archive.Contents, len(r.Files))
	for i, f := range r.Files {
		sources[i] = digest.Source{Path: f.Path, Size: f.Size, Algorithms: algorithms}
		if how.Contents && r.Inspect && f.inspectable() {
			sources[i].Tap = func(stream io.Reader, at io.ReaderAt) (err error) {
				found[i], err = f.inspect(ctx, archive.Input{Stream: stream, At: at, Size: f.Size, Packing: f.Packing})
				return err
			}
		}
	}

	results, err := how.run(ctx, sources)
	if err != nil {
		return nil, err
	}

	var errs []error
	for i, result := range results {
		f := &next.Files[i]
		f.Sums = byAlgorithm(how.Algorithms, result.Sums)
		if result.Err == nil && found[i] != nil {
			result.Err = f.learn(found[i])
		}

		if err := f.Unchanged(); err != nil {
			errs = append(errs, err)
		} else if result.Err != nil {
			errs = append(errs, f.explain(result.Err))
		}
	}

	if err := errors.Join(errs...); err != nil {
		return nil, err
	}

	return &next, nil
}

func (how Reading) run(ctx context.Context, sources []digest.Source) ([]digest.Result, error) {
	var done, total int64
	for _, s := range sources {
		total += s.Size
	}

	return digest.Files(ctx, sources, parallel.Workers(how.Jobs), func(n int64) {
		done += n
		if how.Progress != nil {
			how.Progress(done, total)
		}
	})
}

// HashFiles hashes any files in parallel, each with its own algorithms. It
// returns the digests of the files that it could read and the errors of the
// others, both by path. Of how, it uses Jobs and Progress.
func HashFiles(
	ctx context.Context, wanted map[string][]Algorithm, how Reading,
) (map[string]map[Algorithm]string, map[string]error) {
	sums := map[string]map[Algorithm]string{}
	errs := map[string]error{}
	var sources []digest.Source
	for path, algorithms := range wanted {
		if info, err := os.Stat(path); err != nil {
			errs[path] = err
		} else {
			sources = append(sources, digest.Source{Path: path, Size: info.Size(), Algorithms: details(algorithms)})
		}
	}

	results, stopped := how.run(ctx, sources)
	for i, result := range results {
		if path := sources[i].Path; result.Err != nil || stopped != nil {
			errs[path] = errors.Join(result.Err, stopped)
		} else {
			sums[path] = byAlgorithm(wanted[path], result.Sums)
		}
	}

	return sums, errs
}

// Unchanged returns an error if the file is no longer as it was listed.
func (f File) Unchanged() error {
	if f.info == nil {
		return nil
	}

	now, err := os.Stat(f.Path)
	if err == nil && os.SameFile(f.info, now) && now.Size() == f.Size && now.ModTime().Equal(f.info.ModTime()) {
		return nil
	}
	return finding.FileChanged.New("%s: the file changed while it was read", f.Path).
		WithHint("let the build finish before relgen starts")
}

// explain says which file an error is about.
func (f File) explain(err error) error {
	if unreadable, ok := errors.AsType[*fs.PathError](err); ok && unreadable.Path == f.Path {
		return finding.Unreadable.New("%s: cannot be read: %w", f.Path, unreadable.Err).
			WithHint(`check its permissions, or leave it out with "exclude"`)
	}
	return finding.InFile(f.Name, err)
}
