package signing_test

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/relgen/relgen/emit/internal/signing"
	"github.com/relgen/relgen/testdata/fixture"
)

// unlock loads the project's keys as a run does, and waits for them.
func (p project) unlock(t *testing.T, ask signing.Prompt) (*signing.Keys, error) {
	t.Helper()
	ctx, stop := context.WithCancelCause(t.Context())
	keys := signing.Unlock(ctx, p.section.Kinds(), p.release, ask, stop)
	if _, err := keys.Names(ctx); err != nil {
		return nil, context.Cause(ctx)
	}

	return keys, nil
}

type variables map[string]string

func (v variables) set(t *testing.T) {
	t.Helper()
	for name, value := range v {
		t.Setenv(name, value)
	}
}

func TestWhereAKeyComesFrom(t *testing.T) {
	key := string(generate(t, "minisign", "").Secret)

	for _, c := range []struct {
		title, section string
		variables      variables
		refusal        string
	}{
		{"a file", "{key_file: my.key}", variables{"RELGEN_MINISIGN_KEY": "hunter2"}, ""},
		{"the default variable", "", variables{"RELGEN_MINISIGN_KEY": key}, ""},
		{"a named variable", "{key_env: MY_KEY}", variables{"MY_KEY": key, "RELGEN_MINISIGN_KEY": "hunter2"}, ""},
		{"no variable", "", nil, "the variable RELGEN_MINISIGN_KEY is empty or not set"},
		{
			"a blank variable", "{key_env: MY_KEY}", variables{"MY_KEY": " \n", "RELGEN_MINISIGN_KEY": key},
			"the variable MY_KEY is empty or not set",
		},
		{"an empty file", "{key_file: empty.key}", nil, "empty.key: the key's file is empty"},
		{
			"a missing file", "{key_file: gone.key}", variables{"RELGEN_MINISIGN_KEY": key},
			"hint: the path is relative to the description's folder; " +
				"RELGEN_MINISIGN_KEY is set, and is used if you remove sign.minisign.key_file",
		},
		{"no key", "", variables{"RELGEN_MINISIGN_KEY": "hunter2"}, "key in the variable RELGEN_MINISIGN_KEY: "},
	} {
		t.Run(c.title, func(t *testing.T) {
			p := describe(t, "{minisign: "+c.section+"}")
			p.put(t, "my.key", []byte(key))
			p.put(t, "empty.key", nil)
			c.variables.set(t)

			_, err := p.unlock(t, nil)

			expectOutcome(t, err, c.refusal)
			expectNotRepeated(t, err, "hunter2", "RWQ")
		})
	}
}

// expectOutcome wants an error with the reason, or none if that is empty.
func expectOutcome(t *testing.T, err error, reason string) {
	t.Helper()
	if reason == "" {
		fixture.Must(t, err)
	} else {
		fixture.MustFail(t, err, reason)
	}
}

func TestAllMissingKeysAreReportedTogether(t *testing.T) {
	_, err := describe(t, "{minisign: , openpgp: }").unlock(t, nil)
	fixture.MustFail(t, err, "RELGEN_OPENPGP_KEY is empty or not set")
	fixture.MustFail(t, err, "RELGEN_MINISIGN_KEY is empty or not set")
}

func TestWhereAPassphraseComesFrom(t *testing.T) {
	const right, byDefault = " hunter2 ", "RELGEN_OPENPGP_PASSPHRASE"
	const none = "my.key: the key is protected by a passphrase, and none was given\nhint: put it in "
	const wrong = "the passphrase is wrong\nhint: check what you typed, or "
	key := generate(t, "openpgp", right).Secret

	for _, c := range []struct {
		title, setting string
		variables      variables
		refusal        string
	}{
		{"the default variable", "", variables{byDefault: right}, ""},
		{"a named variable", "passphrase_env: MY_WORD", variables{"MY_WORD": right}, ""},
		{"a file with a line end", "passphrase_file: word", variables{byDefault: "other"}, ""},
		{"none", "", nil, none + "the variable " + byDefault},
		{"none in a named variable", "passphrase_env: MY_WORD", variables{byDefault: right}, none + "the variable MY_WORD"},
		{"without its spaces", "", variables{byDefault: "hunter2"}, wrong + "the variable " + byDefault},
		{"with two line ends", "", variables{byDefault: right + "\n\n"}, wrong},
		{"pasted as the variable", "passphrase_env: hunter2", nil, none + "the variable of sign.openpgp.passphrase_env"},
		{"pasted as the file", "passphrase_file: hunter2", nil, "the file of sign.openpgp.passphrase_file: "},
	} {
		t.Run(c.title, func(t *testing.T) {
			p := describe(t, "{openpgp: {key_file: my.key, "+c.setting+"}}")
			p.put(t, "my.key", key)
			p.put(t, "word", []byte(right+"\r\n"))
			c.variables.set(t)

			_, err := p.unlock(t, nil)

			expectOutcome(t, err, c.refusal)
			expectNotRepeated(t, err, "hunter2")
		})
	}
}

func TestAskingForAPassphrase(t *testing.T) {
	const first = "Passphrase for the OpenPGP key in my.key: "
	const again = "That was wrong. " + first
	key := generate(t, "openpgp", "right").Secret

	for _, c := range []struct {
		title, setting, stored string
		answers, questions     []string
		refusal                string
	}{
		{title: "right at once", answers: []string{"right"}, questions: []string{first}},
		{title: "right at last", answers: []string{"a", "b", "right"}, questions: []string{first, again, again}},
		{
			title: "wrong three times", answers: []string{"a", "b", "c", "right"},
			questions: []string{first, again, again}, refusal: "the passphrase is wrong",
		},
		{title: "no answer", questions: []string{first}, refusal: "the terminal is closed"},
		{title: "a right one is stored", stored: "right"},
		{title: "a wrong one is stored", stored: "other", refusal: "the passphrase is wrong"},
		{title: "its file is empty", setting: "passphrase_file: empty", refusal: "none was given"},
	} {
		t.Run(c.title, func(t *testing.T) {
			p := describe(t, "{openpgp: {key_file: my.key, "+c.setting+"}}")
			p.put(t, "my.key", key)
			p.put(t, "empty", nil)
			t.Setenv("RELGEN_OPENPGP_PASSPHRASE", c.stored)

			var questions []string
			_, err := p.unlock(t, func(question string) ([]byte, error) {
				questions = append(questions, question)
				if len(questions) > len(c.answers) {
					return nil, errors.New("the terminal is closed")
				}

				return []byte(c.answers[len(questions)-1]), nil
			})

			expectOutcome(t, err, c.refusal)
			if !slices.Equal(questions, c.questions) {
				t.Errorf("the questions were %q, want %q", questions, c.questions)
			}
		})
	}
}

func TestADryRunNamesItsSignersWithoutTheirKeys(t *testing.T) {
	keys := signing.Planned(describe(t, "{minisign: , openpgp: }").section.Kinds())
	names, err := keys.Names(t.Context())
	fixture.Must(t, err)
	if got := strings.Join(names, ", "); got != "the OpenPGP key, the minisign key" {
		t.Errorf("the signers are %s", got)
	}
}
