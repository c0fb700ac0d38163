package emit

import (
	"context"
	"errors"
	"fmt"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/sign"
)

// keys are the signers of a run, which are unlocked while the files are read.
type keys struct {
	extensions []string
	loaders    []loader
	// signers may be used once done is closed. A dry run has none.
	signers []sign.Signer
	done    chan struct{}
	stopped <-chan struct{}
}

type loader struct {
	title           string
	key, passphrase source
	keyID           string
	useGPG          bool
	open            func(sign.Options) (sign.Signer, error)
}

// unlock starts to load the keys, and calls fail as soon as one cannot be.
func (s *signing) unlock(ctx context.Context, r *build.Release, o Options, fail context.CancelCauseFunc) *keys {
	k := &keys{done: make(chan struct{}), stopped: ctx.Done()}
	if s != nil && s.OpenPGP != nil {
		l := loader{title: "OpenPGP", keyID: s.OpenPGP.KeyID, useGPG: s.OpenPGP.UseGPG, open: sign.OpenPGP}
		if l.key, l.passphrase = s.OpenPGP.sources("openpgp"); l.useGPG {
			l.open = func(options sign.Options) (sign.Signer, error) { return sign.GPG(ctx, options, o.Prompt != nil) }
		}
		k.loaders, k.extensions = append(k.loaders, l), append(k.extensions, sign.OpenPGPExtension)
	}
	if s != nil && s.Minisign != nil {
		l := loader{title: "minisign", open: sign.Minisign}
		l.key, l.passphrase = s.Minisign.sources("minisign")
		k.loaders, k.extensions = append(k.loaders, l), append(k.extensions, sign.MinisignExtension)
	}
	if o.DryRun {
		close(k.done)
		return k
	}
	go func() {
		if err := k.load(r, o.Prompt); err != nil {
			fail(err)
		} else {
			close(k.done)
		}
	}()
	return k
}

// load reports all the missing keys before it spends time on any.
func (k *keys) load(r *build.Release, prompt func(string) ([]byte, error)) error {
	texts, errs := make([][]byte, len(k.loaders)), make([]error, len(k.loaders))
	for i, l := range k.loaders {
		if !l.useGPG {
			texts[i], errs[i] = l.key.readKey(r)
		}
	}
	if err := errors.Join(errs...); err != nil {
		return err
	}
	for i, l := range k.loaders {
		var unread error
		signer, err := l.open(sign.Options{Key: texts[i], KeyID: l.keyID, Time: r.SourceDate, Passphrase: func() (passphrase []byte, _ error) {
			passphrase, unread = l.passphrase.read(r)
			if passphrase = sign.TrimPassphrase(passphrase); unread == nil && len(passphrase) == 0 && l.passphrase.file == "" && prompt != nil && !l.useGPG {
				passphrase, unread = prompt(fmt.Sprintf("Passphrase for the %s key in %s: ", l.title, l.key))
			}
			return passphrase, unread
		}})
		if unread != nil {
			return unread
		} else if err != nil {
			return k.explain(i, err)
		}
		k.signers = append(k.signers, signer)
	}
	return nil
}

// explain says which key an error of the i-th signer is about.
func (k *keys) explain(i int, err error) error {
	l := k.loaders[i]
	switch {
	case errors.Is(err, sign.ErrNoPassphrase):
		err = finding.BadPassphrase.New("%w", err).
			WithHint("put it in %s, or run relgen on a terminal to be asked", l.passphrase)
	case errors.Is(err, sign.ErrWrongPassphrase):
		err = finding.BadPassphrase.New("%w", err).
			WithHint("check what you typed, or %s; spaces count, and only one final line end is dropped", l.passphrase)
	}
	if l.useGPG {
		return fmt.Errorf("sign.openpgp.use_gpg: %w", err)
	}
	return fmt.Errorf("the %s key in %s: %w", l.title, l.key, err)
}

// wait returns nothing if the run was stopped first.
func (k *keys) wait() []sign.Signer {
	select {
	case <-k.done:
		return k.signers
	case <-k.stopped:
		return nil
	}
}

func (k *keys) identities() map[string]string {
	all := map[string]string{}
	for i, signer := range k.wait() {
		all[k.extensions[i]] = signer.Identity()
	}
	return all
}

// names waits for the signers, and names them for people.
func (k *keys) names(ctx context.Context) (names []string, _ error) {
	signers := k.wait()
	for i, l := range k.loaders {
		if names = append(names, "the "+l.title+" key"); i < len(signers) {
			names[i] = signers[i].String()
		}
	}
	return names, ctx.Err()
}
