package sign

import (
	"bytes"
	"context"
	"crypto/ed25519"
	"encoding/base64"
	"encoding/binary"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/jedisct1/go-minisign"
	"golang.org/x/crypto/blake2b"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/text"
	"github.com/relgen/relgen/internal/work"
)

const (
	untrustedPrefix = "untrusted comment: "
	trustedPrefix   = "trusted comment: "
	minisignComment = untrustedPrefix + "signature from minisign secret key"

	// These are the limits that minisign itself writes; they take 1 GiB.
	scryptOperations = 1 << 25
	scryptMemory     = 1 << 30

	secretKeySize = 158
	publicKeySize = 42
)

var (
	prehashed = [2]byte{'E', 'D'}
	legacy    = [2]byte{'E', 'd'}

	// The starts are base64 of "EdScB2", "Ed\0\0B2" and "Ed".
	minisignSecret = regexp.MustCompile(`RW(?:RTY0Iy|QAAEIy)[A-Za-z0-9+/]{203}`)
	minisignPublic = regexp.MustCompile(`RW[Q-T][A-Za-z0-9+/]{53}$`)
)

type minisignSection struct{ secrets }

func (s *minisignSection) kind() Kind {
	return Kind{
		Title:      "minisign",
		Extension:  MinisignExtension,
		Key:        s.key(),
		Passphrase: s.passphrase(),
		Prehash:    "blake2b",
		Open:       func(_ context.Context, o Options, _ bool) (Signer, error) { return Minisign(o) },
		Verifier:   readMinisignKeys,
		Generate:   func(_ string, passphrase []byte) (KeyPair, error) { return GenerateMinisign(passphrase) },
		Instruct: func(key, file string) (string, string) {
			return "", "minisign -V -H -P " + key + " -m " + text.FileArgument(file)
		},

		otherExtensions: []string{".sig"},
		signatureStarts: []string{untrustedPrefix},
		publicKeyStarts: []string{untrustedPrefix + "minisign"},
	}
}

// findMinisign returns the base64 of each key of the given form.
func findMinisign(data []byte, form *regexp.Regexp, size int) []string {
	for raw, text := range layers(data) {
		if len(raw) >= size && len(bytes.TrimSpace(raw[size:])) == 0 && bytes.HasPrefix(raw, legacy[:]) {
			text = base64.StdEncoding.EncodeToString(raw[:size])
		}
		if keys := form.FindAllString(text, -1); keys != nil {
			return slices.Compact(keys)
		}
	}
	return nil
}

type minisigner struct {
	id   [8]byte
	key  ed25519.PrivateKey
	time time.Time
}

// Minisign unlocks a minisign secret key. Its signatures are prehashed.
func Minisign(o Options) (Signer, error) {
	key, err := parseMinisign(o.Key)
	if err != nil {
		return nil, err
	}

	// rsign marks a key as encrypted even if it is not.
	if key.IsEncrypted() && key.Checksum != minisignChecksum(key.KeyId, key.SecretKey[:]) {
		if err := o.unlock(func(passphrase []byte) error { return key.Decrypt(string(passphrase)) }); err != nil {
			return nil, err
		}
	}

	// Some versions of minisign leave the checksum of an unprotected key zero.
	pair := ed25519.NewKeyFromSeed(key.SecretKey[:ed25519.SeedSize])
	wrongChecksum := key.Checksum != [32]byte{} && key.Checksum != minisignChecksum(key.KeyId, pair)
	if !bytes.Equal(pair, key.SecretKey[:]) || wrongChecksum {
		return nil, finding.BadKey.New("the key is damaged: its parts do not belong together").
			WithHint("copy it again from the original file")
	}

	return minisigner{id: key.KeyId, key: pair, time: o.time()}, nil
}

func parseMinisign(data []byte) (key minisign.PrivateKey, err error) {
	const hint = "give the whole secret key file, as \"relgen keygen minisign\" or \"minisign -G\" writes it"

	switch found := findMinisign(data, minisignSecret, secretKeySize); {
	case len(found) > 1:
		return key, finding.BadKey.New("it holds several keys").
			WithHint("keep only the one that should sign")
	case len(found) == 1:
		key, err = minisign.NewPrivateKey(found[0] + "=")
	case findMinisign(data, minisignPublic, publicKeySize) != nil:
		return key, finding.BadKey.New("it is a public key, which cannot sign").WithHint(hint)
	default:
		return key, notAKey(data, "a minisign secret key", hint)
	}

	// Memory is the lesser of its limit and 32 bytes an operation; operations
	// beyond that become parallel passes, which take memory of their own.
	tooSlow := key.KDFOpsLimit > 4*scryptOperations
	tooLarge := key.KDFMemLimit > scryptMemory && key.KDFOpsLimit > scryptOperations
	tooParallel := key.KDFOpsLimit/2 > key.KDFMemLimit
	if key.IsEncrypted() && (tooSlow || tooLarge || tooParallel) {
		return key, finding.BadKey.
			New("its scrypt parameters ask for far more time or memory than minisign's own, so it is probably damaged").
			WithHint(`copy it again, or protect it anew with "minisign -C"`)
	}

	return key, err
}

func minisignChecksum(id [8]byte, key ed25519.PrivateKey) [32]byte {
	return blake2b.Sum256(slices.Concat(legacy[:], id[:], key))
}

func minisignID(id [8]byte) string { return fmt.Sprintf("%016X", binary.LittleEndian.Uint64(id[:])) }

func (m minisigner) String() string { return "minisign key " + minisignID(m.id) }

func (m minisigner) Identity() string {
	return base64.StdEncoding.EncodeToString(slices.Concat(legacy[:], m.id[:], m.key[ed25519.SeedSize:]))
}

// Verifier checks the key's own signatures.
func (m minisigner) Verifier() Verifier {
	public := minisign.PublicKey{SignatureAlgorithm: legacy, KeyId: m.id, PublicKey: [32]byte(m.key[ed25519.SeedSize:])}

	return minisignVerifier{public}
}

func prehash(content io.Reader) ([]byte, error) {
	h, _ := blake2b.New512(nil) // only a key can be wrong
	_, err := io.Copy(h, content)
	return h.Sum(nil), err
}

// Sign signs content. It does the arithmetic itself, since the library needs the
// whole content in memory and refuses names beyond ASCII.
func (m minisigner) Sign(ctx context.Context, name string, content io.Reader) ([]byte, error) {
	digest, err := prehash(work.Stoppable(ctx, content))
	if err != nil {
		return nil, err
	}

	return m.SignDigest(ctx, name, digest)
}

// SignDigest is Sign for content whose BLAKE2b-512 is known.
func (m minisigner) SignDigest(_ context.Context, name string, digest []byte) ([]byte, error) {
	if strings.ContainsFunc(name, unicode.IsControl) {
		return nil, fmt.Errorf("the name %q cannot stand in a trusted comment", name)
	}

	comment := fmt.Sprintf("timestamp:%d\tfile:%s\thashed", m.time.Unix(), name)
	signature := ed25519.Sign(m.key, digest)

	return minisign.Signature{
		UntrustedComment:   minisignComment,
		SignatureAlgorithm: prehashed,
		KeyId:              m.id,
		Signature:          [64]byte(signature),
		TrustedComment:     trustedPrefix + comment,
		GlobalSignature:    [64]byte(ed25519.Sign(m.key, append(signature, comment...))),
	}.Encode(), nil
}
