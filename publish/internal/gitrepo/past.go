package gitrepo

import (
	"context"
	"strings"
)

// past is what a pointer has held, from its newest commit backwards. It is read only as far as it is asked about.
type past struct {
	// has reports whether the pointer has named a version. After a fault it reports false, and err is set.
	has func(version string) bool
	// contents holds the last text of each version that was read so far.
	contents map[string]string
	err      error
}

func (r *Repository) pastOf(ctx context.Context, now held) *past {
	p := &past{contents: map[string]string{}}

	// A tap may have moved its formulae. So once the history of one path is read, that of the path before follows.
	next := now
	var path string
	var unread []string
	p.has = func(version string) bool {
		for p.contents[version] == "" && p.err == nil && (len(unread) > 0 || next.exists) {
			if len(unread) == 0 {
				path = next.path
				unread, next, p.err = r.historyInOnePlace(ctx, next)

				continue
			}

			var content string
			content, _, p.err = r.clone.read(ctx, unread[0], path)
			unread = unread[1:]
			if named := r.rules.versionOf(content); p.contents[named] == "" {
				p.contents[named] = content
			}
		}

		return p.contents[version] != ""
	}

	return p
}

// historyInOnePlace returns the commits that have changed a pointer where it is, and where it was before those.
func (r *Repository) historyInOnePlace(ctx context.Context, at held) ([]string, held, error) {
	commits, err := r.clone.history(ctx, at.commit, at.path)
	if len(commits) == 0 || err != nil {
		return nil, held{}, err
	}

	listed, err := r.clone.gitWithRetries(ctx, "rev-parse", commits[len(commits)-1]+"^@")
	parents := strings.Fields(listed)
	if len(parents) == 0 || err != nil {
		return commits, held{}, err
	}
	before, err := r.heldFor(ctx, parents[0], at.file)

	return commits, before, err
}
