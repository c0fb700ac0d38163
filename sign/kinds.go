package sign

import (
	"bytes"
	"context"
	"reflect"
	"slices"
	"strings"
)

// Section is the table of signers, as the keys under "sign" in a description.
type Section struct {
	OpenPGP  *openPGPSection  `key:"openpgp" doc:"Signs into FILE.asc. Its variables are RELGEN_OPENPGP_KEY and RELGEN_OPENPGP_PASSPHRASE."`
	Minisign *minisignSection `key:"minisign" doc:"Signs into FILE.minisig. Its variables are RELGEN_MINISIGN_KEY and RELGEN_MINISIGN_PASSPHRASE."`
	SSH      *sshSection      `key:"ssh" doc:"Signs into FILE.sshsig; with a public key, through the agent. Its variables are RELGEN_SSH_KEY and RELGEN_SSH_PASSPHRASE."`
	Cosign   *cosignSection   `key:"cosign" doc:"Runs the installed cosign, which signs into FILE.sigstore.json."`
}

// Kind is one way of signing, with the settings of its section.
type Kind struct {
	Name      string // as in the description, in flags and in variables
	Title     string // as in prose
	Extension string // of its signatures

	// Key and Passphrase say where the secrets are. Each is nil if relgen does
	// not read it.
	Key, Passphrase *Source
	// Refused holds what is wrong with the settings, by key.
	Refused map[string]error

	// Prehash, if set, names the algorithm whose digest is all that the signer needs of a file.
	Prehash string

	// Ready, if not nil, makes sure of the program that signs, before any other work.
	Ready func(ctx context.Context) error
	// Open unlocks the key. A program that it runs may ask only if interactive is set.
	Open func(ctx context.Context, o Options, interactive bool) (Signer, error)
	// Verifier reads public keys, of which any one will do. It is nil if relgen cannot check this kind.
	Verifier func(keys ...[]byte) (Verifier, error)
	// Generate makes a key, for a user ID if the kind has those. It may be nil.
	Generate func(userID string, passphrase []byte) (KeyPair, error)
	// Instruct tells users how to check a file's signature: a sentence in
	// Markdown, which may be empty, and a command for the shell.
	Instruct func(identity, file string) (sentence, command string)

	otherExtensions []string // that other tools give to signatures of this kind
	signatureStarts []string
	publicKeyStarts []string
}

// Source is where a key or a passphrase comes from: a file, or else a variable.
type Source struct{ File, Variable string }

// secrets are the keys of a section whose key relgen reads.
type secrets struct {
	KeyFile        string `key:"key_file" doc:"The file of the secret key."`
	KeyEnv         string `key:"key_env" doc:"The name of the variable that holds the secret key."`
	PassphraseFile string `key:"passphrase_file" doc:"The file of the passphrase."`
	PassphraseEnv  string `key:"passphrase_env" doc:"The name of the variable that holds the passphrase."`
}

func (s secrets) key() *Source { return &Source{File: s.KeyFile, Variable: s.KeyEnv} }
func (s secrets) passphrase() *Source {
	return &Source{File: s.PassphraseFile, Variable: s.PassphraseEnv}
}

// Kinds lists every kind of signer, with its default settings.
func Kinds() []Kind { return Section{}.list(true) }

// Kinds lists the signers that the section turns on.
func (s Section) Kinds() []Kind { return s.list(false) }

func (s Section) list(alsoOff bool) []Kind {
	var kinds []Kind
	for field, section := range reflect.ValueOf(s).Fields() {
		if section.IsNil() && !alsoOff {
			continue
		}
		if section.IsNil() {
			section = reflect.New(field.Type.Elem())
		}

		kind := section.Interface().(interface{ kind() Kind }).kind()
		kind.Name = field.Tag.Get("key")
		kinds = append(kinds, kind)
	}

	return kinds
}

// Variable names the default variable of a secret, such as "key" or "passphrase".
func (k Kind) Variable(secret string) string {
	return strings.ToUpper("RELGEN_" + k.Name + "_" + secret)
}

// IsSignature reports whether a file with this extension and start is a
// signature of this kind.
func (k Kind) IsSignature(extension string, head []byte) bool {
	return k.MayBeSignature(extension) && startsWithAny(head, k.signatureStarts)
}

// MayBeSignature reports whether any tool gives signatures of this kind the extension.
func (k Kind) MayBeSignature(extension string) bool {
	return extension == k.Extension || slices.Contains(k.otherExtensions, extension)
}

// IsPublicKey reports whether a file starts as the public keys of Generate do.
func (k Kind) IsPublicKey(head []byte) bool { return startsWithAny(head, k.publicKeyStarts) }

func startsWithAny(data []byte, starts []string) bool {
	return slices.ContainsFunc(starts, func(start string) bool { return bytes.HasPrefix(data, []byte(start)) })
}
