package host

// RawFile returns the address of a file's own bytes at a tag, as an image needs it, or "" on an unknown host.
func (r Repository) RawFile(tag, file string) string {
	rest := EscapePath(tag) + "/" + EscapePath(file)

	return r.page("/raw/"+rest, "/raw/tag/"+rest, "/-/raw/"+rest)
}
