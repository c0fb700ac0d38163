package downloads

import (
	"path"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/emit/internal/pick"
	"github.com/relgen/relgen/emit/internal/verify"
	"github.com/relgen/relgen/internal/text"
	"github.com/relgen/relgen/sign"
	"github.com/relgen/relgen/templates"
)

// hashFileOrder prefers a sound and current algorithm, and one that coreutils can check.
var hashFileOrder = pick.FirstOf(
	pick.Avoid(func(h format.HashFile) bool { return verify.IsBroken(h.Algorithm) }),
	pick.Prefer(func(h format.HashFile) bool { return h.Deprecated == "" }),
	pick.InOrder(func(h format.HashFile) build.Algorithm { return h.Algorithm },
		"sha256", "sha512", "sha384", "blake2b", "sha3-256", "sha3-512", "blake3"),
)

// verification returns how users check a download from a folder.
func (s *Section) verification(folder string) (templates.Verification, error) {
	if len(s.HashFiles) == 0 {
		return templates.Verification{}, nil
	}

	list := slices.MinFunc(s.HashFiles, hashFileOrder)
	v := templates.Verification{HashFile: path.Base(list.Name), Algorithm: string(list.Algorithm)}
	for _, extension := range append([]string{""}, s.Extensions()...) {
		companion := templates.File{Name: v.HashFile + extension, URL: build.URL(folder, list.Name+extension)}
		v.Companions = append(v.Companions, companion)
	}

	hasWholeKey := slices.ContainsFunc(s.Signers, func(signer sign.Kind) bool {
		return isWholeKey(signer, s.Identities()[signer.Name])
	})
	for _, signer := range s.Signers {
		identity := s.Identities()[signer.Name]
		sentence, command := signer.Instruct(identity, v.HashFile)
		step := templates.Step{Title: signer.Title, Sentence: sentence, Command: command}

		if signer.Extension == sign.OpenPGPExtension {
			armor, _, err := s.OpenPGPKey()
			if err != nil {
				return v, err
			}
			step.Import = importCommand(armor)
		}

		// The page names one key for relgen, and rather one that it can hold whole.
		if isWholeKey(signer, identity) {
			step.Flag = "--" + signer.Name + "-key " + text.Shell(identity)
		} else if signer.Verifier != nil && !hasWholeKey {
			step.Flag = "--" + signer.Name + "-key KEYFILE"
		}

		v.Steps = append(v.Steps, step)
	}

	return v, nil
}

// importCommand returns a command that gives gpg a public key. It returns "" for no key, as in a dry run, and for
// one so large that a host might refuse the page.
func importCommand(armor []byte) string {
	const largest = 48 << 10
	if len(armor) == 0 || len(armor) > largest {
		return ""
	}

	return "gpg --import <<'EOF'\n" + strings.TrimSpace(string(armor)) + "\nEOF"
}

func isWholeKey(signer sign.Kind, identity string) bool {
	if signer.Verifier == nil {
		return false
	}

	_, err := signer.Verifier([]byte(identity))

	return err == nil
}
