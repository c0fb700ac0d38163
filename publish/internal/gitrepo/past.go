package gitrepo

import "context"

// past is what a pointer has held, from its newest commit backwards. It is read only as far as it is asked about.
type past struct {
	// has reports whether the pointer has named a version. After a fault it reports false, and err is set.
	has func(version string) bool
	// contents are those that has has come across, each the last for its version.
	contents map[string]string
	err      error
}

func (r *Repository) pastOf(ctx context.Context, now held) *past {
	p := &past{contents: map[string]string{}}

	var unread []string
	isListed := !now.exists
	p.has = func(version string) bool {
		if !isListed {
			unread, p.err = r.clone.history(ctx, now.commit, now.path)
			isListed = true
		}

		for ; p.contents[version] == "" && len(unread) > 0 && p.err == nil; unread = unread[1:] {
			var content string
			content, _, p.err = r.clone.read(ctx, unread[0], now.path)
			if named := r.rules.versionOf(content); p.contents[named] == "" {
				p.contents[named] = content
			}
		}

		return p.contents[version] != ""
	}

	return p
}
