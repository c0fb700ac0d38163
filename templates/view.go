// Package templates renders text: users' own templates, the download page, and
// the starter description.
//
// Start at [Parse] for a user's template, [Page.Render] for the page, and
// [Starter] for the description.
package templates

import "fmt"

// Release is what a user's template sees as its dot.
type Release struct {
	Name, DisplayName, Version, Tag, Date string
	Summary, Description, License         string
	Homepage, Repository, DownloadURL     string
	Authors, Bins                         []string
	Keywords                              []string
	InstallNotes                          string
	Prerelease                            bool
	Files                                 []File
}

// File is a built file. Its platform is in Go's names.
type File struct {
	Name, URL               string
	Size                    int64
	Class, OS               string
	Arch                    []string
	Libc, Variant, MacOSMin string
	GlibcMin                string
	Edition                 string   // empty for a plain build
	Packages                []string // that users must have installed, named for people
	Deprecated              string
	Folder                  string   // the one folder at the top of an archive
	Programs                []string // the paths of its commands, below Folder
	SHA256, SHA512          string
	// Sums has the digests by each name that the template uses for an algorithm.
	Sums map[string]string
}

// Hash returns the file's digest in hexadecimal.
func (f File) Hash(algorithm string) (string, error) {
	if sum, ok := f.Sums[algorithm]; ok {
		return sum, nil
	}
	return "", fmt.Errorf("%q is no algorithm, or is not written out in the template", algorithm)
}
