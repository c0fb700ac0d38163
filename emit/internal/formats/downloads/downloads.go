// Package downloads writes a Markdown page for release notes.
package downloads

import (
	"context"
	"path"
	"regexp"
	"slices"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/emit/internal/pick"
	"github.com/relgen/relgen/emit/internal/verify"
	"github.com/relgen/relgen/emit/internal/view"
	"github.com/relgen/relgen/internal/text"
	"github.com/relgen/relgen/sign"
	"github.com/relgen/relgen/templates"
)

const output = "downloads.md"

// Section is formats.downloads.
type Section struct{ build.Filter }

// Claims implements [format.Format].
func (*Section) Claims(*build.Release) []format.Claim { return format.Claims(regexp.QuoteMeta(output)) }

// Plan implements [format.Format].
func (*Section) Plan(r *build.Release) (format.Plan, error) {
	_, err := r.DownloadURL()
	return format.Plan{Files: true, Contents: true, Algorithms: []build.Algorithm{"sha256"}}, err
}

// Render implements [format.Format].
func (s *Section) Render(_ context.Context, in format.Input) (out format.Result, err error) {
	release := view.Of(in.Release, s.Select(in.Files), nil)
	if len(release.Files) == 0 {
		return out, format.Nothing(in.Format, "a built file")
	}

	page, err := templates.Downloads(release, verification(in, release.DownloadURL))
	out.Add(format.Output{Path: output, Data: page})

	return out, err
}

// hashFileOrder prefers a sound and current algorithm, and one that coreutils can check.
var hashFileOrder = pick.FirstOf(
	pick.Avoid(func(h format.HashFile) bool { return verify.IsBroken(h.Algorithm) }),
	pick.Prefer(func(h format.HashFile) bool { return h.Deprecated == "" }),
	pick.InOrder(func(h format.HashFile) build.Algorithm { return h.Algorithm },
		"sha256", "sha512", "sha384", "blake2b", "sha3-256", "sha3-512", "blake3"),
)

func verification(in format.Input, folder string) templates.Verification {
	if len(in.HashFiles) == 0 {
		return templates.Verification{}
	}

	list := slices.MinFunc(in.HashFiles, hashFileOrder)
	v := templates.Verification{HashFile: path.Base(list.Name), Algorithm: string(list.Algorithm)}
	for _, extension := range append([]string{""}, in.Extensions()...) {
		companion := templates.File{Name: v.HashFile + extension, URL: build.URL(folder, list.Name+extension)}
		v.Companions = append(v.Companions, companion)
	}

	for _, signer := range in.Signers {
		identity := in.Identities()[signer.Name]
		sentence, command := signer.Instruct(identity, v.HashFile)
		v.Steps = append(v.Steps, templates.Step{Sentence: sentence, Command: command, Flag: keyFlag(signer, identity)})
	}

	return v
}

// keyFlag returns "" unless the identity is the whole public key.
func keyFlag(signer sign.Kind, identity string) string {
	if signer.Verifier == nil {
		return ""
	}

	if _, err := signer.Verifier([]byte(identity)); err != nil {
		return ""
	}

	return "--" + signer.Name + "-key " + text.Shell(identity)
}
