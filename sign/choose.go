package sign

import (
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/ProtonMail/go-crypto/openpgp"
	"github.com/ProtonMail/go-crypto/openpgp/packet"

	"github.com/relgen/relgen/internal/finding"
)

// certificate is an OpenPGP key with its subkeys, whether it comes from a file
// or from gpg. The primary key is the first.
type certificate struct {
	userIDs []string
	keys    []keyState
	// entities hold it, among others, for checking its signatures. They are nil if relgen cannot read it.
	entities openpgp.EntityList
	// signingKey is the fingerprint of the key that was chosen.
	signingKey string
}

// Verifier checks the key's own signatures. It may be nil.
func (c certificate) Verifier() Verifier {
	if c.entities == nil {
		return nil
	}

	return openPGPVerifier{keys: c.entities}
}

type keyState struct {
	fingerprint, id string
	// since is when the key got its present self-signature. Strict verifiers
	// refuse a signature that is older.
	created, since, expires time.Time
	revoked, signs, present bool
	secret                  *packet.PrivateKey // nil for a key that gpg holds
}

func (c certificate) Identity() string { return c.keys[0].fingerprint }

func (c certificate) String() string {
	name := "OpenPGP key " + c.Identity()
	if len(c.userIDs) > 0 {
		name += " (" + c.userIDs[0] + ")"
	}
	return name
}

// keyIDForm covers ABCD1234, 0xABCD1234, rsa4096/ABCD1234 and fingerprints,
// with the spaces taken out.
var keyIDForm = regexp.MustCompile(`^(?:.*[/=])?(?:0X)?([0-9A-F]{8,})(!?)$`)

// choose returns the key that signs, and the time of its signatures.
func choose(all []certificate, o Options) (certificate, keyState, time.Time, error) {
	var digits string
	var exact bool
	if m := keyIDForm.FindStringSubmatch(strings.ToUpper(strings.Join(strings.Fields(o.KeyID), ""))); m != nil {
		digits = m[1]
		exact = m[2] != ""
	}

	named := func(k keyState) bool {
		startsFingerprint := len(digits) > len(k.id) && strings.HasPrefix(k.fingerprint, digits)
		return digits != "" && (k.fingerprint == digits || strings.HasSuffix(k.id, digits) || startsFingerprint)
	}
	namedUser := func(id string) bool {
		return strings.Contains(strings.ToLower(id), strings.ToLower(strings.TrimSpace(o.KeyID)))
	}

	matching := slices.DeleteFunc(slices.Clone(all), func(c certificate) bool {
		return o.KeyID != "" && !slices.ContainsFunc(c.keys, named) && !slices.ContainsFunc(c.userIDs, namedUser)
	})
	if len(matching) != 1 {
		return certificate{}, keyState{}, time.Time{}, ambiguous(all, matching)
	}

	c := matching[0]
	candidates := c.keys
	if i := slices.IndexFunc(c.keys, named); i >= 0 && (exact || (i > 0 && c.keys[i].signs)) {
		candidates = c.keys[i : i+1]
	}

	key, err := c.newest(candidates, latest(time.Now(), o.Time))

	return c, key, c.signingTime(key, o), err
}

func (c certificate) signingTime(key keyState, o Options) time.Time {
	return latest(o.time(), key.created, key.since, c.keys[0].since)
}

// ambiguous is the error of a key_id that names no key, or several. It does not
// repeat the value, in case a secret was pasted there.
func ambiguous(all, matching []certificate) error {
	problem := "there are several keys to choose from"
	if len(matching) == 0 {
		problem = "no key matches \"key_id\""
		matching = all
	}

	for _, c := range matching {
		problem += "\n  " + c.String()
	}

	return finding.BadKey.New("%s", problem).WithHint(`set "key_id" to one of these fingerprints`)
}

func latest(times ...time.Time) time.Time { return slices.MaxFunc(times, time.Time.Compare) }

// fitness says whether a key can sign, or why not.
type fitness int

const (
	fitToSign     fitness = iota
	notForSigning         // it is meant for another use, such as encryption
	lacksSecret           // its secret part is absent, or is on a smartcard
	noLongerValid         // it is revoked or has expired
)

func (k keyState) fitnessAt(now time.Time) fitness {
	if !k.signs {
		return notForSigning
	}
	if !k.present {
		return lacksSecret
	}
	if k.validAt(now) != nil {
		return noLongerValid
	}

	return fitToSign
}

// newest returns the newest candidate that can sign. None can if the primary key is no longer valid.
func (c certificate) newest(candidates []keyState, now time.Time) (keyState, error) {
	if err := c.keys[0].validAt(now); err != nil {
		return keyState{}, err
	}

	var best keyState
	for _, k := range candidates {
		if k.fitnessAt(now) == fitToSign && !k.created.Before(best.created) {
			best = k
		}
	}

	if !best.present {
		return keyState{}, c.whyNoneSigns(candidates, now)
	}

	return best, nil
}

// whyNoneSigns returns the error of the candidate that comes closest to being fit.
func (c certificate) whyNoneSigns(candidates []keyState, now time.Time) error {
	lastWith := map[fitness]keyState{}
	for _, k := range candidates {
		lastWith[k.fitnessAt(now)] = k
	}

	if k, ok := lastWith[noLongerValid]; ok {
		return k.validAt(now)
	}

	if k, ok := lastWith[lacksSecret]; ok {
		return finding.BadKey.New("the secret part of key %s is absent, or is on a smartcard", k.fingerprint).
			WithHint(`export a signing subkey too, or set "use_gpg: true"`)
	}

	return finding.BadKey.New("key %s is not meant for signing", candidates[0].fingerprint).
		WithHint(`add a signing subkey with "gpg --quick-add-key %s ed25519 sign"`, c.keys[0].fingerprint)
}

func (k keyState) validAt(now time.Time) error {
	switch {
	case k.revoked:
		return finding.BadKey.New("key %s is revoked", k.fingerprint).
			WithHint(`sign with another key; "relgen keygen openpgp" makes one`)
	case !k.expires.IsZero() && !now.Before(k.expires):
		return finding.BadKey.New("key %s expired on %s", k.fingerprint, k.expires.UTC().Format(time.DateOnly)).
			WithHint(`extend it with "gpg --quick-set-expire" and export it again`)
	}
	return nil
}
