package run

import (
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"
	"os"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/internal/disk"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/sign"
)

// hashOutputs fills in the size and the SHA-256 of what the formats have made.
func (d *delivery) hashOutputs(ctx context.Context, jobs int) error {
	wanted := map[string][]build.Algorithm{}
	for _, o := range d.outputs {
		if o.Scratch != "" {
			wanted[o.Scratch] = []build.Algorithm{"sha256"}
		}
	}

	sums, errs := build.HashFiles(ctx, wanted, build.Reading{Jobs: jobs})
	for i := range d.outputs {
		o := &d.outputs[i]
		if o.Scratch == "" {
			o.size = int64(len(o.Data))
			o.sha256 = fmt.Sprintf("%x", sha256.Sum256(o.Data))

			continue
		}

		info, err := os.Stat(o.Scratch)
		if err := cmp.Or(errs[o.Scratch], err); err != nil {
			return err
		}

		o.size = info.Size()
		o.sha256 = sums[o.Scratch]["sha256"]
	}

	return nil
}

// emptyRecord states the release, and none of its files.
func (p *plan) emptyRecord() record.Record {
	return record.Record{
		Name:       p.release.Name,
		Version:    p.release.Version,
		Tag:        p.release.Tag,
		Prerelease: p.release.Prerelease,
	}
}

// builtEntries lists the built files for the record.
func (r *run) builtEntries() (entries []record.File) {
	for _, f := range r.release.Files {
		entries = append(entries, record.File{
			Path:        disk.Relative(r.release.Dist, f.Path),
			Name:        f.Name,
			Size:        f.Size,
			SHA256:      f.Sums["sha256"],
			Format:      record.BuiltFormat,
			Destination: record.Assets.Destination(),
			Purpose:     record.Purpose{Set: record.Assets},
			Signatures:  r.signaturePaths(f.Name, r.signing.Artifacts),
		})
	}

	return entries
}

// signaturePaths lists the signatures that this run makes of a file.
func (r *run) signaturePaths(path string, isSigned bool) (paths []string) {
	for _, signer := range r.keys.Kinds {
		if isSigned {
			paths = append(paths, path+signer.Extension)
		}
	}

	return paths
}

// signaturesOf is [run.signaturePaths] for an output, which may also be clear-signed.
func (r *run) signaturesOf(o output) []string {
	paths := r.signaturePaths(o.Path, o.Signed)
	if o.ClearSigned != "" && r.signingExtra().Signs(sign.OpenPGPExtension) {
		paths = append(paths, o.ClearSigned)
	}

	return paths
}

// newRecord returns the record of the outputs, as one more output. carried are the entries that
// it takes over from the last run.
func (r *run) newRecord(outputs []output, carried []record.File) (output, error) {
	next := r.emptyRecord()
	next.ComeAfter(r.records)
	next.IsVersionDescribed = r.options.Version == "" && r.release.Has("version")
	next.Built = r.builtEntries()
	next.Outputs = carried
	for _, signer := range r.keys.Kinds {
		next.Signers = append(next.Signers, signer.Name)
	}

	for _, o := range outputs {
		// A file that is updated in place is the user's, and may lie outside out.
		if o.InPlace != "" {
			continue
		}

		next.Outputs = append(next.Outputs, record.File{
			Path:        o.Path,
			Size:        o.size,
			SHA256:      o.sha256,
			Format:      o.format.Name,
			Destination: o.Set.Destination(),
			Purpose:     o.Purpose(),
			IsShared:    o.IsShared,
			Signatures:  r.signaturesOf(o),
		})
	}

	data, err := next.Encode()
	file := format.Output{Path: next.Path(), Set: record.None, Data: data, Signed: true}

	return output{Output: file, format: Entry{Name: record.Format}}, err
}
