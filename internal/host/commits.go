package host

import "unicode/utf8"

// CommitPage returns the address of a commit, or "" on an unknown host.
func (r Repository) CommitPage(hash string) string {
	return r.page("/commit/"+hash, "/commit/"+hash, "/-/commit/"+hash)
}

// Comparison returns the address of what has changed between two tags, or "" on an unknown host.
func (r Repository) Comparison(earlier, later string) string {
	span := EscapePath(earlier) + "..." + EscapePath(later)

	return r.page("/compare/"+span, "/compare/"+span, "/-/compare/"+span)
}

// History returns the address of all commits up to a tag, or "" on an unknown host.
func (r Repository) History(tag string) string {
	name := EscapePath(tag)

	return r.page("/commits/"+name, "/commits/tag/"+name, "/-/commits/"+name)
}

// NotesLimit is how long the text of a release's page may be.
type NotesLimit struct {
	Most int
	// IsCertain is false where some servers take more.
	IsCertain   bool
	countsBytes bool
}

// NotesLimit returns the host's limit. An unknown host gets the lowest.
func (h *Host) NotesLimit() NotesLimit {
	switch h {
	case GitHub:
		return NotesLimit{Most: 125_000, IsCertain: true}
	case GitLab:
		return NotesLimit{Most: 1_000_000, IsCertain: true}
	}

	// Gitea keeps the text in a column of the type TEXT, which has this size in MySQL.
	return NotesLimit{Most: 65_535, countsBytes: true}
}

// Length returns how much of the limit a text takes.
func (l NotesLimit) Length(text string) int {
	if l.countsBytes {
		return len(text)
	}

	return utf8.RuneCountInString(text)
}
