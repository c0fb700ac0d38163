package build

import (
	"cmp"
	"context"
	"errors"
	"io"
	"os"
	"slices"

	"github.com/relgen/relgen/build/internal/archive"
	"github.com/relgen/relgen/build/internal/classify"
	"github.com/relgen/relgen/build/internal/dist"
	"github.com/relgen/relgen/internal/digest"
	"github.com/relgen/relgen/internal/secret"
	"github.com/relgen/relgen/internal/work"
)

// Reading says what to learn from the files, and with which means.
type Reading struct {
	Algorithms []Algorithm
	// Contents asks to look inside the files, if the description allows it.
	Contents bool
	// Keep, if not nil, is asked about each archive as its name shows it, and may return nil.
	// Several calls may run at once.
	Keep func(File) Keeper

	// Control, if not nil, chooses the debs whose control files are wanted. A damaged one is then an error.
	Control func(File) bool
	// Jobs bounds the workers. Zero means one per core.
	Jobs int
	// Progress, if not nil, is told of the bytes read, one call at a time.
	Progress func(done, total int64)
}

// Read reads each file once and returns the release with digests and contents,
// and with the warnings about its files. It opens no file if nothing is asked.
// Beside an error about some files, it may return the release of the others.
func (r *Release) Read(ctx context.Context, how Reading) (*Release, error) {
	next := *r
	check := r.distCheck()
	next.report(check.Findings()...)
	if err := check.Errors(); err != nil {
		return nil, err
	}
	if !how.Contents && how.Control == nil && len(how.Algorithms) == 0 {
		return &next, nil
	}

	how.Algorithms = slices.Compact(slices.Sorted(slices.Values(how.Algorithms)))
	readers := make([]fileReader, len(r.Files))
	sources := make([]digest.Source, len(r.Files))
	for i, f := range r.Files {
		readers[i] = fileReader{File: f, release: r, keys: f.keySearch()}
		sources[i] = readers[i].source(ctx, how)
	}

	results, err := how.run(ctx, sources)
	if err != nil {
		return nil, err
	}

	next.Files = nil
	var errs []error
	for _, signature := range r.signatures {
		errs = append(errs, signature.keySearch().Result())
	}
	var findings []Finding
	for i, result := range results {
		reader := &readers[i]
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if err := reader.finish(how, result); err != nil {
			errs = append(errs, err)
			continue
		}

		next.Files = append(next.Files, reader.File)
		findings = append(findings, reader.findings...)
	}
	findEditions(next.Files)
	next.report(findings...)

	return &next, errors.Join(errs...)
}

// fileReader gathers what one pass over a file finds.
type fileReader struct {
	File
	release  *Release
	keys     *dist.KeySearch
	found    classify.Inspection
	findings []Finding
}

func (f File) keySearch() *dist.KeySearch {
	return &dist.KeySearch{Name: f.Name, Path: f.Path, Size: f.Size}
}

func (r *fileReader) source(ctx context.Context, how Reading) digest.Source {
	source := digest.Source{Path: r.Path, Size: r.Size, Algorithms: details(how.Algorithms)}
	if r.Size <= secret.MaxSize {
		source.Head = r.keys.See
	}

	if how.Control != nil && how.Control(r.File) {
		source.Tap = func(stream io.Reader, _ io.ReaderAt) (err error) {
			r.found, r.Control, err = classify.InspectDeb(ctx, stream)

			return err
		}
	} else if how.Contents && r.release.Inspect && r.classified().CanInspect() {
		source.Tap = func(stream io.Reader, at io.ReaderAt) (err error) {
			in := archive.Input{Stream: stream, At: at, Size: r.Size, Packing: r.Packing, Workers: work.Workers(how.Jobs)}
			if keeper := how.keeper(r.File); keeper != nil {
				in.Copy = func(m archive.Member) io.Writer { return keeper.Next(memberOf(m)) }
				defer func() { keeper.End(err == nil) }()
			}

			r.found, err = r.classified().Inspect(ctx, in)
			return err
		}
	}

	return source
}

func (how Reading) keeper(f File) Keeper {
	if how.Keep == nil || f.Packing == "" {
		return nil
	}

	return how.Keep(f)
}

func (r *fileReader) finish(how Reading, result digest.Result) error {
	if err := cmp.Or(r.Unchanged(), r.keys.Result()); err != nil {
		return err
	}

	r.Sums = byAlgorithm(how.Algorithms, result.Sums)
	if result.Err == nil {
		classified := r.classified()
		r.findings, result.Err = classified.Learn(r.release.project(), r.found)
		r.adopt(classified)
	}
	if result.Err != nil {
		return r.explain(result.Err)
	}

	return nil
}

func (how Reading) run(ctx context.Context, sources []digest.Source) ([]digest.Result, error) {
	var done, total int64
	for _, s := range sources {
		total += s.Size
	}

	return digest.Files(ctx, sources, work.Workers(how.Jobs), func(n int64) {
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
