package signing_test

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/signing"
	"github.com/relgen/relgen/sign"
	"github.com/relgen/relgen/testdata/fixture"
)

// project is a description with a "sign" section, in a folder of its own.
type project struct {
	dir     string
	section signing.Section
	release *build.Release
}

// describe reads the value of "sign". None of the signers' default variables is set.
func describe(t *testing.T, value string) project {
	t.Helper()
	for _, kind := range sign.Kinds() {
		t.Setenv(kind.Variable("key"), "")
		t.Setenv(kind.Variable("passphrase"), "")
	}

	dir := t.TempDir()
	fixture.Dist(t, filepath.Join(dir, "dist"), "built.bin text")
	description := fixture.Write(t, filepath.Join(dir, "relgen.yaml"), []byte("name: hello\nsign: "+value+"\n"))

	var sections struct {
		Sign *signing.Section `key:"sign,names"`
	}
	options := build.Options{Description: description, Sections: &sections, Version: "1.0", Tag: "v1.0", Date: "2026-01-01"}
	release, err := build.Survey(t.Context(), options)
	fixture.Must(t, err)

	return project{dir: dir, section: *sections.Sign, release: release}
}

func (p project) put(t *testing.T, name string, content []byte) {
	t.Helper()
	fixture.Write(t, filepath.Join(p.dir, name), content)
}

// generate makes a key of the kind with this name. An empty passphrase leaves it unprotected.
func generate(t *testing.T, name, passphrase string) sign.KeyPair {
	t.Helper()
	kinds := sign.Kinds()
	kind := kinds[slices.IndexFunc(kinds, func(k sign.Kind) bool { return k.Name == name })]
	pair, err := kind.Generate("test@example.org", []byte(passphrase))
	fixture.Must(t, err)

	return pair
}

// expectNotRepeated reports an error whose text has one of the secrets.
func expectNotRepeated(t *testing.T, err error, secrets ...string) {
	t.Helper()
	for _, secret := range secrets {
		if err != nil && strings.Contains(err.Error(), secret) {
			t.Errorf("the error repeats %q: %v", secret, err)
		}
	}
}

func TestCheckRefusesWithoutRepeatingASecret(t *testing.T) {
	for _, c := range []struct{ sign, reason string }{
		{"", `"sign" names no signer`},
		{"{artifacts: true}", `"sign" names no signer`},
		{"{minisign: {key_file: a, key_env: B}}", "sign.minisign.key_file and sign.minisign.key_env are both set"},
		{"{ssh: {passphrase_file: a, passphrase_env: B}}", "sign.ssh.passphrase_env are both set"},
		{"{minisign: {key_env: RWRTY0IyAAAA+hunter2/AAAA}}", "key_env takes the name of a variable"},
		{"{minisign: {key_env: $hunter2}}", "write it as RELGEN_MINISIGN_KEY, without a $"},
		{"{openpgp: {passphrase_env: my hunter2}}", "passphrase_env takes the name of a variable"},
		{`{openpgp: {key_file: "-----BEGIN PGP PRIVATE KEY BLOCK----- hunter2"}}`, "key_file takes a path"},
		{`{minisign: {key_file: "untrusted comment: hunter2"}}`, "key_file takes a path"},
	} {
		t.Run(c.sign, func(t *testing.T) {
			p := describe(t, c.sign)
			err := p.section.Check(p.release)
			fixture.MustFail(t, err, c.reason)
			expectNotRepeated(t, err, "hunter2", "AAAA", "BEGIN")
		})
	}
}

func TestCheckReportsEverySigner(t *testing.T) {
	p := describe(t, `{minisign: {key_env: a+b}, openpgp: {key_file: "BEGIN PGP"}}`)
	err := p.section.Check(p.release)
	fixture.MustFail(t, err, "sign.minisign.key_env takes the name of a variable")
	fixture.MustFail(t, err, "sign.openpgp.key_file takes a path")
}

func TestCheckNeedsNoSecret(t *testing.T) {
	p := describe(t, "{minisign: , openpgp: {key_file: absent.key, passphrase_env: my_word}}")
	if err := p.section.Check(p.release); err != nil {
		t.Error(err)
	}
}

func TestSecretFiles(t *testing.T) {
	ssh := generate(t, "ssh", "")

	for _, c := range []struct {
		sign string
		want []string
	}{
		{"{minisign: {key_env: MY_KEY}}", nil},
		{"{minisign: {key_file: absent.key, passphrase_file: word}}", []string{"absent.key", "word"}},
		{"{minisign: {key_file: ~/my.key}}", []string{"home/my.key"}},
		{"{ssh: {key_file: secret}}", []string{"secret"}},
		{"{ssh: {key_file: public}}", nil},
		{"{ssh: {key_file: both}}", []string{"both"}},
	} {
		t.Run(c.sign, func(t *testing.T) {
			p := describe(t, c.sign)
			t.Setenv("HOME", filepath.Join(p.dir, "home"))
			p.put(t, "secret", ssh.Secret)
			p.put(t, "public", ssh.Public)
			p.put(t, "both", slices.Concat(ssh.Public, ssh.Secret))

			var want []string
			for _, name := range c.want {
				want = append(want, filepath.Join(p.dir, name))
			}
			if got := p.section.SecretFiles(p.release); !slices.Equal(got, want) {
				t.Errorf("got %q, want %q", got, want)
			}
		})
	}
}
