package sign

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"slices"
	"strings"
	"sync"

	"golang.org/x/crypto/ssh"
	"golang.org/x/crypto/ssh/agent"

	"github.com/relgen/relgen/internal/finding"
)

// sshAgent signs with a key that the agent at SSH_AUTH_SOCK holds.
type sshAgent struct {
	socket string
	public ssh.PublicKey
	mu     sync.Mutex // a hardware key takes one touch at a time
}

func openAgent(ctx context.Context, public ssh.PublicKey) (Signer, error) {
	a := &sshAgent{socket: os.Getenv("SSH_AUTH_SOCK"), public: public}

	var held []*agent.Key
	err := a.ask(ctx, func(client agent.ExtendedAgent) (err error) {
		held, err = client.List()

		return err
	})
	if err != nil {
		return nil, finding.NoKey.New("it is a public key, which needs an SSH agent, but %w", err).
			WithHint(`start one with "eval $(ssh-agent)" and load the key with ssh-add, or give the secret key itself`)
	}

	if !slices.ContainsFunc(held, func(key *agent.Key) bool { return bytes.Equal(key.Blob, public.Marshal()) }) {
		return nil, finding.NoKey.New("the SSH agent does not hold %s", sshKeyName(public)).
			WithHint(`load it with ssh-add; "ssh-add -l" lists the keys that the agent has`)
	}

	return sshSigner{public: public, sign: a.sign}, nil
}

func (a *sshAgent) ask(ctx context.Context, question func(agent.ExtendedAgent) error) error {
	a.mu.Lock()
	defer a.mu.Unlock()

	connection, err := a.connect(ctx)
	if err != nil {
		return err
	}
	defer connection.Close()

	stop := context.AfterFunc(ctx, func() { _ = connection.Close() })
	defer stop()

	return question(agent.NewClient(connection))
}

func (a *sshAgent) connect(ctx context.Context) (connection io.ReadWriteCloser, err error) {
	switch {
	case a.socket == "":
		return nil, errors.New("SSH_AUTH_SOCK is not set")
	case strings.HasPrefix(a.socket, `\\.\pipe\`):
		connection, err = os.OpenFile(a.socket, os.O_RDWR, 0)
	default:
		connection, err = new(net.Dialer).DialContext(ctx, "unix", a.socket)
	}

	if err != nil {
		return nil, fmt.Errorf("none answers at SSH_AUTH_SOCK: %w", err)
	}

	return connection, nil
}

func (a *sshAgent) sign(ctx context.Context, message []byte, algorithm string) (signature *ssh.Signature, err error) {
	var flags agent.SignatureFlags
	if algorithm == ssh.KeyAlgoRSASHA512 {
		flags = agent.SignatureFlagRsaSha512
	}

	err = a.ask(ctx, func(client agent.ExtendedAgent) (err error) {
		signature, err = client.SignWithFlags(a.public, message, flags)

		return err
	})
	if err != nil {
		return nil, finding.SignerFailed.New("the SSH agent did not sign: %w", err).
			WithHint("unlock the agent, and confirm or touch the key when it asks")
	}

	return signature, nil
}
