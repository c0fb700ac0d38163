package trust

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"path"
	"slices"
	"strings"

	"github.com/relgen/relgen/internal/disk"
	"github.com/relgen/relgen/internal/work"
	"github.com/relgen/relgen/sign"
)

// MaxSignature is far more than any signature has.
const MaxSignature = 1 << 20

// Signature is a signature together with what it signs. Its kind comes from its place, such as its file's
// extension, and never from its content.
type Signature struct {
	Kind string // the signer's name
	Data []byte

	signedName string
	openSigned func() (io.ReadCloser, error)
}

// SignedFile is a file on disk that a signature is said to sign.
type SignedFile struct {
	Name string // that it is published as
	Path string
}

// Detached returns a signature that lies apart from its file.
func Detached(kind string, data []byte, signed SignedFile) Signature {
	return Signature{
		Kind:       kind,
		Data:       data,
		signedName: path.Base(signed.Name),
		openSigned: func() (io.ReadCloser, error) { return os.Open(signed.Path) },
	}
}

// ErrNoKey is the error for a signature of a kind that no key was given for.
var ErrNoKey = errors.New("there is no key for its kind")

// Check returns nil only for a good signature by one of the keys of its own kind. All of relgen checks
// signatures through it.
func (keys Keys) Check(ctx context.Context, s Signature) error {
	key := keys[s.Kind]
	if key == nil {
		return ErrNoKey
	}

	content, err := s.openSigned()
	if err != nil {
		return err
	}
	defer content.Close()

	return key.Verify(s.signedName, work.Stoppable(ctx, content), s.Data)
}

// Admit is [Keys.Check] for a signature that emit has written to a file of the given name. Where no key of its
// kind was given, it only needs the form of that kind. So it proves nothing about who has signed.
func (keys Keys) Admit(ctx context.Context, name string, data []byte, signed SignedFile) error {
	s, err := byName(name, data, signed)
	if err != nil {
		return err
	}

	if keys[s.Kind] == nil {
		return nil
	}

	return keys.Check(ctx, s)
}

// NeedsSignedFile reports whether [Keys.Admit] reads the file that a signature of this name signs.
func (keys Keys) NeedsSignedFile(name string) bool {
	isOnlyFormChecked := func(kind sign.Kind) bool { return strings.HasSuffix(name, kind.Extension) && keys[kind.Name] == nil }

	return !slices.ContainsFunc(sign.Kinds(), isOnlyFormChecked)
}

var errNoSignature = errors.New("it is no signature")

// byName reads a signature as the kind that its name's extension says. One without such an extension, as
// apt's InRelease, is a clear-signed copy of its file.
func byName(name string, data []byte, signed SignedFile) (Signature, error) {
	for _, kind := range sign.Kinds() {
		if !strings.HasSuffix(name, kind.Extension) {
			continue
		}
		if !kind.IsSignature(kind.Extension, data) {
			return Signature{}, errNoSignature
		}

		return Detached(kind.Name, data, signed), nil
	}

	return clearSignedCopy(data, signed)
}

// clearSignedCopy reads a signature that must hold the text of a file, and nothing else.
func clearSignedCopy(data []byte, signed SignedFile) (Signature, error) {
	copied, err := ReadClearSigned(data)
	if err != nil {
		return Signature{}, errNoSignature
	}

	original, err := disk.ReadStart(signed.Path, MaxSignature)
	if err != nil {
		return Signature{}, err
	}

	isSameText := bytes.Equal(bytes.TrimSpace(copied.plainText), bytes.TrimSpace(original))
	if copied.HasUnsignedText || !isSameText {
		return Signature{}, errors.New("it holds another text than the file that it signs")
	}

	return copied.Signature, copied.damage
}
