package run

import (
	"bytes"
	"slices"

	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/internal/destination"
	"github.com/relgen/relgen/internal/disk"
	"github.com/relgen/relgen/internal/finding"
)

// linkFindings says what may keep the outputs' links from working.
func (r *run) linkFindings(results []rendered) []finding.Finding {
	var all []finding.Finding
	if r.release.TagGuess != nil && r.usesTag(results) {
		all = append(all, *r.release.TagGuess)
	}

	for _, result := range results {
		for _, output := range result.Outputs {
			if output.Destination == destination.Release {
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

	links := func(o format.Output) bool { return bytes.Contains(o.Data, []byte(folder)) }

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
		if output.Destination == destination.Release {
			all = append(all, disk.Relative(".", r.inOut(output.Path)))
		}
	}

	return all
}
