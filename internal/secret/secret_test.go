package secret

import (
	"bytes"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/relgen/relgen/testdata/fixture"
)

// Each command prints a file, in a folder that the earlier ones have used.
var madeByTools = []struct{ want, command string }{
	{"OpenPGP", "gpg -q --batch --passphrase '' --quick-gen-key a@example.org ed25519; gpg -a --export-secret-keys"},
	{"OpenPGP", "gpg --export-secret-keys"},
	{"OpenPGP", "gpg --export; gpg --export-secret-keys"},
	{"OpenPGP", "gpg --export-secret-keys | base64"},
	{"OpenPGP", "cat $GNUPGHOME/private-keys-v1.d/*"},
	{"", "gpg --export"},
	{"", "gpg -a --export"},
	{"minisign", "minisign -G -W -s m.key -p m.pub >&2; tail -1 m.key"},
	{"", "cat m.pub"},
	{"SSH", "ssh-keygen -q -t ed25519 -N secret -f id; cat id"},
	{"SSH", "iconv -t UTF-16 id"},
	{"SSH", "base64 -w0 id"},
	{"", "cat id.pub"},
	{"", "openssl req -x509 -newkey ed25519 -nodes -subj /CN=a -keyout k.pem -out c.pem; cat c.pem"},
	{"PEM", "cat c.pem k.pem"},
	{"PEM", "jq -Rs '{private_key: .}' k.pem"},
	{"PEM", "openssl genrsa -traditional -aes128 -passout pass:secret 1024"},
	{"cosign", "sed 's/PRIVATE/ENCRYPTED SIGSTORE &/' k.pem"},
	{"DER", "openssl pkey -in k.pem -outform DER"},
	{"PKCS #12", "openssl pkcs12 -export -inkey k.pem -in c.pem -passout pass:secret"},
	{"", "openssl pkey -in k.pem -pubout"},
	{"", "openssl x509 -in c.pem -outform DER"},
	{"", "sed '2s/.*/.../' k.pem; sha256sum c.pem"},
	{"age", "age-keygen -o age.key; cat age.key"},
	{"", "age-keygen -y age.key"},
}

func TestKeysOfRealTools(t *testing.T) {
	fixture.Need(t, "gpg", "minisign", "ssh-keygen", "openssl", "age-keygen", "jq", "iconv")
	home, remove, err := fixture.GnuPGHome()
	fixture.Must(t, err)
	defer remove()

	dir := t.TempDir()
	for _, file := range madeByTools {
		data := fixture.Run(t, dir, []string{"GNUPGHOME=" + home}, "sh", "-ec", file.command)
		if got := Kind(data); got != file.want || len(data) == 0 {
			t.Errorf("%s: got %q of %d bytes, want %q", file.command, got, len(data), file.want)
		}
	}
}

func TestChanceBytesAreNoKey(t *testing.T) {
	random := rand.NewChaCha8([32]byte{})
	data := make([]byte, 512)
	for range 100_000 {
		_, _ = random.Read(data) // it never fails
		if kind := Kind(data); kind != "" {
			t.Fatalf("%x is taken for %s", data, kind)
		}
	}
}

// Whatever text stands before a key, the key is found.
func FuzzKind(f *testing.F) {
	f.Add([]byte("\x95\x00\x01\x04 the start of a packet, and no more"))
	f.Add([]byte("-----BEGIN CERTIFICATE-----"))

	f.Fuzz(func(t *testing.T, data []byte) {
		before := Kind(data)
		key := "\nAGE-SECRET-KEY-1" + strings.Repeat("Q", 58)
		if Kind(append(data, key...)) == "" && (before != "" || !bytes.Contains(data, []byte{0})) {
			t.Errorf("no key is found after %q", data)
		}
	})
}
