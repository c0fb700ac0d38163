package pick

import (
	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/internal/record"
)

// Links returns those to the builds, for a format whose plan has checked the release's download address.
func Links(r *build.Release, builds map[string]Build) (links []record.Link) {
	folder, _ := r.DownloadURL()
	for _, b := range builds {
		links = append(links, format.LinkTo(folder, b.Name))
	}

	return links
}
