package record

import (
	"cmp"
	"slices"
	"strings"
)

// Purpose is what a format knows of its output, and a destination needs to know.
type Purpose struct {
	// Set is empty in an entry that was written before records had sets.
	Set  Set  `json:"set,omitempty"`
	Role Role `json:"role,omitempty"`
	// Package is the name by which the set's client knows the software, where a destination needs that.
	Package string `json:"package,omitempty"`
	Links   []Link `json:"links,omitempty"`
}

// Set names files that are published together. A destination takes whole sets.
type Set string

// The sets. In out, the assets lie at the top, and each other set in the folder of its name.
const (
	Assets        Set = "assets" // the built files, and the outputs that are downloaded beside them
	Homebrew      Set = "homebrew"
	Scoop         Set = "scoop"
	Inqlude       Set = "inqlude"
	Winget        Set = "winget"
	NPM           Set = "npm"
	XPM           Set = "xpm"
	PyPI          Set = "pypi"
	CargoPrebuilt Set = "cargo-prebuilt"
	TeXLive       Set = "texlive"
	None          Set = "none" // it stays where it was written
)

// Destination names the usual destination of a set.
func (s Set) Destination() string {
	if s == Assets {
		return "release"
	}

	return string(s)
}

func (s Set) needsPackage() bool { return s == Winget || s == PyPI || s == CargoPrebuilt }

// PathIn returns the path inside the set of a file that has the given path in out.
func (s Set) PathIn(path string) string {
	if s == Assets {
		return path
	}

	return strings.TrimPrefix(path, string(s)+"/")
}

// Role says how a file differs from the others of its set. Most have none.
type Role string

// The roles.
const (
	PageText Role = "page-text" // it is also the text of the release's page
	Pointer  Role = "pointer"   // it stands for the newest version, so a later release replaces it
	Last     Role = "last"      // it leads users to the others, so it is published after them
)

// Link is an address in an output, from which users download a file of the same release.
type Link struct {
	URL string `json:"url"`
	// File is the name of a built file, or the path of an output or of a signature.
	File string `json:"file"`
}

// linkable returns all that a link may name as its file.
func (r Record) linkable() map[string]bool {
	all := map[string]bool{}
	for _, f := range r.Files() {
		all[f.LinkName()] = true
		for _, signature := range f.Signatures {
			all[signature] = true
		}
	}

	return all
}

// LinkName is what a [Link] to the file calls it.
func (f File) LinkName() string { return cmp.Or(f.Name, f.Path) }

// tidyLinks sorts each output's links. It drops repeated ones, and those to files that the record does not list.
func (r *Record) tidyLinks() {
	linkable := r.linkable()
	for i, output := range r.Outputs {
		links := slices.DeleteFunc(slices.Clone(output.Links), func(l Link) bool { return !linkable[l.File] })
		slices.SortFunc(links, func(a, b Link) int { return strings.Compare(a.URL, b.URL) })
		r.Outputs[i].Links = slices.Compact(links)
	}
}
