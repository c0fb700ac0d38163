// Package write changes a set of files all together or not at all, and keeps
// two runs out of one folder.
//
// Start at [Open] and [Folder.Apply]. journal.go completes the work of a killed
// run.
package write

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/gofrs/flock"

	"github.com/relgen/relgen/internal/finding"
)

const stagePrefix = ".relgen-tmp-"

// Folder is a locked output folder.
type Folder struct {
	// Stage is a hidden folder inside, for content on its way in.
	Stage string

	lock  *flock.Flock
	made  []string
	count int
}

// Open makes dir if need be, locks it, and completes what a killed run left.
// It calls waiting if another run holds the lock.
func Open(ctx context.Context, dir string, waiting func()) (_ *Folder, err error) {
	f := &Folder{}
	defer func() {
		if err != nil {
			f.Close()
			err = cannotWrite(dir, err)
		}
	}()

	for f.lock == nil {
		if err := f.makeDir(dir); err != nil {
			return nil, err
		}

		l, err := lock(ctx, dir, waiting)
		if err != nil {
			return nil, err
		}

		if stillHolds(l, dir) {
			f.lock = l
		} else if err := l.Unlock(); err != nil {
			return nil, err
		}
	}

	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}

	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), stagePrefix) {
			finish(dir, entry.Name())
			if err := removeStage(filepath.Join(dir, entry.Name())); err != nil {
				return nil, err
			}
		}
	}

	f.Stage, err = os.MkdirTemp(dir, stagePrefix)

	return f, err
}

// Temporary returns a folder with a stage and nothing else, for a run that writes nothing.
func Temporary() (*Folder, error) {
	stage, err := os.MkdirTemp("", "relgen-")
	return &Folder{Stage: stage}, err
}

// makeDir remembers the folders that it makes.
func (f *Folder) makeDir(dir string) error {
	info, err := os.Stat(dir)
	switch {
	case err == nil && !info.IsDir():
		return fmt.Errorf("%s is a file, not a folder", dir)
	case !errors.Is(err, fs.ErrNotExist) || filepath.Dir(dir) == dir:
		return err
	}

	if err := f.makeDir(filepath.Dir(dir)); err != nil {
		return err
	}

	if err := os.Mkdir(dir, 0o777); err != nil {
		if info, _ := os.Stat(dir); info != nil && info.IsDir() { // another run made it
			return nil
		}
		return err
	}

	f.made = append(f.made, dir)

	return nil
}

// Close removes the stage and the new folders that stayed empty, and frees the
// lock. What cannot be removed is left to the next run.
func (f *Folder) Close() {
	if f.Stage != "" {
		_ = removeStage(f.Stage)
	}

	for _, dir := range slices.Backward(f.made) {
		_ = os.Remove(dir)
	}

	if f.lock != nil {
		_ = f.lock.Unlock()
	}
}

// removeStage removes the stage. It removes the files by their paths first, since
// on Windows os.RemoveAll asks for a way of deleting that Wine 8 refuses.
func removeStage(stage string) error {
	entries, _ := os.ReadDir(stage) // RemoveAll reports what is left
	for _, entry := range entries {
		_ = os.Remove(filepath.Join(stage, entry.Name()))
	}

	return os.RemoveAll(stage)
}

// Explain words a failure to write below the scratch folder, whose own name
// means nothing to users. Other errors are returned as they are.
func Explain(scratch string, err error) error {
	if failed, ok := errors.AsType[*fs.PathError](err); ok && filepath.Dir(failed.Path) == scratch {
		return cannotWrite(filepath.Dir(scratch), err)
	}
	return err
}

func cannotWrite(path string, err error) error {
	if errors.Is(err, context.Canceled) {
		return err
	}

	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		err = inner.Err
	} else if inner, ok := errors.AsType[*os.LinkError](err); ok {
		err = inner.Err
	}

	return finding.Unwritable.New("%s: cannot be written: %w", path, err).
		WithHint("check the free space and the permissions, or choose another folder with --out")
}
