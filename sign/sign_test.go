package sign_test

import (
	"bytes"
	"encoding/base64"
	"encoding/binary"
	"encoding/json"
	"errors"
	"regexp"
	"strings"
	"testing"
	"testing/cryptotest"
	"time"

	"golang.org/x/text/encoding/unicode"

	"github.com/relgen/relgen/sign"
	"github.com/relgen/relgen/testdata/fixture"
)

type scheme struct {
	pair     sign.KeyPair
	open     func(sign.Options) (sign.Signer, error)
	verifier func([]byte) (sign.Verifier, error)
}

func schemes(t testing.TB) map[string]scheme {
	openPGP, err := sign.GenerateOpenPGP("Test <test@example.org>", nil)
	fixture.Must(t, err)
	minisign, err := sign.GenerateMinisign(nil)
	fixture.Must(t, err)
	return map[string]scheme{
		"openpgp":  {openPGP, sign.OpenPGP, sign.OpenPGPVerifier},
		"minisign": {minisign, sign.Minisign, sign.MinisignVerifier},
	}
}

func replacing(pairs ...string) func(string) string { return strings.NewReplacer(pairs...).Replace }

var manglings = map[string]func(string) string{
	"CRLF": replacing(
		"\n",
		"\r\n",
	),
	"CR":           replacing("\n", "\r"),
	"spaces":       replacing("\n", " "),
	"no line ends": replacing("\n", ""),
	"written out": replacing(
		"\n",
		`\n`,
	),
	"written out twice": replacing("\n", `\\r\\n`),
	"percent":           replacing("\n", "%0A"),
	"indented": replacing(
		"\n",
		" \t\n\u00a0   ",
	),
	"no blank line": replacing("\n\n", "\n"),
	"double spaced": replacing("\n", "\n\n"),
	"headers":       replacing("-----\n\n", "-----\nVersion: lQOY v2\nComment: https://example.org/mQ\n\n"),
	"body only":     func(s string) string { return regexp.MustCompile(`(?m)^(-----|untrusted).*\n`).ReplaceAllString(s, "") },
	"quoted":        func(s string) string { return "'" + s + "'" },
	"BOM":           func(s string) string { return "\ufeff" + s },
	"JSON":          func(s string) string { data, _ := json.Marshal(s); return strings.ReplaceAll(string(data), "/", `\/`) },
	"base64":        func(s string) string { return base64.StdEncoding.EncodeToString([]byte(s)) + "\n" },
	"URL-safe":      func(s string) string { return base64.RawURLEncoding.EncodeToString([]byte(s)) },
	"wrapped base64": func(s string) string {
		return regexp.MustCompile(`.{76}`).ReplaceAllString(base64.StdEncoding.EncodeToString([]byte(s)), "$0\n")
	},
	"UTF-16": func(s string) string {
		encoded, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(s)
		return encoded
	},
}

var base64Line = regexp.MustCompile(`(?m)^[A-Za-z0-9+/][A-Za-z0-9+/=]*$`)

// payload is a key file's binary content.
func payload(t testing.TB, file []byte) []byte {
	data, err := base64.StdEncoding.DecodeString(string(bytes.Join(base64Line.FindAll(file, -1), nil)))
	fixture.Must(t, err)
	return data
}

// Many keys, because whether a wrong reading looks right depends on the bytes.
func TestMangledKeys(t *testing.T) {
	cryptotest.SetGlobalRandom(t, 1)
	for range 40 {
		testManglings(t)
	}
}

func testManglings(t *testing.T) {
	for name, s := range schemes(t) {
		want, err := s.open(sign.Options{Key: s.pair.Secret})
		fixture.Must(t, err)
		raw := string(payload(t, s.pair.Secret))
		forms := map[string]string{
			"binary":                raw,
			"binary and a line end": raw + "\n",
			"base64 of binary":      manglings["wrapped base64"](raw),
		}
		for first, inner := range manglings {
			forms[first] = inner(string(s.pair.Secret))
			forms["base64 of "+first] = manglings["base64"](forms[first])
			if _, err := s.verifier([]byte(inner(string(s.pair.Public)))); err != nil {
				t.Errorf("%s, public, %s: %v", name, first, err)
			}
		}
		for form, key := range forms {
			if got, err := s.open(sign.Options{Key: []byte(key)}); err != nil || got.Identity() != want.Identity() {
				t.Errorf("%s, %s: %v", name, form, err)
			}
		}
	}
}

// The comment is base64 of two whole packets, of unknown versions.
func TestChancePacketsAreNoKey(t *testing.T) {
	pgp := schemes(t)["openpgp"]
	key := replacing(
		"-----\n\n",
		"-----\nComment: "+base64.StdEncoding.EncodeToString([]byte("\x94\x02EE\x88\x03EEE"))+"\n\n",
	)(
		string(pgp.pair.Secret),
	)
	if _, err := pgp.open(sign.Options{Key: []byte(key)}); err != nil {
		t.Error(err)
	}
}

