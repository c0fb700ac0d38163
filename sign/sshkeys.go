package sign

import (
	"bytes"
	"context"
	"crypto"
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/youmark/pkcs8"
	"golang.org/x/crypto/ssh"

	"github.com/relgen/relgen/internal/finding"
)

const (
	openSSHType   = "OPENSSH PRIVATE KEY"
	encryptedType = "ENCRYPTED PRIVATE KEY"
)

var (
	// These match a key's text without its spacing.
	pemBlock = regexp.MustCompile(
		`BEGIN(OPENSSH|RSA|EC|DSA|ENCRYPTED|)PRIVATEKEY` + dashes + `(.*?)` + dashes + `END`,
	)
	pemProtection = regexp.MustCompile(`^Proc-Type:4,ENCRYPTEDDEK-Info:(AES[\w-]+,\w{32}|DES[\w-]+,\w{16})`)
	sshPublic     = regexp.MustCompile(`AAAA[B-I][A-Za-z0-9+/]{63,}`)
)

// findSSHSecret looks through the layers of data for a secret key.
func findSSHSecret(data []byte) *pem.Block {
	for raw, text := range layers(data) {
		if bytes.HasPrefix(raw, []byte("openssh-key-v1\x00")) {
			return &pem.Block{Type: openSSHType, Bytes: raw}
		}

		if m := pemBlock.FindStringSubmatch(text); m != nil {
			return mendPEM(m[1], m[2])
		}

		for _, kind := range []string{"PRIVATE KEY", "RSA PRIVATE KEY", "EC PRIVATE KEY"} {
			block := &pem.Block{Type: kind, Bytes: raw}
			if _, err := ssh.ParseRawPrivateKey(pem.EncodeToMemory(block)); err == nil {
				return block // the BEGIN and END lines were left out
			}
		}
	}

	return nil
}

func mendPEM(kind, body string) *pem.Block {
	block := &pem.Block{Type: strings.TrimSpace(kind + " PRIVATE KEY")}
	if m := pemProtection.FindStringSubmatch(body); m != nil {
		block.Headers = map[string]string{"Proc-Type": "4,ENCRYPTED", "DEK-Info": m[1]}
		body = body[len(m[0]):]
	}

	block.Bytes, _ = decodeBase64(body) // the key's parser refuses what is cut short

	return block
}

// findSSHPublic looks for a public key in data. It tries each length, since a
// comment may be glued to the key.
func findSSHPublic(data []byte) ssh.PublicKey {
	const longest = 8192

	for _, text := range layers(data) {
		run := sshPublic.FindString(text)
		for end := min(len(run), longest); end > 0; end-- {
			wire, _ := decodeBase64(run[:end])
			key, err := ssh.ParsePublicKey(wire)
			if certificate, ok := key.(*ssh.Certificate); ok && err == nil {
				return certificate.Key
			} else if err == nil {
				return key
			}
		}
	}

	return nil
}

func unlockSSH(block *pem.Block, o Options) (Signer, error) {
	encoded := pem.EncodeToMemory(block)

	key, err := ssh.ParseRawPrivateKey(encoded)
	if _, isProtected := errors.AsType[*ssh.PassphraseMissingError](err); isProtected || block.Type == encryptedType {
		locked := o.unlock(func(passphrase []byte) error {
			key, err = decryptSSH(block, passphrase)

			// Only OpenSSH's own form tells a wrong passphrase from other trouble.
			if block.Type == openSSHType && len(passphrase) > 0 && !errors.Is(err, x509.IncorrectPasswordError) {
				return nil
			}

			return err
		})
		if locked != nil {
			return nil, locked
		}
	}

	if err != nil {
		return nil, finding.BadKey.New("it is damaged, is a DSA or hardware key, or has a cipher that relgen lacks").
			WithHint("copy it again; or load it with ssh-add and give its public key, so that the agent signs")
	}

	return newSSHSigner(key)
}

func decryptSSH(block *pem.Block, passphrase []byte) (key crypto.PrivateKey, err error) {
	if block.Type != encryptedType {
		return ssh.ParseRawPrivateKeyWithPassphrase(pem.EncodeToMemory(block), passphrase)
	}

	defer func() {
		if recover() != nil { // the library trusts some lengths in a key
			err = errors.New("malformed key")
		}
	}()

	return pkcs8.ParsePKCS8PrivateKey(block.Bytes, passphrase)
}

func newSSHSigner(key crypto.PrivateKey) (Signer, error) {
	signer, err := ssh.NewSignerFromKey(key)
	if err != nil {
		return nil, finding.BadKey.New("it is of a kind that SSH does not sign with").WithHint(newSSHKeyHint)
	}

	sign := func(_ context.Context, message []byte, algorithm string) (*ssh.Signature, error) {
		return signer.(ssh.AlgorithmSigner).SignWithAlgorithm(rand.Reader, message, algorithm)
	}

	return sshSigner{public: signer.PublicKey(), sign: sign}, checkSSHKey(signer.PublicKey())
}

const newSSHKeyHint = `sign with another key; "relgen keygen ssh" makes one`

func checkSSHKey(key ssh.PublicKey) error {
	if weakness := sshWeakness(key); weakness != "" {
		return finding.BadKey.New("%s", weakness).WithHint(newSSHKeyHint)
	}

	return nil
}

func sshWeakness(key ssh.PublicKey) string {
	if key.Type() == "ssh-dss" {
		return "it is a DSA key, which is too weak and which OpenSSH has dropped"
	}

	if plain, ok := key.(ssh.CryptoPublicKey); ok {
		if public, isRSA := plain.CryptoPublicKey().(*rsa.PublicKey); isRSA && public.N.BitLen() < minRSABits {
			return fmt.Sprintf("the RSA key has only %d bits, which is too few", public.N.BitLen())
		}
	}

	return ""
}
