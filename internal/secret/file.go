package secret

import (
	"errors"
	"io/fs"
	"regexp"

	"github.com/relgen/relgen/internal/disk"
)

// ReadFile reads a key or a passphrase. Its errors leave the path out, since that may be the secret
// itself.
func ReadFile(path string) ([]byte, error) {
	data, err := disk.ReadStart(path, MaxSize+1)
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, inner.Err
	}
	if len(data) > MaxSize {
		return nil, errors.New("it is over 4 MiB, too large for a key")
	}

	return data, err
}

var pastedKey = regexp.MustCompile(`\n|BEGIN PGP|untrusted comment|[A-Za-z0-9+]{60}|^[A-Za-z0-9+/=]{160,}$`)

// IsPasted reports whether a value looks like a key that was pasted where a file's name belongs.
func IsPasted(value string) bool { return pastedKey.MatchString(value) }
