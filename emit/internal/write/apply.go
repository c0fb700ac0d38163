package write

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/relgen/relgen/internal/disk"
)

// File is a file to put in place.
type File struct {
	Path   string
	Data   []byte
	Staged string // a file that holds the content instead of Data
	// Foreign marks a file of the user's, which may be on another file system
	// and keeps its permissions.
	Foreign bool
	// Signatures are the files that vouch for this one. They go before it changes.
	Signatures []string
}

// step moves from to path, or with no from, removes path. backup is what was there.
type step struct {
	from, path, backup string
}

// Apply writes all new content aside, and then renames it into place in an
// order that is safe to be killed in: old signatures go, files come,
// signatures come, and obsolete files go. A failure undoes the steps so far.
// Files that would not change are left alone.
func (f *Folder) Apply(ctx context.Context, files, signatures []File, obsolete []string) error {
	var stale, changes []step
	clearBeside(files) // a killed run may have left some
	defer clearBeside(files)

	renewed := map[string]bool{}
	for _, file := range slices.Concat(files, signatures) {
		if err := ctx.Err(); err != nil {
			return err
		}

		if same, err := file.same(); err != nil {
			return cannotWrite(file.Path, err)
		} else if same && !renewed[file.Path] {
			continue
		}

		s, err := f.prepare(file)
		if err != nil {
			return cannotWrite(file.Path, err)
		}

		changes = append(changes, s)
		for _, path := range file.Signatures {
			stale = append(stale, step{path: path, backup: f.next()})
			renewed[path] = true
		}
	}

	steps := slices.Concat(stale, changes)
	for _, path := range obsolete {
		steps = append(steps, step{path: path, backup: f.next()})
	}

	if err := ctx.Err(); err != nil {
		return err
	}

	return f.runAll(steps)
}

func (f *Folder) runAll(steps []step) error {
	if err := f.writeJournal(steps); err != nil {
		return cannotWrite(filepath.Dir(f.Stage), err)
	}

	// The journal goes before anything is undone, and before the stage is cleared.
	journal := filepath.Join(f.Stage, journalName)
	defer os.Remove(journal)

	for i := range steps {
		if err := f.run(&steps[i]); err != nil {
			return errors.Join(cannotWrite(steps[i].path, err), os.Remove(journal), undo(steps[:i]))
		}
	}

	return nil
}

func (f *Folder) next() string {
	f.count++
	return filepath.Join(f.Stage, strconv.Itoa(f.count))
}

// beside names the hidden files that stand in for the stage next to a foreign file.
func (file File) beside() (fresh, backup string) {
	prefix := filepath.Join(filepath.Dir(file.Path), "."+filepath.Base(file.Path)+".relgen-")
	return prefix + "new", prefix + "old"
}

func clearBeside(files []File) {
	for _, file := range files {
		if file.Foreign {
			fresh, backup := file.beside()
			_ = os.Remove(fresh)
			_ = os.Remove(backup) // mostly there are none
		}
	}
}

func (file File) open() (io.ReadCloser, error) {
	if file.Staged != "" {
		return os.Open(file.Staged)
	}
	return io.NopCloser(bytes.NewReader(file.Data)), nil
}

// same reports whether the file already has the content.
func (file File) same() (bool, error) {
	info, err := os.Lstat(file.Path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return false, nil
	case err != nil:
		return false, err
	case info.IsDir():
		return false, errors.New("a folder is in its place")
	case !info.Mode().IsRegular():
		return false, nil
	}

	old, err := os.Open(file.Path)
	if err != nil {
		return false, nil // it can still be replaced
	}
	defer old.Close()

	fresh, err := file.open()
	if err != nil {
		return false, err
	}
	defer fresh.Close()

	return disk.Same(old, fresh), nil
}

func (f *Folder) prepare(file File) (step, error) {
	s := step{from: f.next(), path: file.Path, backup: f.next()}
	if file.Foreign {
		s.from, s.backup = file.beside()
	}
	if err := file.writeTo(s.from); err != nil || !file.Foreign {
		return s, err
	}

	info, err := os.Stat(file.Path)
	if err != nil {
		return s, err
	}

	return s, os.Chmod(s.from, info.Mode().Perm())
}

func (file File) writeTo(path string) error {
	content, err := file.open()
	if err != nil {
		return err
	}
	defer content.Close()

	out, err := os.Create(path)
	if err != nil {
		return err
	}

	_, err = io.Copy(out, content)

	return cmp.Or(err, out.Close())
}

// run takes one step. It leaves s.backup empty if nothing was there.
func (f *Folder) run(s *step) error {
	info, err := os.Lstat(s.path)
	moved := false
	switch {
	case errors.Is(err, fs.ErrNotExist), err == nil && info.IsDir():
		s.backup = ""
	case err != nil:
		return err
	// A second link keeps the old file without a moment in which the name is free.
	case s.from == "" || os.Link(s.path, s.backup) != nil:
		if err := os.Rename(s.path, s.backup); err != nil {
			return err
		}
		moved = true
	}

	if s.from == "" {
		return nil
	}

	err = f.makeDir(filepath.Dir(s.path))
	if err == nil {
		err = os.Rename(s.from, s.path)
	}
	if err != nil && moved {
		return errors.Join(err, os.Rename(s.backup, s.path))
	}

	return err
}

// undo takes steps back. It stops at a failure, so that no old signature returns
// beside new content.
func undo(done []step) error {
	for _, s := range slices.Backward(done) {
		var err error
		if s.backup != "" {
			err = os.Rename(s.backup, s.path)
		} else if s.from != "" {
			err = os.Remove(s.path)
		}

		if err != nil {
			return err
		}
	}
	return nil
}
