package sign

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/text"
	"github.com/relgen/relgen/internal/work"
)

const (
	cosignExtension = ".sigstore.json"
	// oldestCosign is the first to write Sigstore's bundles by default.
	oldestCosign = 3
	cosignHint   = "install cosign 3 or later, or pass --no-sign"
)

type cosignSection struct {
	Key  string   `key:"key" doc:"The key, as cosign's --key takes it. Without one, signing is keyless."`
	Args []string `key:"args" doc:"Further arguments of cosign sign-blob."`
}

func (s *cosignSection) kind() Kind {
	kind := Kind{
		Title:     "cosign",
		Extension: cosignExtension,
		Ready:     findCosign,
		Open: func(_ context.Context, o Options, interactive bool) (Signer, error) {
			return &cosignSigner{cosignSection: s, dir: o.Dir, interactive: interactive}, nil
		},
		Instruct: instructCosign,

		signatureStarts: []string{"{"},
		publicKeyStarts: []string{"-----BEGIN PUBLIC KEY"},
	}

	if s.hasFlag("--bundle") {
		kind.Refused = map[string]error{
			"args": finding.BadValue.New("relgen names each bundle itself").WithHint("remove --bundle"),
		}
	}

	return kind
}

// instructCosign says how to check a bundle. It takes the name of the public key's
// file, or nothing for keyless signing.
func instructCosign(publicKey, file string) (sentence, command string) {
	sentence = "Get the publisher's public key for cosign, and save it as `" + publicKey + "`."
	proof := "--key " + text.FileArgument(publicKey)
	if publicKey == "" {
		sentence = "Set `IDENTITY` and `ISSUER` to what the publisher signs as."
		proof = `--certificate-identity "$IDENTITY" --certificate-oidc-issuer "$ISSUER"`
	}

	bundle := text.FileArgument(file + cosignExtension)

	return sentence, "cosign verify-blob " + proof + " --bundle " + bundle + " " + text.FileArgument(file)
}

var cosignVersion = regexp.MustCompile(`(?i)(?:gitVersion\W+v?|\bv)((\d+)\.\d+\.\d+)`)

// findCosign makes sure that a recent cosign is installed. A build that states no
// version passes.
func findCosign(ctx context.Context) error {
	cmd := exec.CommandContext(ctx, "cosign", "version")
	cmd.WaitDelay = time.Second

	said, err := cmd.CombinedOutput()
	if errors.Is(err, exec.ErrNotFound) {
		return finding.SignerFailed.New("cosign is not installed").WithHint(cosignHint)
	} else if err != nil {
		return finding.SignerFailed.New("cosign does not run: %w%s", err, indent(string(said))).WithHint(cosignHint)
	}

	if m := cosignVersion.FindSubmatch(said); m != nil {
		if major, _ := strconv.Atoi(string(m[2])); major < oldestCosign {
			return finding.SignerFailed.New("cosign %s is too old", m[1]).WithHint(cosignHint)
		}
	}

	return nil
}

type cosignSigner struct {
	*cosignSection
	dir         string
	interactive bool
	terminal    sync.Mutex
}

// Identity is what users call the public key's file.
func (s *cosignSigner) Identity() string {
	if s.isKeyless() {
		return ""
	}

	return "cosign.pub"
}

func (s *cosignSigner) String() string {
	if s.isKeyless() {
		return "cosign, keyless"
	}
	if s.Key == "" {
		return `cosign with the key in "args"`
	}

	// The address of a hardware key may end in its PIN.
	name, _, _ := strings.Cut(s.Key, "?")

	return "cosign with the key " + name
}

// Sign signs content by way of a file, since cosign may read a password from
// standard input.
func (s *cosignSigner) Sign(ctx context.Context, name string, content io.Reader) ([]byte, error) {
	file, err := os.CreateTemp("", "relgen-blob-")
	if err != nil {
		return nil, err
	}
	defer os.Remove(file.Name())

	_, err = io.Copy(file, work.Stoppable(ctx, content))
	if err := cmp.Or(err, file.Close()); err != nil {
		return nil, err
	}

	return s.SignFile(ctx, name, file.Name())
}

// SignFile is Sign for content that lies in a file.
func (s *cosignSigner) SignFile(ctx context.Context, _, file string) ([]byte, error) {
	scratch, err := os.MkdirTemp("", "relgen-cosign-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(scratch)

	file, noFile := filepath.Abs(file)
	bundle, noBundle := filepath.Abs(filepath.Join(scratch, "bundle"+cosignExtension))
	if err := cmp.Or(noFile, noBundle); err != nil {
		return nil, err
	}

	if err := s.run(ctx, s.arguments(bundle, file)); err != nil {
		return nil, err
	}

	data, _ := os.ReadFile(bundle)
	if !json.Valid(data) {
		return nil, finding.SignerFailed.New("cosign wrote no bundle").WithHint(`check "args"`)
	}

	return data, nil
}

func (s *cosignSigner) arguments(bundle, file string) []string {
	args := []string{"sign-blob", "--yes", "--bundle", bundle}
	if s.Key != "" {
		args = append(args, "--key", s.Key)
	} else if s.isKeyless() && !s.interactive {
		// Without a token from the CI service, cosign would wait for someone to log in.
		args = append(args, "--fulcio-auth-flow=token")
	}

	return slices.Concat(args, s.Args, []string{file})
}

func (s *cosignSigner) run(ctx context.Context, args []string) error {
	var said strings.Builder

	cmd := exec.CommandContext(ctx, "cosign", args...)
	cmd.Dir = s.dir
	cmd.Stdin = strings.NewReader("") // it would take /dev/null for a terminal
	cmd.Stderr = &said
	cmd.WaitDelay = time.Second

	if _, hasPassword := os.LookupEnv("COSIGN_PASSWORD"); s.interactive && (s.isKeyless() || !hasPassword) {
		s.terminal.Lock()
		defer s.terminal.Unlock()

		cmd.Stdin = os.Stdin
		cmd.Stderr = os.Stderr

		// cosign, when stopped at its question, would leave the echo off.
		if state, err := term.GetState(int(os.Stdin.Fd())); err == nil {
			defer func() { _ = term.Restore(int(os.Stdin.Fd()), state) }()
		}
	}

	if err := cmd.Run(); err != nil && !errors.Is(err, exec.ErrWaitDelay) {
		return finding.SignerFailed.New("cosign failed: %w%s", err, indent(said.String())).
			WithHint("a key's password belongs in COSIGN_PASSWORD, and keyless signing needs the CI service's token")
	}

	return nil
}

// indent sets off what a program said.
func indent(said string) string {
	var all strings.Builder
	for line := range strings.Lines(said) {
		all.WriteString("\n  " + strings.TrimSpace(line))
	}

	return all.String()
}

// hasFlag reports whether "args" has a flag, with its value or before it.
func (s *cosignSection) hasFlag(flag string) bool {
	return slices.ContainsFunc(s.Args, func(arg string) bool {
		name, _, _ := strings.Cut(arg, "=")

		return name == flag
	})
}

// isKeyless reports whether neither "key" nor "args" names a key.
func (s *cosignSection) isKeyless() bool {
	return s.Key == "" && !s.hasFlag("--key") && !s.hasFlag("--sk")
}
