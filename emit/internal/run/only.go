package run

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/internal/disk"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/sign"
)

// This file lets --only keep what out holds of the release. Each other format that has outputs there
// is either carried over into the new record as it is, or rendered again.

// lastRecord returns the record that out has of this release. It is empty if there is none.
func (r *run) lastRecord() record.Record {
	path := r.emptyRecord().Path()
	for _, each := range r.records {
		if each.Path() == path {
			return each
		}
	}

	return record.Record{}
}

// findPresent returns the formats that --only leaves out, and of which out has files of this release.
func (r *run) findPresent() []Entry {
	last := r.lastRecord()
	if last.Name == "" && len(r.unchosen) > 0 {
		return r.findUnrecorded()
	}

	return slices.DeleteFunc(slices.Clone(r.unchosen), func(f Entry) bool {
		return !slices.ContainsFunc(last.Outputs, func(o record.File) bool {
			return o.Format == f.Name && disk.Exists(r.inOut(o.Path))
		})
	})
}

// findUnrecorded is [run.findPresent] for a release without a record. It goes by the files' content,
// and by the version in their names or their text.
func (r *run) findUnrecorded() []Entry {
	files := filesBelow(r.release.Out)
	version := regexp.MustCompile(`(^|[^\d.])` + regexp.QuoteMeta(r.release.Version) + `($|[^\d])`)

	return slices.DeleteFunc(slices.Clone(r.unchosen), func(f Entry) bool {
		patterns := f.OutputPatterns(r.release)

		return !slices.ContainsFunc(files, func(path string) bool {
			matches := func(pattern format.OutputPattern) bool { return pattern.Path.MatchString(path) }
			isHashFile := func(h format.HashFile) bool { return h.Name == path }
			if !slices.ContainsFunc(patterns, matches) && !slices.ContainsFunc(f.plan.HashFiles, isHashFile) {
				return false
			}

			file := r.inOut(path)
			isOfRelease := version.MatchString(path) || version.Match(disk.Head(file))

			return isOfRelease && !r.owners.IsRecorded(path) && format.Recognizes(f.Format, r.release, file)
		})
	})
}

// filesBelow lists the regular files below a folder, but for hidden ones and those too deep for an output.
func filesBelow(folder string) (paths []string) {
	const deepest = 12

	_ = fs.WalkDir(os.DirFS(folder), ".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || path == "." {
			return nil // what cannot be listed is not there
		}

		switch {
		case entry.IsDir() && (entry.Name()[0] == '.' || strings.Count(path, "/") > deepest):
			return fs.SkipDir
		case entry.Type().IsRegular():
			paths = append(paths, path)
		}

		return nil
	})

	return paths
}

// lacksSigner reports whether --only runs without a signer that has signed the last record.
func (r *run) lacksSigner() bool {
	isLacking := func(name string) bool {
		return !slices.ContainsFunc(r.keys.Kinds, func(kind sign.Kind) bool { return kind.Name == name })
	}

	return len(r.options.Only) > 0 && slices.ContainsFunc(r.lastRecord().Signers, isLacking)
}

// addOutdated adds to the formats that render those present ones whose outputs may no longer hold.
func (r *run) addOutdated(present []Entry, intact map[string][]record.File) error {
	if r.lacksSigner() {
		return nil
	}

	isStale := func(f Entry) bool { return intact[f.Name] == nil }

	// The hash files list some formats' outputs, and other formats name the hash files. So all of
	// those render together.
	changesHashFiles := func(f Entry) bool { return len(f.plan.HashFiles) > 0 || f.plan.Requires != "" }
	hashFilesChange := slices.ContainsFunc(r.formats, changesHashFiles) ||
		slices.ContainsFunc(present, func(f Entry) bool { return isStale(f) && changesHashFiles(f) })

	var errs []error
	for _, f := range present {
		isTied := changesHashFiles(f) || format.SpeaksOfOthers(f.Format)
		if isStale(f) || (isTied && hashFilesChange) {
			r.formats = append(r.formats, f)
			errs = append(errs, f.planErr)
		}
	}

	return errors.Join(errs...)
}

