package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/relgen/relgen/cmd/relgen/internal/project"
	"github.com/relgen/relgen/cmd/relgen/internal/terminal"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/sign"
)

type keygen struct {
	term         *terminal.Terminal
	kind         sign.Kind
	prefix, uid  string
	noPassphrase bool
}

// generators lists the signers that relgen makes keys for.
func generators() []sign.Kind {
	return slices.DeleteFunc(sign.Kinds(), func(kind sign.Kind) bool { return kind.Generate == nil })
}

func keygenCommand(term *terminal.Terminal) *cobra.Command {
	var names, variables []string
	for _, kind := range generators() {
		names = append(names, kind.Name)
		variables = append(variables, kind.Variable("passphrase"))
	}

	k := &keygen{term: term}
	cmd := &cobra.Command{
		Use:   "keygen " + strings.Join(names, "|") + " --out PREFIX",
		Short: "Make an Ed25519 key pair as PREFIX.key and PREFIX.pub",
		Long: "Make an Ed25519 key pair as PREFIX.key and PREFIX.pub, and print the lines for relgen.yaml.\n" +
			"The passphrase is asked for, or comes from the signer's variable:\n" + strings.Join(variables, ", ") + ".",
		Example: "  relgen keygen minisign --out release\n" +
			`  relgen keygen openpgp --out release --uid "Hello Team <team@example.org>"`,
		ValidArgs: names,
		Args:      cobra.MatchAll(k.checkArgs, cobra.OnlyValidArgs),
		RunE:      markFailures(k.run),
	}

	cmd.Flags().StringVar(&k.prefix, "out", "", "write `PREFIX`.key and PREFIX.pub")
	cmd.Flags().StringVar(
		&k.uid,
		"uid",
		"",
		"the OpenPGP user ID or SSH comment, as `\"Name <mail>\"` (default: git's user)",
	)
	cmd.Flags().BoolVar(&k.noPassphrase, "no-passphrase", false, "leave the secret key unprotected")

	return cmd
}

func (k *keygen) checkArgs(cmd *cobra.Command, args []string) error {
	if len(args) != 1 || k.prefix == "" {
		return fmt.Errorf("keygen takes %s, and --out PREFIX", strings.Join(cmd.ValidArgs, " or "))
	}
	return nil
}

func (k *keygen) run(cmd *cobra.Command, args []string) error {
	k.kind = generators()[slices.Index(cmd.ValidArgs, args[0])]
	if err := k.generate(cmd.Context()); err != nil {
		return err
	}

	_, err := io.WriteString(cmd.OutOrStdout(), k.instructions())

	return err
}

func (k *keygen) generate(ctx context.Context) error {
	secret := k.prefix + ".key"
	public := k.prefix + ".pub"
	for _, path := range []string{secret, public} {
		if exists(path) {
			return finding.Collision.New("%s exists, and keygen overwrites nothing", path).
				WithHint("choose another --out, or move the file away")
		}
	}

	pair, err := interruptible(ctx, func() (sign.KeyPair, error) {
		passphrase, err := k.passphrase()
		if err != nil {
			return sign.KeyPair{}, err
		}

		return k.kind.Generate(cmp.Or(k.uid, project.GitUser(ctx), filepath.Base(k.prefix)), passphrase)
	})

	if err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(secret), 0o700); err != nil {
		return err
	}
	if err := create(secret, pair.Secret, 0o600); err != nil {
		return err
	}
	if err := create(public, pair.Public, 0o644); err != nil {
		return errors.Join(err, os.Remove(secret))
	}

	if project.GitWouldTrack(ctx, secret) {
		k.term.Say(finding.TrackedKey.New("git would track the secret key %s", secret).
			WithHint("add a line with %s to .gitignore", filepath.Base(secret)))
	}

	return nil
}

// interruptible runs generate, and gives up on its question or key derivation at
// Ctrl-C.
func interruptible(ctx context.Context, generate func() (sign.KeyPair, error)) (sign.KeyPair, error) {
	var pair sign.KeyPair
	done := make(chan error, 1)
	go func() {
		var err error
		pair, err = generate()
		done <- err
	}()

	select {
	case err := <-done:
		return pair, err
	case <-ctx.Done():
		return sign.KeyPair{}, ctx.Err()
	}
}

func (k *keygen) passphrase() ([]byte, error) {
	given := sign.TrimPassphrase([]byte(os.Getenv(k.kind.Variable("passphrase"))))
	switch {
	case k.noPassphrase:
		return nil, nil
	case len(given) > 0:
		return given, nil
	case !k.term.CanAsk():
		return nil, finding.BadPassphrase.New("the key needs a passphrase, and there is no terminal to ask on").
			WithHint("set %s, or pass --no-passphrase", k.kind.Variable("passphrase"))
	}
	first, err := k.term.Ask("Passphrase for the new key: ")
	if err != nil {
		return nil, err
	}
	if len(first) == 0 {
		return nil, finding.BadPassphrase.New("the passphrase is empty").
			WithHint("pass --no-passphrase for an unprotected key")
	}

	second, err := k.term.Ask("The same again: ")
	if err == nil && !bytes.Equal(first, second) {
		err = finding.BadPassphrase.New("the two passphrases differ").
			WithHint("run the command again")
	}
	return first, err
}

// create writes a new file. It leaves an existing one alone, and no half-written
// one behind.
func create(path string, data []byte, mode os.FileMode) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return err
	}

	_, err = file.Write(data)
	err = cmp.Or(err, file.Close())
	if err != nil {
		return errors.Join(err, os.Remove(path))
	}

	return nil
}

// openSignSection matches a description that ends in its "sign" section.
var openSignSection = regexp.MustCompile(
	`(?m)^sign:[ \t]*(?:#.*)?\r?\n(?:\s*(?:#.*)?\n)*( +)\w.*(?:\n(?:[ #].*)?\r?)*\z`,
)

// signHeading returns what goes before a signer's name. Output that is appended
// to a description continues its last section, if that is "sign".
func signHeading() (heading, indent string) {
	own, _ := os.Stat(descriptionFile) // without the two, nothing is appended
	out, _ := os.Stdout.Stat()
	data, _ := os.ReadFile(descriptionFile)
	if m := openSignSection.FindSubmatch(data); m != nil && os.SameFile(own, out) {
		return string(m[1]), string(m[1])
	}

	return "sign:\n  ", "  "
}

// instructions say what to do with the new key. They are YAML, so that they can be
// appended to a description.
func (k *keygen) instructions() string {
	prefix := terminal.Line(filepath.ToSlash(k.prefix))
	path := prefix + ".key"
	if strings.ContainsAny(path, "#:'\"*&!%@`[]{}|>, ") {
		path = strconv.Quote(path)
	}

	heading, indent := signHeading()
	text := fmt.Sprintf("\n# Wrote %s.key (keep it secret) and %[1]s.pub (publish it).\n", prefix)
	text += "# Add these lines to relgen.yaml; \"relgen init\" does so by itself:\n"
	text += fmt.Sprintf("%s%s:\n%s  key_file: %s\n", heading, k.kind.Name, indent, path)
	text += "# In CI, leave key_file out and set the secret " + k.kind.Variable("key")
	text += " to the text of " + prefix + ".key"
	if !k.noPassphrase {
		text += ",\n# and " + k.kind.Variable("passphrase") + " to the passphrase"
	}

	return text + ".\n"
}
