package signing

import (
	"bytes"
	"cmp"
	"fmt"
	"os"
	"regexp"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/secret"
	"github.com/relgen/relgen/sign"
)

// secretSource is where a key or a passphrase comes from.
type secretSource struct {
	sign.Source
	signer    string // the description's key of the signer's section
	key       string // that of the source, less _file or _env
	byDefault string // the variable
}

func newSource(kind sign.Kind, what string, given *sign.Source) secretSource {
	signer := "sign." + kind.Name
	return secretSource{
		Source:    *cmp.Or(given, &sign.Source{}),
		signer:    signer,
		key:       signer + "." + what,
		byDefault: kind.Variable(what),
	}
}

func keySource(kind sign.Kind) secretSource { return newSource(kind, "key", kind.Key) }
func passphraseSource(kind sign.Kind) secretSource {
	return newSource(kind, "passphrase", kind.Passphrase)
}

var (
	usualVariable = regexp.MustCompile(`^([A-Z][A-Z0-9]*(_[A-Z0-9]+)+|PASS[A-Z]*)?$`)
	variableName  = regexp.MustCompile(`^[A-Za-z_]\w{0,63}$`)
)

// check refuses a wrong file name or variable name. It never repeats the value,
// which may be the secret itself.
func (s secretSource) check(r *build.Release) error {
	switch {
	case s.File != "" && s.Variable != "":
		return finding.BadValue.New("%s_file and %[1]s_env are both set", s.key).
			WithHint("keep one").
			At(r, s.key+"_env")
	case s.Variable != "" && !variableName.MatchString(s.Variable):
		return finding.BadValue.New("%s_env takes the name of a variable, not its value", s.key).
			WithHint("write it as %s, without a $", s.byDefault).
			At(r, s.key+"_env")
	case secret.IsPasted(s.File):
		return finding.BadValue.New("%s_file takes a path, and this looks like a secret", s.key).
			WithHint("put the secret in a file, or in the variable %s", s.byDefault).
			At(r, s.key+"_file")
	}

	return nil
}

func (s secretSource) path(r *build.Release) string {
	if rest, ok := strings.CutPrefix(s.File, "~/"); ok {
		if home, err := os.UserHomeDir(); err == nil {
			return r.Path(home + "/" + rest)
		}
	}

	return r.Path(s.File)
}

// String names the source in messages.
func (s secretSource) String() string {
	// A passphrase may have been pasted in place of either name.
	isPassphrase := strings.HasSuffix(s.key, ".passphrase")

	switch {
	case isPassphrase && s.File != "":
		return "the file of " + s.key + "_file"
	case s.File != "":
		return s.File
	case isPassphrase && !usualVariable.MatchString(s.Variable):
		return "the variable of " + s.key + "_env"
	}
	return "the variable " + cmp.Or(s.Variable, s.byDefault)
}

func (s secretSource) read(r *build.Release) ([]byte, error) {
	if s.File == "" {
		return []byte(os.Getenv(cmp.Or(s.Variable, s.byDefault))), nil
	}

	data, err := secret.ReadFile(s.path(r))
	if err != nil {
		hint := "the path is relative to the description's folder"
		if os.Getenv(s.byDefault) != "" {
			hint += fmt.Sprintf("; %s is set, and is used if you remove %s_file", s.byDefault, s.key)
		}

		return nil, finding.Unreadable.New("%s: %w", s, err).
			WithHint("%s", hint).
			At(r, s.key+"_file")
	}

	return data, nil
}

func (s secretSource) readKey(r *build.Release) ([]byte, error) {
	key, err := s.read(r)
	if err != nil || len(bytes.TrimSpace(key)) > 0 {
		return key, err
	}

	if s.File != "" {
		return nil, finding.NoKey.New("%s: the key's file is empty", s).
			WithHint("check the step that writes it, or pass --no-sign")
	}

	return nil, finding.NoKey.New("%s is empty or not set, and %s needs its key", s, s.signer).
		WithHint("set it to the secret key's text (CI withholds secrets from forks), set key_file, or pass --no-sign")
}
