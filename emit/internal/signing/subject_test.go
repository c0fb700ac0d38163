package signing_test

import (
	"bytes"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/signing"
	"github.com/relgen/relgen/internal/work"
	"github.com/relgen/relgen/sign"
	"github.com/relgen/relgen/testdata/fixture"
)

// unlockThree returns new keys of three kinds, and by the signatures' extension what checks each.
func unlockThree(t *testing.T) (project, *signing.Keys, map[string]sign.Verifier) {
	t.Helper()
	p := describe(t, "{openpgp: , minisign: , ssh: }")

	verifiers := map[string]sign.Verifier{}
	for _, kind := range p.section.Kinds() {
		pair := generate(t, kind.Name, "")
		t.Setenv(kind.Variable("key"), string(pair.Secret))

		verifier, err := kind.Verifier(pair.Public)
		fixture.Must(t, err)
		verifiers[kind.Extension] = verifier
	}

	keys, err := p.unlock(t, nil)
	fixture.Must(t, err)

	return p, keys, verifiers
}

func TestEachKeySignsEachSubject(t *testing.T) {
	const content = "text\n"
	p, keys, verifiers := unlockThree(t)
	hashed, err := p.release.Read(t.Context(), build.Reading{Algorithms: []build.Algorithm{"sha256", "sha512", "blake2b"}})
	fixture.Must(t, err)

	for title, subject := range map[string]signing.Subject{
		"an output":                {Path: "out/built.bin", Data: []byte(content)},
		"a built file":             {Path: "out/built.bin", Built: &p.release.Files[0]},
		"a built file with hashes": {Path: "out/built.bin", Built: &hashed.Files[0]},
	} {
		t.Run(title, func(t *testing.T) {
			signatures, err := keys.Sign(t.Context(), []signing.Subject{subject}, 2, work.NewMeter(nil))
			fixture.Must(t, err)

			var paths []string
			for _, signature := range signatures {
				paths = append(paths, signature.Path)
				verifier := verifiers[path.Ext(signature.Path)]
				if err := verifier.Verify("built.bin", strings.NewReader(content), signature.Data); err != nil {
					t.Errorf("%s: %v", signature.Path, err)
				}
			}

			want := []string{"out/built.bin.asc", "out/built.bin.minisig", "out/built.bin.sshsig"}
			if !slices.Equal(paths, want) {
				t.Errorf("the signatures are %q, want %q", paths, want)
			}
		})
	}
}

func TestOnlyOpenPGPSignsAroundAText(t *testing.T) {
	_, keys, _ := unlockThree(t)
	subject := signing.Subject{Data: []byte("Suite: stable\n"), ClearSigned: "out/InRelease"}

	signatures, err := keys.Sign(t.Context(), []signing.Subject{subject}, 2, work.NewMeter(nil))
	fixture.Must(t, err)

	if len(signatures) != 1 || signatures[0].Path != "out/InRelease" {
		t.Fatalf("got %s, want only out/InRelease", signatures)
	}

	text := signatures[0].Data
	if !bytes.HasPrefix(text, []byte("-----BEGIN PGP SIGNED MESSAGE-----")) || !bytes.Contains(text, subject.Data) {
		t.Errorf("it is not the text with a signature around it:\n%s", text)
	}
}
