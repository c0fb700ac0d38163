// Package catalog reads what a repository's list of releases says of one product: which versions it has, which of
// them are withdrawn, and which is the newest.
//
// Start at [Read]. marks.go has the hidden comments in which a page remembers what was done to its release.
package catalog

import (
	"context"
	"slices"
	"strings"

	"github.com/relgen/relgen/internal/text"
	"github.com/relgen/relgen/internal/versions"
	"github.com/relgen/relgen/publish/internal/forge"
)

// Product says whose releases are wanted.
type Product struct {
	Name string
	// VersionOfTag returns the version in one of the product's tags, and else "".
	VersionOfTag func(tag string) string
}

// Entry is a public release of the product.
type Entry struct {
	Tag, Version string
	// IsFull is set for a release that is no pre-release, or was none before a withdrawal.
	IsFull bool
	// Withdrawal and Choice are nil unless the page has such a mark.
	Withdrawal, Choice *Mark
}

// Catalog holds the entries, in the order of their publication.
type Catalog []Entry

// Read asks the host.
func Read(ctx context.Context, f forge.Forge, p Product) (Catalog, error) {
	listed, err := f.Releases(ctx)

	var c Catalog
	for _, release := range listed {
		if entry := p.entryOf(release); entry.Version != "" {
			c = append(c, entry)
		}
	}

	return c, err
}

func (p Product) entryOf(release forge.Listed) Entry {
	e := Entry{
		Tag:        release.Tag,
		Version:    p.versionOf(release),
		Choice:     Find(release.Notes, Chosen, p.Name),
		Withdrawal: Find(release.Notes, Withdrawn, p.Name),
	}
	if e.Version == "" && e.Withdrawal != nil {
		e.Version = e.Withdrawal.Version
	}

	e.IsFull = !versions.IsPrerelease(e.Version)
	if release.IsPrerelease != nil {
		e.IsFull = IsFull(release.Notes, *release.IsPrerelease)
	}

	return e
}

// versionOf goes by the name of the product's record, which also serves a tag with any prefix. Without a record it
// goes by the tag.
func (p Product) versionOf(release forge.Listed) string {
	byTag := p.VersionOfTag(release.Tag)
	if slices.Contains(release.FileNames, p.Name+"-"+byTag+".json") {
		return byTag
	}

	for _, name := range release.FileNames {
		rest, hasName := strings.CutPrefix(name, p.Name+"-")
		version, isJSON := strings.CutSuffix(rest, ".json")
		if hasName && isJSON && hasVersion(release.Tag, version) {
			return version
		}
	}

	if p.holdsOnlyAnother(release.FileNames, byTag) {
		return ""
	}

	return byTag
}

// holdsOnlyAnother reports whether a page without this product's record has another's, and no file of this product.
func (p Product) holdsOnlyAnother(fileNames []string, version string) bool {
	return slices.ContainsFunc(fileNames, func(recordName string) bool {
		other, isRecord := strings.CutSuffix(recordName, "-"+version+".json")
		isOwn := func(name string) bool {
			isOthers := len(other) > len(p.Name) && strings.HasPrefix(name, other)

			return !isOthers && strings.HasPrefix(strings.ToLower(name), strings.ToLower(p.Name))
		}

		return isRecord && !slices.ContainsFunc(fileNames, isOwn)
	})
}

// hasVersion reports whether a tag ends in a version, before any build data. A version starts with a digit, or with
// one letter and a digit. So that of hello-agent-1.2.3 is none of hello's.
func hasVersion(tag, version string) bool {
	beforeBuild, _, _ := strings.Cut(strings.ReplaceAll(tag, "_", "."), "+")
	isVersion := text.StartsWithDigit(version) || (version != "" && text.StartsWithDigit(version[1:]))

	return isVersion && (strings.HasSuffix(tag, version) || strings.HasSuffix(beforeBuild, version))
}

// Find returns the entry of a version, or nil.
func (c Catalog) Find(version string) *Entry {
	for i, e := range slices.Backward(c) {
		if e.Version == version {
			return &c[i]
		}
	}

	return nil
}
