package sign

import (
	"bytes"
	"crypto/sha256"
	"crypto/sha512"
	"encoding/base64"
	"errors"
	"fmt"
	"hash"
	"io"
	"slices"
	"strings"

	"golang.org/x/crypto/ssh"

	"github.com/relgen/relgen/internal/finding"
)

type sshVerifier []ssh.PublicKey

// readSSHKeys takes public keys, and allowed-signers files.
func readSSHKeys(keys ...[]byte) (Verifier, error) {
	const hint = "give the .pub file, its text, or an allowed-signers file"

	var all sshVerifier
	for _, key := range keys {
		if findSSHSecret(key) != nil {
			return nil, finding.BadKey.New("it is a secret key").WithHint(hint)
		}

		allowed, hasLines, err := allowedSigners(key)
		if err != nil {
			return nil, err
		}
		if !hasLines {
			public := findSSHPublic(key)
			if public == nil {
				return nil, notAKey(key, "an SSH public key", hint)
			}

			allowed = append(allowed, public)
		}

		if len(allowed) == 0 {
			return nil, finding.BadKey.New("none of its keys may sign files now").
				WithHint("check their namespaces and dates; relgen does not follow cert-authority")
		}

		all = append(all, allowed...)
	}

	return all, nil
}

func (v sshVerifier) String() string {
	var names []string
	for _, key := range v {
		names = append(names, sshKeyName(key))
	}

	return strings.Join(slices.Compact(names), " or ")
}

// readEnvelope decodes a signature. It refuses any damage, also to bits that
// decoding ignores.
func readEnvelope(signature []byte) (e sshEnvelope, key ssh.PublicKey, err error) {
	lines := signatureLines(signature)
	last := len(lines) - 1
	if last < 2 || lines[0] != sshBegin || lines[last] != sshEnd {
		return e, nil, errDamaged
	}

	body := strings.Join(lines[1:last], "")
	data, _ := base64.StdEncoding.DecodeString(body) // it is encoded again below
	rest, hasMagic := bytes.CutPrefix(data, []byte(sshMagic))
	if !hasMagic || base64.StdEncoding.EncodeToString(data) != body || ssh.Unmarshal(rest, &e) != nil ||
		e.Version != 1 {
		return e, nil, errDamaged
	}

	key, err = ssh.ParsePublicKey(e.PublicKey)
	if err != nil {
		return e, nil, errDamaged
	}

	return e, key, nil
}

func (sshVerifier) doubts(signature []byte) []string {
	if _, key, err := readEnvelope(signature); err == nil && sshWeakness(key) != "" {
		return []string{sshWeakness(key)}
	}

	return nil
}

func (v sshVerifier) Verify(_ string, content io.Reader, signature []byte) error {
	e, key, err := readEnvelope(signature)
	if err != nil {
		return err
	}

	var s ssh.Signature
	h := map[string]hash.Hash{"sha256": sha256.New(), "sha512": sha512.New()}[e.Hash]

	switch {
	case !slices.ContainsFunc(v, func(given ssh.PublicKey) bool { return bytes.Equal(given.Marshal(), e.PublicKey) }):
		return fmt.Errorf("it was made by %s, %w", sshKeyName(key), ErrOtherKey)
	case h == nil || ssh.Unmarshal(e.Signature, &s) != nil:
		return errDamaged
	case e.Namespace != sshNamespace:
		return fmt.Errorf("it is for the namespace %q, not for files", e.Namespace)
	case s.Format == ssh.KeyAlgoRSA:
		return errors.New("it is made with SHA-1, which OpenSSH refuses")
	}

	if _, err := io.Copy(h, content); err != nil {
		return err
	}

	if key.Verify(e.message(h.Sum(nil)), &s) != nil {
		return errMismatch
	}

	return nil
}
