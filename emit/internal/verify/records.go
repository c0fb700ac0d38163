package verify

import (
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/internal/text"
	"github.com/relgen/relgen/internal/versions"
)

// release is a record in the folder.
type release struct {
	record.Record
	file *File
	out  string // the folder that its outputs' paths start from
	// isEarlier is set if the same project has since written another release there.
	isEarlier bool
}

// readRecords finds the records, and marks what earlier releases have left. It must come before the
// formats' checks, which ask less of such leftovers.
func (v *Folder) readRecords() {
	for _, f := range v.Files {
		if !record.IsRecord(f.Name) {
			continue
		}

		f.MarkManifest(true)
		data, ok := f.ReadUpTo(record.MaxSize)
		if !ok {
			continue
		}

		stated, err := record.Decode(f.Base(), data)
		if err != nil {
			f.Fail("%v", err)

			continue
		}

		v.releases = append(v.releases, &release{Record: stated, file: f, out: path.Dir(path.Dir(f.Name))})
	}

	for _, r := range v.releases {
		r.isEarlier = slices.ContainsFunc(v.releases, func(other *release) bool {
			return other.out == r.out && other.Name == r.Name && record.Compare(other.Record, r.Record) > 0
		})
		r.markOutputs()
	}

	for _, r := range v.releases {
		r.markUnrecordedLeftovers()
	}
}

func (r *release) output(name string) *File { return r.file.folder.File(path.Join(r.out, name)) }

func (r *release) markOutputs() {
	paths := []string{r.Path()}
	for _, o := range r.Outputs {
		paths = append(paths, o.Path)
	}

	for _, name := range paths {
		f := r.output(name)
		f.isLeftover = r.isEarlier && (f.isLeftover || !f.isRecorded)
		f.isRecorded = true
	}
}

// markUnrecordedLeftovers finds the outputs of earlier releases that have no record. Their paths are
// those of this release's outputs, with a lower version.
func (r *release) markUnrecordedLeftovers() {
	if r.isEarlier || r.Version == "" {
		return
	}

	for _, o := range r.Outputs {
		before, after, hasVersion := strings.Cut(r.output(o.Path).Name, r.Version)
		if !hasVersion {
			continue
		}

		for _, f := range r.file.folder.Files {
			rest, hasStart := strings.CutPrefix(f.Name, before)
			version, hasEnd := strings.CutSuffix(rest, after)
			if hasStart && hasEnd && !f.isRecorded && text.StartsWithDigit(version) {
				f.isLeftover = f.isLeftover || versions.Compare(version, r.Version) < 0
			}
		}
	}
}

// followRecords notes the hashes that the records state. It must come after the formats' checks, which
// tell a hash file from other text by whether anything lists it.
func (v *Folder) followRecords() {
	for _, r := range v.releases {
		r.listBuilt()
		r.listOutputs()
	}

	var leftovers []string
	for _, f := range v.Files {
		if f.isLeftover {
			leftovers = append(leftovers, f.Name)
		}
	}

	if len(leftovers) > 0 {
		note := finding.Leftovers.New("earlier releases have left %s", finding.List(leftovers)).About(leftovers...)
		v.result.Findings = append(v.result.Findings, *note)
	}
}

// listBuilt notes the hashes of the built files. If none is there, they were not handed over, and the
// record does not miss them.
func (r *release) listBuilt() {
	nameOf := func(built record.File) string {
		if !r.file.Finds(built.Name) && r.file.Finds(built.Path) {
			return built.Path
		}

		return built.Name
	}

	if !slices.ContainsFunc(r.Built, func(built record.File) bool { return r.file.Finds(nameOf(built)) }) {
		return
	}

	for _, built := range r.Built {
		r.file.ListBuilt(nameOf(built), built.SHA256, "sha256")
		r.needSignatures(built)
	}
}

// listOutputs notes the hashes of the outputs. A format whose outputs are all gone was moved on purpose.
func (r *release) listOutputs() {
	isThere := map[string]bool{}
	for _, o := range r.Outputs {
		isThere[o.Format] = isThere[o.Format] || r.output(o.Path).Exists()
	}

	for _, o := range r.Outputs {
		if !isThere[o.Format] || r.output(o.Path).Role.IsOptional {
			continue
		}

		if file, ok := r.file.NeedsIn(r.out, o.Path); ok {
			file.isOnlyRecorded = file.isOnlyRecorded || !file.HasListedHash()
			file.inspections = nil // the hash covers all that they would find
			r.file.list(file, listedHash{sum: o.SHA256, algorithms: []build.Algorithm{"sha256"}, isShared: o.IsShared})
			r.needSignatures(o)
		}
	}

	maps.DeleteFunc(isThere, func(_ string, there bool) bool { return there })
	if moved := slices.Sorted(maps.Keys(isThere)); len(moved) > 0 && !r.isEarlier {
		note := finding.Moved.New("the outputs of %s are not here, so they were not checked", finding.List(moved))
		r.file.warn(note)
	}
}

func (r *release) needSignatures(signed record.File) {
	for _, signature := range signed.Signatures {
		r.file.NeedsIn(r.out, signature)
	}
}
