package emitted

import (
	"context"
	"errors"
	"path"
	"slices"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/internal/trust"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/sign"
)

// Page is where a published record lies.
type Page interface {
	// Content downloads a file of up to a given size. It returns nothing if there is none of that name.
	Content(ctx context.Context, name string, largest int64) ([]byte, error)
}

// Download reads a release's record from its page, and checks it against the keys. wanted states the release's name,
// version and tag. If the page has no record and no key was given, it returns no files and no error.
//
// None of the files is on disk but the record, which it keeps in scratch.
func Download(
	ctx context.Context, page Page, wanted record.Record, keys trust.Keys, scratch string,
) (Release, Files, error) {
	name := path.Base(wanted.Path())
	text, err := page.Content(ctx, name, record.MaxSize)
	if text == nil && err == nil && len(keys) > 0 {
		err = finding.NoRecord.New("the release page has no %s, so the key cannot vouch for anything", name).
			WithHint("upload the record and its signatures, or leave the key out")
	}
	if text == nil || err != nil {
		return Release{Record: wanted}, nil, err
	}

	own, err := job.File{Name: name, Set: record.Assets, Role: job.OwnRecord}.WithContent(scratch, text)
	if err != nil {
		return Release{Record: wanted}, nil, err
	}
	if err := checkPublishedSignatures(ctx, page, keys, own); err != nil {
		return Release{Record: wanted}, nil, err
	}

	r := Release{text: text}
	if r.Record, err = record.Decode(name, text); err == nil && r.Tag != wanted.Tag {
		err = errors.New("it is the record of another tag")
	}
	if err != nil {
		return Release{Record: wanted}, nil, finding.BadRecord.New("%s on the release page: %w", name, err).
			WithHint("find out who changed it, remove it, and publish that release's folder again")
	}
	r.complete()

	return r, bySet(append(r.locateAll(), r.publishedEntry(&own))), nil
}

// publishedEntry is [Release.ownEntry], with each signature that the record says it has.
func (r Release) publishedEntry(own *job.File) entry {
	e := entry{File: record.File{Purpose: record.Purpose{Set: record.Assets}}, file: own}
	for _, kind := range sign.Kinds() {
		if slices.Contains(r.Signers, kind.Name) {
			e.signatures = append(e.signatures, &job.File{Name: own.Name + kind.Extension, Set: record.Assets, Signed: own})
		}
	}

	return e
}

// checkPublishedSignatures demands a good signature of the record by each kind of key that was given.
func checkPublishedSignatures(ctx context.Context, page Page, keys trust.Keys, own job.File) error {
	for _, kind := range sign.Kinds() {
		if keys[kind.Name] == nil {
			continue
		}

		name := own.Name + kind.Extension
		data, err := page.Content(ctx, name, trust.MaxSignature)
		if err != nil {
			return err
		}
		if data == nil {
			return finding.NotVerified.New("the release page has no %s, and a key for it was given", name).
				WithHint("check the key, or publish that release's folder again")
		}

		signed := trust.SignedFile{Name: own.Name, Path: own.Path}
		if err := keys.Check(ctx, trust.Detached(kind.Name, data, signed)); err != nil {
			return finding.NotVerified.New("%s: %v", name, err).
				WithHint("check the key; if it is right, someone has changed the record")
		}
	}

	return nil
}
