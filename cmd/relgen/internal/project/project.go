// Package project finds out what the project in the working directory is, for
// the commands that set one up.
//
// Start at [Discover]. Each kind of manifest has a reader, and trial.go tries the
// formats.
package project

import (
	"cmp"
	"context"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit"
	"github.com/relgen/relgen/internal/disk"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/secret"
	"github.com/relgen/relgen/internal/starter"
	"github.com/relgen/relgen/internal/text"
	"github.com/relgen/relgen/sign"
	"github.com/relgen/relgen/templates"
)

// Discover describes the project, with the formats that will work at release
// time. The findings say what could not be turned on or found.
func Discover(ctx context.Context, dist string) (templates.Project, []finding.Finding, error) {
	p, found := readManifests()
	p.Dist = filepath.ToSlash(dist)
	p.Name = "unnamed"
	p.Catalog = emit.Catalog()
	p.Formats = starter.AlwaysOn(p.Catalog)
	p.Keys = findKeys()
	findDist(&p)

	t, err := newTrial()
	if err != nil {
		return p, nil, err
	}

	defer os.Remove(t.file)

	if p.License, err = t.chooseLicense(ctx, p, found.licenses); err != nil {
		return p, nil, err
	}

	address, noRemote := remote(ctx)
	r, err := t.surveyAll(ctx, &p, append([]string{address}, found.repositories...))
	if err != nil {
		return p, nil, err
	}

	p.Tap.URL = besideProject(p.Tap.URL, p.Repository)
	p.Bucket.URL = besideProject(p.Bucket.URL, p.Repository)

	folder, _ := os.Getwd() // without it, the other names remain
	p.Name = chooseName(append(found.names, path.Base(p.Repository), filepath.Base(folder)), r.Files)

	files, err := t.inspect(ctx, p)
	if err != nil {
		return p, nil, err
	}

	wanted := starter.Suggested(p.Catalog, asSeenByFormats(p, files))
	doubts, err := t.choose(ctx, &p, wanted)
	if noRemote != nil && p.Repository == "" {
		doubts = slices.Insert(doubts, 0, *noRemote)
	}

	if noBuild := notePortable(files); noBuild != nil {
		doubts = append(doubts, *noBuild)
	}
	if noSection := chooseNotes(&p, r.Version); noSection != nil {
		doubts = append(doubts, *noSection)
	}

	return p, doubts, err
}

// candidates are the values of all manifests, for the facts that need a closer look.
type candidates struct{ names, repositories, licenses []string }

// readManifests takes each other fact from the first manifest that has it.
func readManifests() (p templates.Project, found candidates) {
	for _, m := range manifests() {
		p.Summary = cmp.Or(p.Summary, text.OneLine(m.Summary))
		p.Homepage = cmp.Or(p.Homepage, m.Homepage)
		p.Tap = cmp.Or(p.Tap, m.Tap)
		p.Bucket = cmp.Or(p.Bucket, m.Bucket)
		if p.Authors == nil {
			p.Authors = m.Authors
		}

		found.names = append(found.names, m.Name)
		found.repositories = append(found.repositories, m.Repository)
		if m.License != "" {
			found.licenses = append(found.licenses, m.License)
		}
	}

	return p, found
}

// asSeenByFormats returns the project as the formats look at it, to tell whether they suit.
func asSeenByFormats(known templates.Project, files []build.File) starter.Project {
	p := starter.Project{Name: known.Name, Tap: known.Tap, Bucket: known.Bucket, ReadManifest: manifestText}
	for _, f := range files {
		p.Files = append(p.Files, starter.File{Name: f.Name, OS: f.OS})
	}

	return p
}

// findKeys looks for pairs as keygen writes them.
func findKeys() []templates.Key {
	files, _ := filepath.Glob("*.key") // the pattern is valid

	var keys []templates.Key
	for _, kind := range sign.Kinds() {
		for _, file := range files {
			public, _ := os.ReadFile(strings.TrimSuffix(file, ".key") + ".pub") // without one, it is no pair
			private, _ := disk.ReadStart(file, secret.MaxSize)

			// cosign's public key looks like any in PEM.
			isExternal := kind.Key == nil
			if kind.IsPublicKey(public) && (!isExternal || secret.Kind(private) == kind.Name) {
				keys = append(keys, templates.Key{Signer: kind.Name, File: file, IsExternal: isExternal})
				break
			}
		}
	}

	return keys
}
