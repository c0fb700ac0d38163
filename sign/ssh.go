package sign

import (
	"context"
	"crypto/ed25519"
	"crypto/sha512"
	"encoding/base64"
	"encoding/pem"
	"io"
	"slices"
	"strings"

	"golang.org/x/crypto/ssh"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/text"
	"github.com/relgen/relgen/internal/work"
)

const (
	sshExtension = ".sshsig"
	sshMagic     = "SSHSIG"
	sshNamespace = "file"
	sshHash      = "sha512"
	sshBegin     = "-----BEGIN SSH SIGNATURE-----"
	sshEnd       = "-----END SSH SIGNATURE-----"
)

type sshSection struct{ secrets }

func (s *sshSection) kind() Kind {
	return Kind{
		Title:      "SSH",
		Extension:  sshExtension,
		Key:        s.key(),
		Passphrase: s.passphrase(),
		Prehash:    sshHash,
		Open:       openSSH,
		Verifier:   readSSHKeys,
		Generate:   generateSSH,
		Instruct:   instructSSH,

		otherExtensions: []string{".sig"},
		signatureStarts: []string{sshBegin},
		publicKeyStarts: []string{"ssh-", "ecdsa-sha2-", "sk-"},
	}
}

func instructSSH(key, file string) (sentence, command string) {
	command = "echo " + text.Shell("publisher "+key) + " > publisher.signers &&\n"
	command += "ssh-keygen -Y verify -f publisher.signers -I publisher -n " + sshNamespace
	command += " -s " + text.FileArgument(file+sshExtension) + " < " + text.FileArgument(file)

	return "", command
}

// sshEnvelope is a signature file's content after the magic, as in OpenSSH's PROTOCOL.sshsig.
type sshEnvelope struct {
	Version                   uint32
	PublicKey                 []byte
	Namespace, Reserved, Hash string
	Signature                 []byte
}

// message is what the key signs.
func (e sshEnvelope) message(digest []byte) []byte {
	signed := struct {
		Namespace, Reserved, Hash string
		Digest                    []byte
	}{Namespace: e.Namespace, Reserved: e.Reserved, Hash: e.Hash, Digest: digest}

	return append([]byte(sshMagic), ssh.Marshal(signed)...)
}

func (e sshEnvelope) armored() []byte {
	const width = 70

	armor := []byte(sshBegin + "\n")
	body := base64.StdEncoding.AppendEncode(nil, append([]byte(sshMagic), ssh.Marshal(e)...))
	for line := range slices.Chunk(body, width) {
		armor = append(append(armor, line...), '\n')
	}

	return append(armor, sshEnd+"\n"...)
}

type sshSigner struct {
	public ssh.PublicKey
	sign   func(ctx context.Context, message []byte, algorithm string) (*ssh.Signature, error)
}

// openSSH returns the signer of a secret key. For a public key, the agent signs.
func openSSH(ctx context.Context, o Options, _ bool) (Signer, error) {
	block := findSSHSecret(o.Key)
	if block != nil {
		return unlockSSH(block, o)
	}

	public := findSSHPublic(o.Key)
	if public == nil {
		return nil, notAKey(
			o.Key,
			"an SSH key",
			"give the whole file, as \"relgen keygen ssh\" or ssh-keygen writes it",
		)
	}

	if err := checkSSHKey(public); err != nil {
		return nil, err
	}

	return openAgent(ctx, public)
}

func (s sshSigner) Identity() string {
	return strings.TrimSpace(string(ssh.MarshalAuthorizedKey(s.public)))
}

func (s sshSigner) String() string { return sshKeyName(s.public) }

func sshKeyName(key ssh.PublicKey) string { return "SSH key " + ssh.FingerprintSHA256(key) }

// Verifier checks the key's own signatures.
func (s sshSigner) Verifier() Verifier { return sshVerifier{s.public} }

func (s sshSigner) Sign(ctx context.Context, name string, content io.Reader) ([]byte, error) {
	h := sha512.New()
	if _, err := io.Copy(h, work.Stoppable(ctx, content)); err != nil {
		return nil, err
	}

	return s.SignDigest(ctx, name, h.Sum(nil))
}

// SignDigest is Sign for content whose SHA-512 is known.
func (s sshSigner) SignDigest(ctx context.Context, _ string, digest []byte) ([]byte, error) {
	algorithm := s.public.Type()
	if algorithm == ssh.KeyAlgoRSA {
		algorithm = ssh.KeyAlgoRSASHA512
	}

	e := sshEnvelope{Version: 1, PublicKey: s.public.Marshal(), Namespace: sshNamespace, Hash: sshHash}
	signature, err := s.sign(ctx, e.message(digest), algorithm)
	if err != nil {
		return nil, err
	}

	// An old agent signs with SHA-1 whatever it is asked, and a damaged key signs wrongly.
	if signature.Format != algorithm || s.public.Verify(e.message(digest), signature) != nil {
		return nil, finding.BadKey.New("it makes no valid %s signatures", algorithm).
			WithHint("copy the key again, or use a newer agent")
	}

	e.Signature = ssh.Marshal(signature)

	return e.armored(), nil
}

func generateSSH(userID string, passphrase []byte) (KeyPair, error) {
	_, key, err := ed25519.GenerateKey(nil)
	if err != nil {
		return KeyPair{}, err
	}

	public, err := ssh.NewPublicKey(key.Public())
	if err != nil {
		return KeyPair{}, err
	}

	comment := text.OneLine(userID)
	block, err := ssh.MarshalPrivateKey(key, comment)
	if len(passphrase) > 0 {
		block, err = ssh.MarshalPrivateKeyWithPassphrase(key, comment, passphrase)
	}

	if err != nil {
		return KeyPair{}, err
	}

	line := sshSigner{public: public}.Identity() + " " + comment + "\n"

	return KeyPair{Secret: pem.EncodeToMemory(block), Public: []byte(line)}, nil
}
