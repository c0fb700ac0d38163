package dist_test

import (
	"crypto/ed25519"
	"crypto/x509"
	"encoding/pem"
	"path/filepath"
	"strings"
	"testing"

	"github.com/relgen/relgen/build/internal/dist"
	"github.com/relgen/relgen/testdata/fixture"
)

func TestAPrivateKeyIsFoundWhereverItStandsInAText(t *testing.T) {
	const headSize = 512
	public, private, err := ed25519.GenerateKey(nil)
	fixture.Must(t, err)
	privateDER, err := x509.MarshalPKCS8PrivateKey(private)
	fixture.Must(t, err)
	publicDER, err := x509.MarshalPKIXPublicKey(public)
	fixture.Must(t, err)

	privatePEM := string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: privateDER}))
	publicPEM := string(pem.EncodeToMemory(&pem.Block{Type: "PUBLIC KEY", Bytes: publicDER}))
	longText := strings.Repeat("a line\n", headSize)

	for _, c := range []struct{ title, content, kind string }{
		{"a key", privatePEM, "PEM"},
		{"a binary key", string(privateDER), "DER"},
		{"a key after a long text", longText + privatePEM, "PEM"},
		{"a public key", publicPEM, ""},
		{"a text", longText, ""},
		{"a program with a key for its tests", "\x7fELF\x00" + longText + privatePEM, ""},
	} {
		t.Run(c.title, func(t *testing.T) {
			data := []byte(c.content)
			path := fixture.Write(t, filepath.Join(t.TempDir(), "notes.txt"), data)
			unseen := dist.KeySearch{Name: "notes.txt", Path: path, Size: int64(len(data))}
			seen := unseen
			seen.See(data[:min(len(data), headSize)])

			for _, err := range []error{unseen.Result(), seen.Result()} {
				if c.kind == "" {
					fixture.Must(t, err)
				} else {
					fixture.MustFail(t, err, "notes.txt: it holds a private key ("+c.kind+")")
				}
			}
		})
	}
}