// carryOver drops the results that were not asked for and have not changed. It returns the others,
// and the last record's entries for all intact formats that then have no result.
func carryOver(results []rendered, intact map[string][]record.File) ([]rendered, []record.File) {
	results = slices.DeleteFunc(results, func(result rendered) bool {
		entries := intact[result.format.Name]
		isNew := func(o format.Output) bool {
			sum := fmt.Sprintf("%x", sha256.Sum256(o.Data))

			return !slices.ContainsFunc(entries, func(e record.File) bool { return e.Path == o.Path && e.SHA256 == sum })
		}

		isUnchanged := entries != nil && len(entries) == len(result.Outputs) && !slices.ContainsFunc(result.Outputs, isNew)
		if isUnchanged {
			renewPurposes(entries, result.Outputs)
		}

		return isUnchanged
	})

	var carried []record.File
	for name, entries := range intact {
		if !slices.ContainsFunc(results, func(result rendered) bool { return result.format.Name == name }) {
			carried = append(carried, entries...)
		}
	}

	return results, carried
}

// renewPurposes lets entries state what their outputs do now. A link may lead to a file that the last record lacked.
func renewPurposes(entries []record.File, outputs []format.Output) {
	for i, entry := range entries {
		own := slices.IndexFunc(outputs, func(o format.Output) bool { return o.Path == entry.Path })
		entries[i].Purpose = outputs[own].Purpose()
	}
}

func (p *plan) renders(name string) bool {
	return slices.ContainsFunc(p.formats, func(f Entry) bool { return f.Name == name })
}

// intactFormats returns the last record's entries by format, for each format that --only leaves
// out and whose files are all as recorded.
// It returns none unless that record can be signed again.
func (r *run) intactFormats(ctx context.Context) map[string][]record.File {
	last := r.lastRecord()
	if len(r.options.Only) == 0 || !r.canBuildOn(last) {
		return nil
	}

	wanted := map[string][]build.Algorithm{}
	for _, o := range last.Outputs {
		if !r.renders(o.Format) && disk.IsRegular(r.inOut(o.Path)) {
			wanted[r.inOut(o.Path)] = []build.Algorithm{"sha256"}
		}
	}

	sums, _ := build.HashFiles(ctx, wanted, build.Reading{Jobs: r.options.Jobs}) // what cannot be read is not intact
	intact := map[string][]record.File{}
	for _, o := range last.Outputs {
		intact[o.Format] = append(intact[o.Format], o)
	}

	isGone := func(signature string) bool { return !disk.Exists(r.inOut(signature)) }
	maps.DeleteFunc(intact, func(_ string, entries []record.File) bool {
		return slices.ContainsFunc(entries, func(o record.File) bool {
			return sums[r.inOut(o.Path)]["sha256"] != o.SHA256 || slices.ContainsFunc(o.Signatures, isGone)
		})
	})

	return intact
}

// canBuildOn reports whether a record is of the same tag, built files and signers as this run, and
// whether each of this run's keys has signed it. Without that, relgen would sign what it does not know.
func (r *run) canBuildOn(last record.Record) bool {
	built := r.builtEntries()
	slices.SortFunc(built, func(a, b record.File) int { return strings.Compare(a.Path, b.Path) })

	sameBuild := func(a, b record.File) bool { return a.Name == b.Name && a.SHA256 == b.SHA256 }
	isSameRelease := last.Tag == r.release.Tag && slices.EqualFunc(last.Built, built, sameBuild)
	if !isSameRelease || len(last.Signers) != len(r.keys.Kinds) {
		return false
	}

	return r.options.DryRun || r.signingExtra().IsSignedByAll(r.inOut(last.Path()))
}

// keepSignedRecord serves an --only that lacks one of the last record's signers. The record must then
// stay as it is, and so must the files that it lists. Only other outputs are written.
func (r *run) keepSignedRecord(d *delivery) error {
	last := r.lastRecord()
	recorded := map[string]string{}
	for _, o := range last.Outputs {
		recorded[o.Path] = o.SHA256
	}

	var errs []error
	var added []string
	for _, o := range d.outputs {
		switch sum, isRecorded := recorded[o.Path]; {
		case !isRecorded && o.InPlace == "":
			added = append(added, o.Path)
		case isRecorded && sum != o.sha256:
			const problem = "--only would change %s, and cannot sign the record again without its signers (%s)"
			errs = append(errs, finding.Collision.New(problem, o.Path, finding.List(last.Signers)).
				WithHint("sign this run too, or leave --only out to replace the whole release"))
		}
	}

	if len(added) > 0 {
		r.report.add(*finding.Unrecorded.New("the signed record does not cover %s", finding.List(added)).
			WithHint("run this with the release's keys, so that verify and publish know of it"))
	}

	return errors.Join(errs...)
}