func TestRefusedKeys(t *testing.T) {
	all := schemes(t)
	pgp, mini := all["openpgp"], all["minisign"]
	greedy, damaged := payload(t, mini.pair.Secret), payload(t, mini.pair.Secret)
	copy(greedy[2:], "Sc")
	binary.LittleEndian.PutUint64(greedy[38:], 1<<40)
	binary.LittleEndian.PutUint64(greedy[46:], 1<<40)
	parallel := bytes.Clone(greedy)
	binary.LittleEndian.PutUint64(parallel[38:], 1<<27)
	binary.LittleEndian.PutUint64(parallel[46:], 0)
	damaged[70] ^= 1
	for _, c := range []struct {
		scheme
		key  []byte
		want string
	}{
		{pgp, pgp.pair.Public, "it is a public key"}, {mini, mini.pair.Public, "it is a public key"},
		{pgp, mini.pair.Secret, "it is a minisign file"}, {mini, pgp.pair.Secret, "it is OpenPGP data"},
		{pgp, pgp.pair.Secret[:300], "cut short"}, {mini, mini.pair.Secret[:200], "cut short"},
		{pgp, []byte("\x00\x00\x00\x20\x01\x01\x00\x02KBXf\x00\x00"), "keybox"},
		{mini, greedy, "scrypt parameters"}, {mini, parallel, "scrypt parameters"}, {mini, damaged, "damaged"},
	} {
		_, err := c.open(sign.Options{Key: c.key})
		if err == nil || !strings.Contains(err.Error(), c.want) || !strings.Contains(err.Error(), "\nhint: ") ||
			regexp.MustCompile(`[\w+/]{24}`).MatchString(err.Error()) {
			t.Errorf("got %v, want %q with a hint and no key material", err, c.want)
		}
	}
}

func TestPassphrase(t *testing.T) {
	pair, err := sign.GenerateOpenPGP("Test", []byte(" secret \n"))
	fixture.Must(t, err)
	for stored, want := range map[string]error{
		" secret \n\n": nil, " secret \n\r\n": nil, " secret \n": sign.ErrWrongPassphrase, "\n": sign.ErrNoPassphrase,
	} {
		_, err := sign.OpenPGP(
			sign.Options{
				Key:        pair.Secret,
				Passphrase: func() ([]byte, error) { return sign.TrimPassphrase([]byte(stored)), nil },
			},
		)
		if !errors.Is(err, want) {
			t.Errorf("%q: got %v, want %v", stored, err, want)
		}
	}
}

func TestEveryChangedByteFails(t *testing.T) {
	for name, s := range schemes(t) {
		signer, err := s.open(sign.Options{Key: s.pair.Secret, Time: time.Unix(1, 0)})
		fixture.Must(t, err)
		verifier, err := s.verifier(s.pair.Public)
		fixture.Must(t, err)
		signature, err := signer.Sign(t.Context(), "file", strings.NewReader("content"))
		fixture.Must(t, err)
		check := func(signature []byte) error { return verifier.Verify("file", strings.NewReader("content"), signature) }
		fixture.Must(t, errors.Join(check(signature), check(bytes.ReplaceAll(signature, []byte("\n"), []byte("\r\n")))))
		if again, _ := signer.Sign(t.Context(), "file", strings.NewReader("content")); !bytes.Equal(again, signature) {
			t.Errorf("%s: two signatures of one time differ", name)
		}
		fixture.MustFail(t, verifier.Verify("file", strings.NewReader("Content"), signature), "does not match the file")
		for i, old := range signature {
			for _, changed := range []byte{old ^ 1, old ^ 0x20, old ^ 0x80, ' ', '\n', '\r', '='} {
				if signature[i] = changed; changed != old && check(signature) == nil {
					t.Errorf("%s: %q at byte %d passes", name, changed, i)
				}
			}
			signature[i] = old
		}
	}
}

func FuzzKeys(f *testing.F) {
	all := schemes(f)
	for _, s := range all {
		for _, key := range [][]byte{s.pair.Secret, s.pair.Public, payload(f, s.pair.Secret)} {
			f.Add(key)
		}
	}
	f.Fuzz(func(t *testing.T, key []byte) {
		for _, s := range all {
			_, _ = s.verifier(key) // it must not panic
			signer, err := s.open(
				sign.Options{Key: key, Passphrase: func() ([]byte, error) { return nil, sign.ErrNoPassphrase }},
			)
			if err != nil {
				continue
			}
			if _, err := signer.Sign(t.Context(), "file", strings.NewReader("")); err != nil {
				t.Errorf("an accepted key cannot sign: %v", err)
			}
		}
	})
}

func FuzzSignatures(f *testing.F) {
	var verifiers []sign.Verifier
	for _, s := range schemes(f) {
		signer, err := s.open(sign.Options{Key: s.pair.Secret})
		fixture.Must(f, err)
		signature, err := signer.Sign(f.Context(), "file", strings.NewReader("content"))
		fixture.Must(f, err)
		verifier, err := s.verifier(s.pair.Public)
		fixture.Must(f, err)
		verifiers = append(verifiers, verifier)
		if f.Add(signature); signature[0] == '-' {
			f.Add(payload(f, signature))
		}
	}
	f.Fuzz(func(t *testing.T, signature []byte) {
		for _, v := range verifiers {
			if v.Verify("file", strings.NewReader("never signed"), signature) == nil {
				t.Error("content that was never signed passes")
			}
		}
	})
}
