package sign

import (
	"crypto/ed25519"
	"fmt"
	"io"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/jedisct1/go-minisign"

	"github.com/relgen/relgen/internal/finding"
)

// maxLegacy bounds the content of a signature that is not prehashed, which
// must be checked in memory.
const maxLegacy = 128 << 20

type minisignVerifier []minisign.PublicKey

// MinisignVerifier reads a minisign public key: its file, or the key alone.
// The verifier refuses a signature whose trusted comment names another file.
func MinisignVerifier(key []byte) (Verifier, error) { return readMinisignKeys(key) }

func readMinisignKeys(keys ...[]byte) (Verifier, error) {
	const hint = "give the .pub file, or its line that starts with RW"

	var all minisignVerifier
	for _, key := range keys {
		if findMinisign(key, minisignSecret, secretKeySize) != nil {
			return nil, finding.BadKey.New("it is a secret key").WithHint(hint)
		}

		found := findMinisign(key, minisignPublic, publicKeySize)
		if found == nil {
			return nil, notAKey(key, "a minisign public key", hint)
		}

		public, err := minisign.NewPublicKey(found[0])
		if err != nil {
			return nil, err
		}

		all = append(all, public)
	}

	return all, nil
}

func (m minisignVerifier) String() string {
	var names []string
	for _, key := range m {
		names = append(names, "minisign key "+minisignID(key.KeyId))
	}

	return strings.Join(slices.Compact(names), " or ")
}

var timestamp = regexp.MustCompile(`(?m)^` + trustedPrefix + `timestamp:(\d{1,12})`)

func (minisignVerifier) doubts(signature []byte) []string {
	m := timestamp.FindSubmatch(signature)
	if m == nil {
		return nil
	}

	seconds, _ := strconv.ParseInt(string(m[1]), 10, 64) // they are digits

	return doubtTime(time.Unix(seconds, 0))
}

var namedFile = regexp.MustCompile(`(?:^|\s)file:([^\t]*)`)

func (m minisignVerifier) Verify(name string, content io.Reader, signature []byte) error {
	lines := signatureLines(signature)
	if len(lines) != 4 || !strings.HasPrefix(lines[0], untrustedPrefix) || isOneByteOff(lines[0], minisignComment) {
		return errDamaged
	}

	// Encoding it again shows a change in bits that decoding ignores.
	text := strings.Join(lines, "\n") + "\n"
	s, err := minisign.DecodeSignature(text)
	if err != nil || string(s.Encode()) != text || (s.SignatureAlgorithm != prehashed && s.SignatureAlgorithm != legacy) {
		return errDamaged
	}
	i := slices.IndexFunc(m, func(key minisign.PublicKey) bool { return key.KeyId == s.KeyId })
	if i < 0 {
		return fmt.Errorf("it was made by minisign key %s, %w", minisignID(s.KeyId), ErrOtherKey)
	}

	key := m[i].PublicKey[:]
	comment := strings.TrimPrefix(s.TrustedComment, trustedPrefix)
	if !ed25519.Verify(key, slices.Concat(s.Signature[:], []byte(comment)), s.GlobalSignature[:]) {
		return errDamaged
	}
	if file := namedFile.FindStringSubmatch(comment); file != nil && path.Base(file[1]) != name {
		return fmt.Errorf("its trusted comment names another file, %q", file[1])
	}

	var message []byte
	if s.SignatureAlgorithm == prehashed {
		message, err = prehash(content)
	} else if message, err = io.ReadAll(io.LimitReader(content, maxLegacy+1)); len(message) > maxLegacy {
		err = finding.BadKey.New("it is a legacy signature of a file over 128 MiB").
			WithHint("check it with minisign itself")
	}

	if err == nil && !ed25519.Verify(key, message, s.Signature[:]) {
		return errMismatch
	}

	return err
}
