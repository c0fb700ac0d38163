package release

import (
	"strings"

	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/publish/internal/changelog"
	"github.com/relgen/relgen/publish/internal/job"
)

// Notes returns the text of a release's page: this version's part of the changelog, if a file is named,
// and then the download page, if there is one.
func Notes(j job.Job, file string) (string, error) {
	var parts []string
	if file != "" {
		own, err := changelog.Read(j, file)
		if err != nil {
			return "", err
		}
		parts = append(parts, own)
	}

	for _, f := range j.Files {
		if f.Role == record.PageText {
			page, err := f.Content()
			if err != nil {
				return "", err
			}
			parts = append(parts, string(page))
		}
	}

	return strings.TrimLeft(strings.Join(parts, "\n\n"), "\n"), nil
}
