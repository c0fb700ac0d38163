package run

import (
	"bytes"
	"slices"
	"strings"

	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/internal/disk"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/host"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/sign"
)

// linkFindings says what may keep the outputs' links from working.
func (r *run) linkFindings(results []rendered) []finding.Finding {
	var all []finding.Finding
	if r.release.TagGuess != nil && r.usesTag(results) {
		all = append(all, *r.release.TagGuess)
	}

	for _, result := range results {
		for _, output := range result.Outputs {
			if output.Set == record.Assets {
				all = append(all, r.release.CheckUpload(output.Path)...)
			}
		}
	}

	return all
}

func (r *run) usesTag(results []rendered) bool {
	if slices.ContainsFunc(r.formats, func(f Entry) bool { return f.plan.Tag }) {
		return true
	}

	other := *r.release
	other.Tag += "-other"
	otherFolder, _ := other.DownloadURL()
	folder, err := r.release.DownloadURL()
	if err != nil || folder == otherFolder {
		return false
	}

	path, _, _ := strings.Cut(folder, "?")
	links := func(o format.Output) bool { return bytes.Contains(o.Data, []byte(path)) }

	return slices.ContainsFunc(
		results,
		func(result rendered) bool { return slices.ContainsFunc(result.Outputs, links) },
	)
}

// assets lists what belongs on the release page, as paths from the working directory.
func (r *run) assets(written []Output) []string {
	all := []string{}
	for _, f := range r.release.Files {
		all = append(all, disk.Relative(".", f.Path))
	}

	for _, output := range written {
		if output.Set == record.Assets {
			all = append(all, disk.Relative(".", r.inOut(output.Path)))
		}
	}

	return all
}

// recordFiles lists the record and its signatures, as paths from the working directory. A run that lacks
// one of the release's signers leaves the last record in place, and so lists that one's signatures.
func (r *run) recordFiles() []string {
	path := r.emptyRecord().Path()
	signatures := r.signaturePaths(path, true)
	if r.lacksSigner() {
		signatures = signaturesOfRecord(r.lastRecord())
	}

	var all []string
	for _, file := range slices.Concat([]string{path}, signatures) {
		all = append(all, disk.Relative(".", r.inOut(file)))
	}

	return all
}

// signaturesOfRecord returns the paths below out of the signatures that a record's signers made of it.
func signaturesOfRecord(signed record.Record) (paths []string) {
	for _, kind := range sign.Kinds() {
		if slices.Contains(signed.Signers, kind.Name) {
			paths = append(paths, signed.Path()+kind.Extension)
		}
	}

	return paths
}

// limitFindings warns of assets that the host will refuse for their size or their number.
func (r *run) limitFindings(d *delivery) (all []finding.Finding) {
	folder, _ := r.release.DownloadURL() // without one, no host is known
	h := host.Parse(r.release.Repository, r.release.Host).HostOfDownloads(folder)
	if h == nil || h.MaxFiles == 0 {
		return nil
	}

	checkSize := func(name string, size int64) {
		if size == 0 || size > h.MaxFileSize {
			all = append(all, *finding.HostLimit.New("%s takes no file that is empty, or has 2 GiB or more", h.Name).
				WithHint(`leave it out with "exclude", or keep the downloads elsewhere`).
				For(name))
		}
	}
	for _, f := range r.release.Files {
		checkSize(f.Name, f.Size)
	}
	for _, o := range d.outputs {
		if o.Set == record.Assets {
			checkSize(o.Path, o.size)
		}
	}

	count := len(r.assets(r.written(d))) + len(r.recordFiles())
	if count > h.MaxFiles {
		all = append(all, *finding.HostLimit.
			New("%s takes %d files in a release, and this has %d", h.Name, h.MaxFiles, count).
			WithHint(`leave some out, or turn "sidecars" and "artifacts" off`))
	}

	return all
}
