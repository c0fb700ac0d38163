package record

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/internal/disk"
	"github.com/relgen/relgen/internal/finding"
)

// MaxSize is that of the largest record, which has room for over 100,000 files.
const MaxSize = 64 << 20

// ReadAll returns the records in an output folder. Beside an error, it returns the sound ones.
func ReadAll(out string) ([]Record, error) {
	// A folder that cannot be listed has none, and cannot be written either.
	names, _ := fs.Glob(os.DirFS(out), Folder+"/*.json")

	var all []Record
	var errs []error
	for _, name := range slices.DeleteFunc(names, func(name string) bool { return !IsRecord(name) }) {
		file := filepath.Join(out, name)
		r, err := read(file)
		if err != nil {
			errs = append(errs, finding.BadRecord.New("%s: %w", file, err).
				WithHint("restore it, or remove it and run relgen emit again"))

			continue
		}

		all = append(all, r)
	}

	return all, errors.Join(errs...)
}

// IsRecord reports whether a path, with slashes, is that of a record. Two other kinds of file in that folder
// end in .json: cosign's signature, and the file in which macOS keeps a record's attributes.
func IsRecord(file string) bool {
	inFolder := path.Base(path.Dir(file)) == Folder
	isOther := strings.HasSuffix(file, ".sigstore.json") || strings.HasPrefix(path.Base(file), "._")

	return inFolder && path.Ext(file) == ".json" && !isOther
}

func read(file string) (Record, error) {
	if info, err := os.Stat(file); err != nil || !info.Mode().IsRegular() || info.Size() > MaxSize {
		return Record{}, errors.New("it is not a regular file of at most 64 MiB")
	}

	data, err := disk.ReadStart(file, MaxSize)
	if err != nil {
		return Record{}, err
	}

	return Decode(filepath.Base(file), data)
}

// Decode reads the record in a file of the given name. It refuses one that names a path outside its
// folders.
func Decode(name string, data []byte) (Record, error) {
	// Each entry takes over a hundred bytes, so more braces than this only serve to fill the memory.
	if braces := strings.Count(string(data), "{"); braces > 1000+len(data)/64 {
		return Record{}, errors.New("the record is not well formed: its entries are empty")
	}

	var r Record
	err := json.Unmarshal(data, &r)
	switch {
	case r.FormatVersion > FormatVersion:
		return Record{}, fmt.Errorf("the record has format version %d, which needs a newer relgen", r.FormatVersion)
	case err != nil:
		return Record{}, fmt.Errorf("the record is not well formed: %w", err)
	case r.FormatVersion < 1 || r.Name == "":
		return Record{}, errors.New("the record lacks its format version or the project's name")
	case r.Path() != Folder+"/"+name:
		return Record{}, fmt.Errorf("it is the record of %q, which its name does not say", r.Title())
	}

	return r, cmp.Or(r.checkFiles(), r.checkPurposes())
}

var sha256Form = regexp.MustCompile(`^[0-9a-f]{64}$`)

func (r Record) checkFiles() error {
	for _, f := range r.Files() {
		for _, name := range append([]string{f.Path}, f.Signatures...) {
			if !isInside(name) {
				return fmt.Errorf("the record names %q, which is not a file inside the folder", name)
			}
		}
		if !sha256Form.MatchString(f.SHA256) {
			return fmt.Errorf("the record has no valid SHA-256 for %q", f.Path)
		}
	}

	for _, f := range r.Built {
		if !isInside(f.Name) || strings.Contains(f.Name, "/") {
			return fmt.Errorf("the record has no valid name for %q", f.Path)
		}
	}

	for _, f := range r.Outputs {
		if f.Name != "" {
			return fmt.Errorf("the record gives the output %q a name, which only a built file has", f.Path)
		}
	}

	return nil
}

func (r Record) checkPurposes() error {
	linkable := r.linkable()
	for _, f := range r.Files() {
		if f.Set != "" && f.Set.Destination() != f.Destination {
			return fmt.Errorf("the record's set and destination for %q disagree", f.Path)
		}
		if f.Set.needsPackage() && f.Package == "" {
			return fmt.Errorf("the record states no package for %q", f.Path)
		}

		for _, link := range f.Links {
			if !linkable[link.File] {
				return fmt.Errorf("the record says that %q links to %q, which it does not list", f.Path, link.File)
			}
		}
	}

	return nil
}

// isInside reports whether a path stays below its folder, on every system.
func isInside(name string) bool {
	return fs.ValidPath(name) && name != "." && filepath.IsLocal(strings.ReplaceAll(name, `\`, "/"))
}
