package sign_test

import (
	"bytes"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/ProtonMail/go-crypto/openpgp"
	"github.com/ProtonMail/go-crypto/openpgp/packet"
	"github.com/ProtonMail/go-crypto/openpgp/s2k"

	"github.com/relgen/relgen/sign"
	"github.com/relgen/relgen/testdata/fixture"
)

type gnupg struct {
	*testing.T
	home string
}

func newGnuPG(t *testing.T) gnupg {
	fixture.Need(t, "gpg", "sqop")
	home, remove, err := fixture.GnuPGHome()
	t.Cleanup(remove)
	fixture.Must(t, err)
	return gnupg{t, home}
}

func (g gnupg) run(args string) []byte {
	g.Helper()
	return fixture.Run(
		g,
		g.home,
		nil,
		"gpg",
		append(
			[]string{"--homedir", g.home, "--batch", "--passphrase", "", "--pinentry-mode", "loopback"},
			strings.Fields(args)...)...)
}

var createdKey = regexp.MustCompile(`KEY_CREATED \w (\w+)`)

// create runs a --quick command in 2020, and returns the new key's fingerprint.
func (g gnupg) create(day, command string) string {
	g.Helper()
	return string(
		createdKey.FindSubmatch(g.run("--status-fd 1 --faked-system-time 202001" + day + "T000000! " + command))[1],
	)
}

// wantSigner checks that gpg and sqop accept a signature, made by the given key.
func (g gnupg) wantSigner(o sign.Options, fingerprint string) {
	g.Helper()
	signer, err := sign.OpenPGP(o)
	fixture.Must(g, err)
	signature, err := signer.Sign(g.Context(), "file", strings.NewReader("content"))
	fixture.Must(g, err)
	fixture.Write(g, filepath.Join(g.home, "file"), []byte("content"))
	fixture.Write(g, filepath.Join(g.home, "file.asc"), signature)
	fixture.Write(g, filepath.Join(g.home, "keys"), g.run("--export"))
	status := g.run("--status-fd 1 --verify file.asc file")
	if !bytes.Contains(status, []byte("VALIDSIG "+fingerprint)) ||
		!bytes.Contains(status, []byte("GOODSIG")) {
		g.Errorf("key_id %q: want a good signature by %s:\n%s", o.KeyID, fingerprint, status)
	}
	fixture.Run(g, g.home, nil, "sh", "-c", "sqop verify file.asc keys <file")
	if len(signature) < 300 {
		g.Errorf("tlmgr would refuse a signature of %d bytes", len(signature))
	}
}

func (g gnupg) wantRefusal(o sign.Options, want string) {
	g.Helper()
	if _, err := sign.OpenPGP(o); err == nil || !regexp.MustCompile("(?s)"+want).MatchString(err.Error()) {
		g.Errorf("got %v, want %q", err, want)
	}
}

func TestAlgorithmsAndKeyIDs(t *testing.T) {
	g := newGnuPG(t)
	var fingerprints []string
	for _, algorithm := range []string{"rsa2048", "ed25519", "nistp256", "nistp384", "nistp521"} {
		fingerprint := g.create("01", "--quick-generate-key "+algorithm+"@example.org "+algorithm+" sign never")
		g.wantSigner(
			sign.Options{Key: g.run("--export-secret-keys " + fingerprint), Time: time.Unix(0, 0)},
			fingerprint,
		)
		fingerprints = append(fingerprints, fingerprint)
	}
	all, f := g.run("--armor --export-secret-keys"), fingerprints[1]
	g.wantRefusal(sign.Options{Key: all}, "several keys.*"+strings.Join(fingerprints, ".*"))
	g.wantRefusal(sign.Options{Key: all, KeyID: "DEADBEEF"}, "no key matches")
	spaced := regexp.MustCompile(`....`).ReplaceAllString(f, "$0 ")
	for _, id := range []string{f, strings.ToLower(f), "0x" + f[24:], f[32:], spaced, "ed25519/" + f[24:], "ed25519/0x" + f[24:], f + "!", "ED25519@example.org"} {
		g.wantSigner(sign.Options{Key: all, KeyID: id}, f)
	}
	g.wantSigner(
		sign.Options{Key: slices.Concat(g.run("--armor --export"), g.run("--armor --export-secret-keys "+f))},
		f,
	)
	g.wantRefusal(sign.Options{Key: fixture.Read(t, filepath.Join(g.home, "pubring.kbx"))}, "keybox")
}

// primaryOnCard turns gpg's stub of an absent primary key into that of one on a smartcard.
func primaryOnCard(t *testing.T, key []byte) []byte {
	rest := bytes.NewReader(key)
	primary, err := packet.NewOpaqueReader(rest).Next()
	fixture.Must(t, err)
	stub, ok := bytes.CutSuffix(primary.Contents, []byte("GNU\x01"))
	if !ok {
		t.Fatal("the primary key is no stub")
	}
	primary.Contents = slices.Concat(stub, []byte("GNU\x02\x06serial"))
	var changed bytes.Buffer
	fixture.Must(t, primary.Serialize(&changed))
	return append(changed.Bytes(), key[len(key)-rest.Len():]...)
}

