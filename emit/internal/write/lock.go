package write

import (
	"context"
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"time"

	"github.com/gofrs/flock"
)

// lock takes the folder itself where the system can, which leaves no file
// behind. Elsewhere (Windows, some network file systems) it takes a file in
// the temporary folder. The system frees either when the process dies.
func lock(ctx context.Context, dir string, waiting func()) (*flock.Flock, error) {
	l := flock.New(dir, flock.SetFlag(os.O_RDONLY))
	var locked bool
	var err error
	if runtime.GOOS != "windows" {
		locked, err = l.TryLock()
	}

	if runtime.GOOS == "windows" || err != nil {
		absolute, _ := filepath.Abs(dir) // without a working directory, all runs share one lock
		name := fmt.Sprintf("relgen-%x.lock", sha256.Sum256([]byte(strings.ToLower(absolute))))
		l = flock.New(filepath.Join(os.TempDir(), name))
		locked, err = l.TryLock()
	}

	if err == nil && !locked {
		if waiting != nil {
			waiting()
		}
		_, err = l.TryLockContext(ctx, 20*time.Millisecond)
	}

	return l, err
}

// stillHolds reports whether the locked folder is still the one at dir: a run
// that fails removes the folder that it made.
func stillHolds(l *flock.Flock, dir string) bool {
	now, err := os.Stat(dir)
	if err != nil {
		return false
	}
	held, err := l.Stat()
	return l.Path() != dir || (err == nil && os.SameFile(held, now))
}
