package emit

import (
	"bytes"
	"cmp"
	"errors"
	"io/fs"
	"os"
	"regexp"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/internal/disk"
	"github.com/relgen/relgen/internal/finding"
)

// signing is the description's "sign".
type signing struct {
	OpenPGP *struct {
		secrets
		KeyID  string `key:"key_id" doc:"Which of several keys signs: an ID, a fingerprint or an address."`
		UseGPG bool   `key:"use_gpg" doc:"With true, the installed gpg signs, through its agent or a smartcard."`
	} `key:"openpgp" doc:"Signs into FILE.asc. Its variables are RELGEN_OPENPGP_KEY and RELGEN_OPENPGP_PASSPHRASE."`
	Minisign  *secrets `key:"minisign" doc:"Signs into FILE.minisig. Its variables are RELGEN_MINISIGN_KEY and RELGEN_MINISIGN_PASSPHRASE."`
	Artifacts bool     `key:"artifacts" doc:"With true, each built file gets signatures too."`
}

type secrets struct {
	KeyFile        string `key:"key_file" doc:"The file of the secret key."`
	KeyEnv         string `key:"key_env" doc:"The name of the variable that holds the secret key."`
	PassphraseFile string `key:"passphrase_file" doc:"The file of the passphrase."`
	PassphraseEnv  string `key:"passphrase_env" doc:"The name of the variable that holds the passphrase."`
}

// source is where a key or a passphrase comes from.
type source struct {
	at             string // the description's key, less _file or _env
	file, variable string
	byDefault      string
}

func (s secrets) sources(signer string) (key, passphrase source) {
	prefix := "RELGEN_" + strings.ToUpper(signer)
	return source{"sign." + signer + ".key", s.KeyFile, s.KeyEnv, prefix + "_KEY"},
		source{"sign." + signer + ".passphrase", s.PassphraseFile, s.PassphraseEnv, prefix + "_PASSPHRASE"}
}

func (s *signing) sources() (all []source) {
	if s != nil && s.OpenPGP != nil {
		key, passphrase := s.OpenPGP.sources("openpgp")
		all = append(all, key, passphrase)
	}
	if s != nil && s.Minisign != nil {
		key, passphrase := s.Minisign.sources("minisign")
		all = append(all, key, passphrase)
	}
	return all
}

// files lists the files of secrets, which are never published.
func (s *signing) files(r *build.Release) (paths []string) {
	for _, each := range s.sources() {
		if each.file != "" {
			paths = append(paths, each.path(r))
		}
	}
	return paths
}

var (
	variableName = regexp.MustCompile(`^[A-Za-z_]\w{0,63}$`)
	// keyText is a key that was pasted where its file's name belongs.
	keyText = regexp.MustCompile(`\n|BEGIN PGP|untrusted comment|[A-Za-z0-9+]{60}|^[A-Za-z0-9+/=]{160,}$`)
)

func (s *signing) check(r *build.Release) error {
	if s == nil {
		return nil
	}
	var errs []error
	if s.OpenPGP == nil && s.Minisign == nil {
		errs = append(errs, finding.MissingKey.New(`"sign" names no signer`).
			WithHint(`add "openpgp:" or "minisign:" under it, or remove it`).
			At(r, "sign"))
	}
	if s.OpenPGP != nil && s.OpenPGP.UseGPG && s.OpenPGP.KeyFile+s.OpenPGP.KeyEnv != "" {
		errs = append(errs, finding.BadValue.New("with use_gpg, gpg signs with its own keys").
			WithHint("remove key_file and key_env, and choose the key with key_id").
			At(r, "sign.openpgp.use_gpg"))
	}
	// None of these errors repeats the value, which may be the secret itself.
	for _, each := range s.sources() {
		switch {
		case each.file != "" && each.variable != "":
			errs = append(errs, finding.BadValue.New("%s_file and %[1]s_env are both set", each.at).
				WithHint("keep one").
				At(r, each.at+"_env"))
		case each.variable != "" && !variableName.MatchString(each.variable):
			errs = append(errs, finding.BadValue.New("%s_env takes the name of a variable, not its value", each.at).
				WithHint("write it as %s, without a $", each.byDefault).
				At(r, each.at+"_env"))
		case keyText.MatchString(each.file):
			errs = append(errs, finding.BadValue.New("%s_file takes a path, and this looks like a secret", each.at).
				WithHint("put the secret in a file, or in the variable %s", each.byDefault).
				At(r, each.at+"_file"))
		}
	}
	return errors.Join(errs...)
}

func (s source) path(r *build.Release) string {
	if rest, ok := strings.CutPrefix(s.file, "~/"); ok {
		if home, err := os.UserHomeDir(); err == nil {
			return r.Path(home + "/" + rest)
		}
	}
	return r.Path(s.file)
}

// String names the source in messages.
func (s source) String() string {
	if s.file != "" {
		return s.file
	}
	return "the variable " + cmp.Or(s.variable, s.byDefault)
}

func (s source) read(r *build.Release) ([]byte, error) {
	if s.file == "" {
		return []byte(os.Getenv(cmp.Or(s.variable, s.byDefault))), nil
	}
	data, err := readKeyFile(s.path(r))
	if err != nil {
		return nil, finding.Unreadable.New("%s: %w", s.file, err).
			WithHint("the path is relative to the description's folder").
			At(r, s.at+"_file")
	}
	return data, nil
}

// readKeyFile's errors leave the path out.
func readKeyFile(path string) ([]byte, error) {
	const limit = 4 << 20
	data, err := disk.ReadStart(path, limit+1)
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, inner.Err
	} else if len(data) > limit {
		return nil, errors.New("it is over 4 MiB, too large for a key")
	}
	return data, err
}

func (s source) readKey(r *build.Release) ([]byte, error) {
	key, err := s.read(r)
	if err != nil || len(bytes.TrimSpace(key)) > 0 {
		return key, err
	}
	if s.file != "" {
		return nil, finding.NoKey.New("%s: the key's file is empty", s).
			WithHint("check the step that writes it, or pass --no-sign")
	}
	return nil, finding.NoKey.New("%s is empty or not set, and %s needs its key", s, strings.TrimSuffix(s.at, ".key")).
		WithHint("set it to the secret key's text (CI withholds secrets from forks), set key_file, or pass --no-sign")
}
