package format

import (
	"net/url"
	"path"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/internal/record"
)

// LinkTo returns the link to an asset in the folder at an address.
func LinkTo(folder, asset string) record.Link {
	return record.Link{URL: build.URL(folder, asset), File: asset}
}

// LinksAmong is for text that the user has written. It takes each web address among the words for a link to
// the asset that it ends in. The record keeps only those that end in the name of one.
func LinksAmong(words []string) (links []record.Link) {
	for _, word := range words {
		if !strings.HasPrefix(word, "https://") && !strings.HasPrefix(word, "http://") {
			continue
		}

		address, _, _ := strings.Cut(word, "#")
		if parsed, err := url.Parse(address); err == nil {
			links = append(links, record.Link{URL: address, File: path.Base(parsed.Path)})
		}
	}

	return links
}