func TestSubkeys(t *testing.T) {
	g := newGnuPG(t)
	primary := g.create("01", "--quick-generate-key a@example.org ed25519 sign never")
	g.wantRefusal(sign.Options{Key: g.run("--export-secret-subkeys")}, "secret part .* is absent")
	expired := g.create("03", "--quick-add-key "+primary+" ed25519 sign 1d")
	g.wantRefusal(sign.Options{Key: g.run("--export-secret-subkeys")}, expired+" expired on 2020-01-04")
	current := g.create("02", "--quick-add-key "+primary+" ed25519 sign never")
	encrypting := g.create("05", "--quick-add-key "+primary+" cv25519 encr never")

	g.wantSigner(sign.Options{Key: g.run("--export-secret-subkeys"), Time: time.Unix(1, 0)}, current)
	g.wantSigner(sign.Options{Key: primaryOnCard(t, g.run("--export-secret-subkeys"))}, current)
	whole := g.run("--export-secret-keys")
	for id, want := range map[string]string{primary: current, encrypting: current, primary + "!": primary} {
		g.wantSigner(sign.Options{Key: whole, KeyID: id}, want)
	}
	g.wantRefusal(sign.Options{Key: whole, KeyID: expired}, "expired on 2020-01-04")

	// What a key signed before it expired stays good.
	fixture.Write(t, filepath.Join(g.home, "old"), []byte("content"))
	signature := g.run(
		"--faked-system-time 20200103T120000! --ignore-time-conflict --local-user " + expired + "! --output - --detach-sign old",
	)
	verify := func() error {
		v, err := sign.OpenPGPVerifier(g.run("--export"))
		fixture.Must(t, err)
		return v.Verify("old", strings.NewReader("content"), signature)
	}
	fixture.Must(t, verify())

	revocation := fixture.Read(t, filepath.Join(g.home, "openpgp-revocs.d", primary+".rev"))
	g.run(
		"--import " + fixture.Write(
			t,
			filepath.Join(g.home, "revocation"),
			bytes.ReplaceAll(revocation, []byte(":-----"), []byte("-----")),
		),
	)
	g.wantRefusal(sign.Options{Key: g.run("--export-secret-keys")}, "is revoked")
	if err := verify(); err == nil || !strings.Contains(err.Error(), "revoked") {
		t.Errorf("a signature by a revoked key: %v", err)
	}
}

func TestExpiredPrimary(t *testing.T) {
	g := newGnuPG(t)
	g.create("01", "--quick-generate-key a@example.org ed25519 sign 2d")
	g.wantRefusal(
		sign.Options{Key: g.run("--export-secret-keys"), Time: time.Date(2020, 1, 2, 0, 0, 0, 0, time.UTC)},
		"expired on 2020-01-03",
	)
}

func TestSequoiaKey(t *testing.T) {
	g := newGnuPG(t)
	key := fixture.Run(t, ".", nil, "sqop", "generate-key", "Test <test@example.org>")
	g.run("--import " + fixture.Write(t, filepath.Join(g.home, "key"), key))
	g.wantSigner(sign.Options{Key: key, Time: time.Unix(1, 0)}, "")
}

func TestVersion6KeyWithArgon2(t *testing.T) {
	config := &packet.Config{
		V6Keys:     true,
		Algorithm:  packet.PubKeyAlgoEd25519,
		AEADConfig: &packet.AEADConfig{},
		S2KConfig: &s2k.Config{
			S2KMode:      s2k.Argon2S2K,
			Argon2Config: &s2k.Argon2Config{NumberOfPasses: 3, DegreeOfParallelism: 1, Memory: 1 << 10},
		},
	}
	e, err := openpgp.NewEntity("Test", "", "", config)
	fixture.Must(t, err)
	fixture.Must(t, e.EncryptPrivateKeys([]byte("secret"), config))
	var key bytes.Buffer
	fixture.Must(t, e.SerializePrivateWithoutSigning(&key, config))
	o := sign.Options{Key: key.Bytes(), Passphrase: func() ([]byte, error) { return []byte("secret"), nil }}
	signer, err := sign.OpenPGP(o)
	fixture.Must(t, err)
	signature, err := signer.Sign(t.Context(), "file", strings.NewReader("content"))
	fixture.Must(t, err)
	_, err = openpgp.CheckArmoredDetachedSignature(
		openpgp.EntityList{e},
		strings.NewReader("content"),
		bytes.NewReader(signature),
		nil,
	)
	fixture.Must(t, err)

	o.Key = bytes.ReplaceAll(o.Key, []byte{3, 1, 10}, []byte{3, 1, 31})
	gnupg{T: t}.wantRefusal(o, "too much time or memory")
}
