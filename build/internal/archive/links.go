package archive

import (
	"strings"

	"github.com/relgen/relgen/internal/finding"
)

const maxHops = 40

// resolve follows the symbolic links in name as a file system would.
func resolve(symlinks map[string]string, name string) (string, error) {
	refuse := func(what string) error {
		return finding.BadArchive.New("its link %q %s", name, what).
			WithHint("pack the file itself instead of the link")
	}

	at := ""
	rest := name
	for hops := 0; rest != ""; {
		var part string
		part, rest, _ = strings.Cut(rest, "/")
		switch {
		case part == "" || part == ".":
			continue
		case part == ".." && at == "":
			return "", refuse("leaves the archive")
		case part == "..":
			at = at[:max(0, strings.LastIndexByte(at, '/'))]
			continue
		}

		next := strings.TrimPrefix(at+"/"+part, "/")
		target, isLink := symlinks[next]
		if !isLink {
			at = next
			continue
		}

		hops++
		if hops > maxHops {
			return "", refuse("loops")
		}
		if strings.HasPrefix(target, "/") {
			return "", refuse("leaves the archive")
		}

		rest = target + "/" + rest
	}

	return at, nil
}
