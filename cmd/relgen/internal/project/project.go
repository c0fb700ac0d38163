// Package project finds out what the project in the working directory is, for
// the commands that set one up.
package project

import (
	"cmp"
	"context"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/sign"
	"github.com/relgen/relgen/templates"
)

// Discover describes the project, with the formats that a dry run shows to
// work. doubts say why others that seemed to fit do not.
func Discover(ctx context.Context, dist string) (p templates.Project, doubts []string, err error) {
	p = templates.Project{Dist: filepath.ToSlash(dist), Repository: remote(ctx)}
	wanted := []string{"cmake", "downloads"}
	var names, repositories []string
	for _, m := range manifests() {
		p.Summary = cmp.Or(p.Summary, strings.Join(strings.Fields(m.Summary), " "))
		p.License = cmp.Or(p.License, m.License)
		p.Homepage = cmp.Or(p.Homepage, m.Homepage)
		if p.Authors == nil {
			p.Authors = m.Authors
		}

		names = append(names, m.Name)
		repositories = append(repositories, m.Repository)
		wanted = append(wanted, m.Formats...)
	}
	p.Name = "unnamed"
	p.Formats = []string{"checksums"}
	p.Keys = findKeys()

	t, err := newTrial()
	if err != nil {
		return p, nil, err
	}
	defer os.Remove(t.file)
	// relgen's own reading of an address tidies it, or drops it.
	var r *build.Release
	for _, p.Repository = range append([]string{p.Repository}, repositories...) {
		r, err = t.survey(ctx, p)
		if err != nil {
			return p, nil, err
		}
		if r.Repository != "" {
			break
		}
	}
	p.Repository = r.Repository
	p.Homepage = r.Homepage
	folder, _ := os.Getwd() // without it, the other names remain
	p.Name = chooseName(append(names, path.Base(p.Repository), filepath.Base(folder)), r.Files)
	if slices.ContainsFunc(r.Files, func(f build.File) bool { return strings.HasSuffix(f.Name, ".tds.zip") }) {
		wanted = append(wanted, "texlive")
	}
	return t.choose(ctx, p, wanted)
}

var (
	usableName = regexp.MustCompile(`^[\pL\d][\pL\d_ .+-]*$`)
	// nameEnd is the start of the version, the platform or the extension.
	nameEnd = regexp.MustCompile(`(?i)[-_.](v?\d+[-_.]|v\d|linux|darwin|macos|windows|freebsd|x86|amd64|arm64|aarch64|src|source|tar\.|tgz$|tds\.|zip$|exe$)`)
)

// chooseName takes the first name that the built files bear, or else the one
// that most of them start with.
func chooseName(names []string, files []build.File) string {
	names = slices.DeleteFunc(names, func(name string) bool { return !usableName.MatchString(name) })
	votes := map[string]int{}
	best := ""
	for _, f := range files {
		if end := nameEnd.FindStringIndex(f.Name); end != nil && f.Class != "other" && usableName.MatchString(f.Name[:end[0]]) {
			name := f.Name[:end[0]]
			votes[name]++
			if votes[name] > votes[best] {
				best = name
			}
		}
	}

	for _, name := range names {
		for _, f := range files {
			if len(f.Name) > len(name) && strings.EqualFold(f.Name[:len(name)], name) && strings.ContainsAny(f.Name[len(name):][:1], "-_.") {
				return f.Name[:len(name)]
			}
		}
	}

	return cmp.Or(best, cmp.Or(names...), "project")
}

// findKeys looks for pairs as keygen writes them.
func findKeys() []templates.Key {
	files, _ := filepath.Glob("*.key") // the pattern is valid

	var keys []templates.Key
	for _, kind := range sign.Kinds() {
		for _, file := range files {
			public, _ := os.ReadFile(strings.TrimSuffix(file, ".key") + ".pub") // without one, it is no pair
			if kind.IsPublicKey(public) {
				keys = append(keys, templates.Key{Signer: kind.Name, File: file})
				break
			}
		}
	}

	return keys
}
