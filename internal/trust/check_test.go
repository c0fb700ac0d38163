package trust

import (
	"context"
	"errors"
	"path/filepath"
	"strings"
	"testing"

	"github.com/relgen/relgen/sign"
	"github.com/relgen/relgen/testdata/fixture"
)

const content = "the record\n"

// publisher has a key of each kind that relgen can check, and has signed the content with each.
type publisher struct {
	keys        Keys
	signatures  map[string][]byte // by the signer's name
	clearSigned string
}

func newPublisher(t *testing.T) publisher {
	t.Helper()
	p := publisher{keys: Keys{}, signatures: map[string][]byte{}}
	for _, kind := range checkableKinds() {
		pair, err := kind.Generate("team@example.org", nil)
		fixture.Must(t, err)
		p.keys[kind.Name], err = kind.Verifier(pair.Public)
		fixture.Must(t, err)
		signer, err := kind.Open(t.Context(), sign.Options{Key: pair.Secret}, false)
		fixture.Must(t, err)
		p.signatures[kind.Name], err = signer.Sign(t.Context(), "record", strings.NewReader(content))
		fixture.Must(t, err)

		type clearSigning interface {
			ClearSign(context.Context, []byte) ([]byte, error)
		}
		if signer, canClearSign := signer.(clearSigning); canClearSign {
			data, err := signer.ClearSign(t.Context(), []byte(content))
			fixture.Must(t, err)
			p.clearSigned = string(data)
		}
	}

	return p
}

func checkableKinds() (kinds []sign.Kind) {
	for _, kind := range sign.Kinds() {
		if kind.Verifier != nil {
			kinds = append(kinds, kind)
		}
	}

	return kinds
}

func fileWith(t *testing.T, text string) SignedFile {
	t.Helper()

	return SignedFile{Name: "record", Path: fixture.Write(t, filepath.Join(t.TempDir(), "record"), []byte(text))}
}

const forged = clearSignedStart + "\nHash: SHA256\n\n" + content +
	"-----BEGIN PGP SIGNATURE-----\n\nAAAA\n-----END PGP SIGNATURE-----\n"

func TestOnlyAGoodSignatureOfTheAskedKindPasses(t *testing.T) {
	own := newPublisher(t)
	stranger := newPublisher(t)
	signed := fileWith(t, content)

	for _, kind := range checkableKinds() {
		good := own.signatures[kind.Name]
		bad := map[string][]byte{
			"an empty file":           nil,
			"a forged text":           []byte(forged),
			"a clear-signed copy":     []byte(own.clearSigned),
			"a stranger's signature":  stranger.signatures[kind.Name],
			"a signature's beginning": good[:len(good)/2],
		}
		for other, signature := range own.signatures {
			if other != kind.Name {
				bad["a signature by "+other] = signature
			}
		}

		for title, check := range map[string]func([]byte, SignedFile) error{
			"Check": func(data []byte, f SignedFile) error {
				return own.keys.Check(t.Context(), Detached(kind.Name, data, f))
			},
			"Admit": func(data []byte, f SignedFile) error {
				return own.keys.Admit(t.Context(), "record"+kind.Extension, data, f)
			},
		} {
			fixture.Must(t, check(good, signed))
			if check(good, fileWith(t, "another record\n")) == nil {
				t.Errorf("%s passes a signature by %s of another file", title, kind.Name)
			}
			for what, data := range bad {
				if check(data, signed) == nil {
					t.Errorf("%s passes %s for %s", title, what, kind.Name)
				}
			}
		}
	}
}

func TestWithoutAKeyOfItsKindNoSignatureIsGood(t *testing.T) {
	own := newPublisher(t)
	delete(own.keys, "minisign")

	err := own.keys.Check(t.Context(), Detached("minisign", own.signatures["minisign"], fileWith(t, content)))
	if !errors.Is(err, ErrNoKey) {
		t.Errorf("got %v", err)
	}
}

func TestWithoutAKeyASignatureNeedsTheFormOfItsKind(t *testing.T) {
	own := newPublisher(t)
	signed := fileWith(t, content)

	fixture.Must(t, Keys{}.Admit(t.Context(), "record.minisig", own.signatures["minisign"], signed))
	damaged := strings.Replace(forged, "AAAA", "A?AA", 1)
	if (Keys{}).Admit(t.Context(), "InRelease", []byte(damaged), signed) == nil {
		t.Error("damaged armor passes")
	}
	for _, data := range []string{forged, string(own.signatures["ssh"]), "a secret"} {
		fixture.MustFail(t, Keys{}.Admit(t.Context(), "record.minisig", []byte(data), signed), "it is no signature")
	}
}

func TestAClearSignedCopyHoldsItsFileAndNothingElse(t *testing.T) {
	own := newPublisher(t)
	signed := fileWith(t, content)
	admit := func(data string) error { return own.keys.Admit(t.Context(), "InRelease", []byte(data), signed) }

	fixture.Must(t, admit(own.clearSigned))
	fixture.MustFail(t, admit(newPublisher(t).clearSigned), "not by the given key")
	fixture.MustFail(t, admit(forged), "damaged")
	fixture.MustFail(t, admit(string(own.signatures["openpgp"])), "it is no signature")
	for _, data := range []string{
		"more\n" + own.clearSigned,
		own.clearSigned + "more\n",
		strings.Replace(own.clearSigned, content, "another record\n", 1),
	} {
		fixture.MustFail(t, admit(data), "another text")
	}
}
