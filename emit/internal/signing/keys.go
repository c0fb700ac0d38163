package signing

import (
	"context"
	"errors"
	"fmt"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/trust"
	"github.com/relgen/relgen/sign"
)

// Keys are the signers of a run, which are unlocked while the files are read.
type Keys struct {
	Kinds []sign.Kind
	// unlocked may be used once done is closed. A dry run has none.
	unlocked []key
	done     chan struct{}
	stopped  <-chan struct{}
}

// key is one signer of a run.
type key struct {
	sign.Kind
	signer    sign.Signer
	questions int // how often its passphrase was asked for
}

// Planned returns the signers of a dry run, which loads no key.
func Planned(kinds []sign.Kind) *Keys {
	k := &Keys{Kinds: kinds, done: make(chan struct{})}
	close(k.done)
	return k
}

// Unlock starts to load the keys, and calls fail as soon as one cannot be. ask may be nil.
func Unlock(ctx context.Context, kinds []sign.Kind, r *build.Release, ask Prompt, fail func(error)) *Keys {
	k := &Keys{Kinds: kinds, done: make(chan struct{}), stopped: ctx.Done()}
	go func() {
		if err := k.load(ctx, r, ask); err != nil {
			fail(err)
		} else {
			close(k.done)
		}
	}()

	return k
}

// Prompt asks the user for a passphrase.
type Prompt func(question string) ([]byte, error)

// load unlocks the keys. It reports all the missing ones before it spends time on
// any.
func (k *Keys) load(ctx context.Context, r *build.Release, ask Prompt) error {
	texts := make([][]byte, len(k.Kinds))
	errs := make([]error, len(k.Kinds))
	for i, kind := range k.Kinds {
		if kind.Key != nil {
			texts[i], errs[i] = keySource(kind).readKey(r)
		}
	}
	if err := errors.Join(errs...); err != nil {
		return err
	}

	for i, kind := range k.Kinds {
		each := key{Kind: kind}
		if err := each.open(ctx, r, texts[i], ask); err != nil {
			return err
		}
		k.unlocked = append(k.unlocked, each)
	}

	return nil
}

func (k *key) open(ctx context.Context, r *build.Release, text []byte, ask Prompt) error {
	const tries = 3

	var unread error
	options := sign.Options{Key: text, Time: r.SourceDate, Dir: r.Path(".")}
	options.Passphrase = func() (passphrase []byte, _ error) {
		passphrase, unread = k.readPassphrase(r, ask)

		return passphrase, unread
	}

	signer, err := k.Open(ctx, options, ask != nil)
	for errors.Is(err, sign.ErrWrongPassphrase) && 0 < k.questions && k.questions < tries && ctx.Err() == nil {
		signer, err = k.Open(ctx, options, true)
	}
	if unread != nil {
		return unread
	}
	if err != nil {
		return k.explain(err)
	}
	k.signer = signer

	return nil
}

// readPassphrase returns the passphrase, and asks if none was given. A program
// that holds the key asks by itself.
func (k *key) readPassphrase(r *build.Release, ask Prompt) ([]byte, error) {
	source := passphraseSource(k.Kind)
	stored, err := source.read(r)
	passphrase := sign.TrimPassphrase(stored)
	if err != nil || len(passphrase) > 0 || source.File != "" || ask == nil || k.Key == nil {
		return passphrase, err
	}

	question := fmt.Sprintf("Passphrase for the %s key in %s: ", k.Title, keySource(k.Kind))
	if k.questions > 0 {
		question = "That was wrong. " + question
	}

	k.questions++

	return ask(question)
}

// explain says which key an error is about.
func (k *key) explain(err error) error {
	switch {
	case errors.Is(err, sign.ErrNoPassphrase):
		err = finding.BadPassphrase.New("%w", err).
			WithHint("put it in %s, or run relgen on a terminal to be asked", passphraseSource(k.Kind))
	case errors.Is(err, sign.ErrWrongPassphrase):
		const hint = "check what you typed, or %s; spaces count, and only one final line end is dropped"
		err = finding.BadPassphrase.New("%w", err).WithHint(hint, passphraseSource(k.Kind))
	}

	if k.Key == nil {
		return fmt.Errorf("sign.%s: %w", k.Name, err)
	}

	return fmt.Errorf("the %s key in %s: %w", k.Title, keySource(k.Kind), err)
}

// wait returns the keys once they are unlocked, or nothing if the run was stopped
// first.
func (k *Keys) wait() []key {
	select {
	case <-k.done:
		return k.unlocked
	case <-k.stopped:
		return nil
	}
}

// Identities waits for the keys, and returns by the signer's name what users check signatures against.
func (k *Keys) Identities() map[string]string {
	all := map[string]string{}
	for _, each := range k.wait() {
		all[each.Name] = each.signer.Identity()
	}

	return all
}

// Verifiers waits for the keys, and returns by the signer's name those that can check their own work.
func (k *Keys) Verifiers() trust.Keys {
	all := trust.Keys{}
	for _, each := range k.wait() {
		if own, ok := each.signer.(interface{ Verifier() sign.Verifier }); ok {
			all[each.Name] = own.Verifier()
		}
	}

	return all
}

// Names waits for the signers, and names them for people.
func (k *Keys) Names(ctx context.Context) ([]string, error) {
	var names []string
	for _, kind := range k.Kinds {
		names = append(names, "the "+kind.Title+" key")
	}
	for i, each := range k.wait() {
		names[i] = each.signer.String()
	}

	return names, ctx.Err()
}

// OpenPGPKey waits for the keys, and returns OpenPGP's armored certificate with the fingerprint of the key in it
// that signs. Without such a signer, and in a dry run, both are empty.
func (k *Keys) OpenPGPKey() (armor []byte, signingKey string, err error) {
	for _, each := range k.wait() {
		if own, ok := each.signer.(interface {
			PublicKey() ([]byte, string, error)
		}); ok {
			return own.PublicKey()
		}
	}

	return nil, "", nil
}
