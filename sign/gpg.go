package sign

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/ProtonMail/go-crypto/openpgp"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/text"
)

type gpgSigner struct {
	certificate
	args       []string
	passphrase []byte
	mu         sync.Mutex // one question of the agent at a time
}

// GPG returns a signer that runs the installed gpg, for keys held by an agent
// or a smartcard. It ignores o.Key, and calls o.Passphrase in any case. Without
// a passphrase, the agent may ask for one only if interactive is set.
func GPG(ctx context.Context, o Options, interactive bool) (Signer, error) {
	listing, err := runGPG(ctx, nil,
		"--list-secret-keys", "--with-colons", "--fixed-list-mode", "--fingerprint", "--fingerprint")
	if err != nil {
		return nil, err
	}

	certificates := parseListing(string(listing))
	if len(certificates) == 0 {
		return nil, finding.NoKey.New("gpg has no secret key").
			WithHint(`import one with "gpg --import", or check GNUPGHOME`)
	}

	c, key, when, err := choose(certificates, o)
	if err != nil {
		return nil, err
	}

	// gpg's listing does not say when a key was renewed.
	c.entities = export(ctx, c.Identity())
	for _, e := range c.entities {
		exported := describe(e)
		for _, state := range exported.keys {
			if state.fingerprint == key.fingerprint {
				when = latest(when, exported.signingTime(state, o))
			}
		}
	}

	c.signingKey = key.fingerprint
	s := &gpgSigner{certificate: c}
	s.args = []string{
		"--detach-sign",
		"--no-armor",
		"--local-user",
		key.fingerprint + "!",
		"--output",
		"-",
	}

	if !o.Time.IsZero() {
		// gpg refuses to act before the creation of any part of the key.
		s.args = append(s.args, "--faked-system-time", fmt.Sprintf("%d!", when.Unix()), "--ignore-time-conflict")
	}

	s.passphrase, err = o.passphrase()
	if err != nil {
		return nil, err
	}

	switch {
	case bytes.ContainsRune(s.passphrase, '\n'):
		return nil, finding.BadPassphrase.New("gpg cannot be given a passphrase of several lines").
			WithHint("remove the line ends from it")
	case len(s.passphrase) > 0:
		s.passphrase = slices.Concat(s.passphrase, []byte("\n"))
		s.args = append(s.args, "--pinentry-mode", "loopback", "--passphrase-fd", "0")
	case !interactive:
		s.args = append(s.args, "--pinentry-mode", "error")
	}

	return s, nil
}

// export returns gpg's copy of a public key, or nothing for a kind of key that
// only gpg knows.
func export(ctx context.Context, fingerprint string) openpgp.EntityList {
	data, _ := runGPG(ctx, nil, "--export", "--no-armor", fingerprint)
	keys, _ := readKeys(keyPackets(data))

	return keys
}

func (s *gpgSigner) Sign(ctx context.Context, _ string, content io.Reader) ([]byte, error) {
	signature, err := s.sign(ctx, content, "--no-textmode")
	if err != nil {
		return nil, err
	}

	return armorSignature(signature, text.SignatureComment)
}

// sign returns the packets of a signature. mode is gpg's option for text or for bytes.
func (s *gpgSigner) sign(ctx context.Context, content io.Reader, mode string) ([]byte, error) {
	s.mu.Lock()
	defer s.mu.Unlock()

	signature, err := runGPG(ctx, io.MultiReader(bytes.NewReader(s.passphrase), content), append([]string{mode}, s.args...)...)
	if err == nil && splitPackets(signature) == nil {
		return nil, finding.SignerFailed.New("gpg printed no signature").
			WithHint("check gpg.conf for options that change its output")
	}

	return signature, err
}

var gpgStatus = regexp.MustCompile(`(?m)^\[GNUPG:\].*\n?`)

// gpgFailure finds the error code, which unlike the message is not translated.
var gpgFailure = regexp.MustCompile(`(?m)^\[GNUPG:\] FAILURE \S+ (\d+)`)

func runGPG(ctx context.Context, stdin io.Reader, args ...string) ([]byte, error) {
	const badPassphrase, noPinentry, codeBits = 11, 85, 0xffff
	var stderr strings.Builder
	cmd := exec.CommandContext(ctx, "gpg", append([]string{"--batch", "--status-fd", "2"}, args...)...)
	cmd.Stdin = stdin
	cmd.Stderr = &stderr
	cmd.WaitDelay = time.Second
	out, err := cmd.Output()
	switch {
	case err == nil, errors.Is(err, exec.ErrWaitDelay): // a new agent may keep the pipes open
		return out, nil
	case errors.Is(err, exec.ErrNotFound):
		return nil, finding.SignerFailed.New("gpg is not installed").
			WithHint(`install GnuPG, or give the key itself instead of "use_gpg"`)
	}

	if m := gpgFailure.FindStringSubmatch(stderr.String()); m != nil {
		switch code, _ := strconv.Atoi(m[1]); code & codeBits {
		case badPassphrase:
			return nil, ErrWrongPassphrase
		case noPinentry:
			return nil, ErrNoPassphrase
		}
	}

	said := gpgStatus.ReplaceAllString(stderr.String(), "")

	return nil, finding.SignerFailed.New("gpg failed: %w%s", err, indent(said))
}

// parseListing reads the format of doc/DETAILS in GnuPG.
func parseListing(listing string) (all []certificate) {
	const validity, id, created, expires, text, uses, token = 1, 4, 5, 6, 9, 11, 14

	timeOf := func(field string) time.Time {
		if seconds, err := strconv.ParseInt(field, 10, 64); err == nil {
			return time.Unix(seconds, 0)
		}
		return time.Time{}
	}

	for line := range strings.Lines(listing) {
		field := append(strings.Split(strings.TrimSpace(line), ":"), make([]string, token)...)
		if field[0] == "sec" {
			all = append(all, certificate{})
		}
		if len(all) == 0 {
			continue
		}

		switch c := &all[len(all)-1]; field[0] {
		case "sec", "ssb":
			c.keys = append(c.keys, keyState{
				id:      field[id],
				created: timeOf(field[created]),
				expires: timeOf(field[expires]),
				revoked: field[validity] == "r",
				signs:   strings.Contains(field[uses], "s"),
				present: field[token] != "#",
			})
		case "fpr":
			c.keys[len(c.keys)-1].fingerprint = field[text]
		case "uid":
			c.userIDs = append(c.userIDs, strings.ReplaceAll(field[text], `\x3a`, ":"))
		}
	}

	return all
}
