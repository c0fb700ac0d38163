// Package ownership tells whose a file is: relgen's for this project, another project's, or the user's.
//
// Start at [Owners], for the files in out, and at [Earlier], for those among the built files.
package ownership

import (
	"bytes"
	"context"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"
	"sync"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/internal/disk"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/internal/text"
	"github.com/relgen/relgen/sign"
)

// Owners tells whose the files in out are, so that a run replaces and removes only its own.
type Owners struct {
	release *build.Release
	claims  map[string][]claim // by path below out
}

// Format is one whose files are in question.
type Format struct {
	format.Format
	Name    string
	NameKey string // as in its plan
	IsOn    bool
}

// claim is what a record says of a path.
type claim struct {
	project string
	sha256  string // empty for a signature
}

// NewOwners takes the records that lie in the release's out.
func NewOwners(r *build.Release, records []record.Record) Owners {
	o := Owners{release: r, claims: map[string][]claim{}}
	add := func(path string, c claim) { o.claims[path] = append(o.claims[path], c) }
	for _, each := range records {
		for _, f := range each.Outputs {
			add(f.Path, claim{project: each.Name, sha256: f.SHA256})
		}
		for _, f := range each.Files() {
			for _, signature := range f.Signatures {
				add(signature, claim{project: each.Name})
			}
		}
	}

	return o
}

func (o Owners) file(path string) string {
	return filepath.Join(o.release.Out, filepath.FromSlash(path))
}

// IsRecorded reports whether any record lists a path.
func (o Owners) IsRecorded(path string) bool { return len(o.claims[path]) > 0 }

// recordedFor returns a project whose record lists the file with the content that it has now, or "".
// It looks at this project's records, or at all the others.
func (o Owners) recordedFor(path string, isOwn bool) string {
	sum := sync.OnceValue(func() string { return sha256Of(o.file(path)) })
	for _, c := range o.claims[path] {
		if (c.project == o.release.Name) == isOwn && c.sha256 != "" && c.sha256 == sum() {
			return c.project
		}
	}

	return ""
}

// isOwn reports whether a format wrote a file for this project, by a record or by its content.
func (o Owners) isOwn(path string, f Format) bool {
	file := o.file(path)

	return disk.IsRegular(file) && (format.Recognizes(f.Format, o.release, file) || o.recordedFor(path, true) != "")
}

// CheckReplacing refuses an output that would replace a file of someone else's. Nothing is lost where
// that file is empty, or already has the output's content.
func (o Owners) CheckReplacing(next format.Output, sha256 string, f Format) error {
	file := o.file(next.Path)
	if next.InPlace != "" || !disk.Exists(file) || isFolder(file) {
		return nil // writing reports a folder
	}

	other := o.recordedFor(next.Path, false)
	isClaimed := other != "" && !next.IsShared
	if !isClaimed && (next.IsNamed || o.isOwn(next.Path, f)) {
		return nil
	}
	if sum := sha256Of(file); sum == sha256 || sum == emptySHA256 {
		return nil
	}

	way := `give this release another "out"`
	if f.NameKey != "" {
		way = fmt.Sprintf("set %q under formats.%s", f.NameKey, f.Name)
	}
	if isClaimed {
		return finding.Collision.New("%s would replace %s, which belongs to %s", f.Name, file, other).
			WithHint("%s", way)
	}

	const problem = "%s would replace %s, which relgen did not write for %s"

	return finding.Collision.New(problem, f.Name, file, o.release.Name).WithHint("move it away, or %s", way)
}

// IsOwnSignature reports whether relgen may replace or remove what lies at a signature's path. A
// signature of a release without a record is known by its look.
func (o Owners) IsOwnSignature(path string, kind sign.Kind) bool {
	file := o.file(path)
	if !disk.Exists(file) || o.IsRecorded(path) || strings.HasPrefix(path, record.Folder+"/") {
		return true
	}
	if !disk.IsRegular(file) {
		return isFolder(file) // writing reports a folder
	}

	return looksLikeOwnSignature(disk.Head(file), kind)
}

// looksLikeOwnSignature reports whether a file is empty, or starts as relgen's signatures of a kind do.
func looksLikeOwnSignature(start []byte, kind sign.Kind) bool {
	// Only OpenPGP's signatures have room for a mark.
	isMarked := kind.Extension != sign.OpenPGPExtension || bytes.Contains(start, []byte(text.SignatureComment))

	return len(start) == 0 || (kind.IsSignature(kind.Extension, start) && isMarked)
}

// IsOwnClearSigned is [Owners.IsOwnSignature] for a text with its signature around it.
func (o Owners) IsOwnClearSigned(path string) bool {
	file := o.file(path)

	return !disk.Exists(file) || o.IsRecorded(path) || format.StartHas(file, text.ClearSignatureComment)
}

// SortOut looks at the files that match a format's exclusive globs and are no outputs of this run.
// It returns this project's, which are obsolete, and the others.
func (o Owners) SortOut(result format.Result, f Format) (obsolete, foreign []string) {
	isOutput := map[string]bool{}
	for _, each := range result.Outputs {
		isOutput[strings.ToLower(each.Path)] = true
	}

	for _, glob := range result.Exclusive {
		folder, pattern := path.Split(glob)
		names, _ := fs.Glob(os.DirFS(o.file(folder)), pattern) // a new folder has nothing old
		for _, name := range names {
			file := folder + name
			if isOutput[strings.ToLower(file)] {
				continue
			}

			isClaimed := o.recordedFor(file, false) != ""
			if !isClaimed && o.isOwn(file, f) {
				obsolete = append(obsolete, file)
			} else {
				foreign = append(foreign, file)
			}
		}
	}

	return obsolete, foreign
}

const emptySHA256 = "e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855"

// sha256Of returns "" for anything but a regular file that can be read.
func sha256Of(file string) string {
	if !disk.IsRegular(file) {
		return ""
	}

	sums, _ := build.HashFiles(context.Background(), map[string][]build.Algorithm{file: {"sha256"}}, build.Reading{})

	return sums[file]["sha256"]
}

func isFolder(file string) bool {
	info, err := os.Lstat(file)

	return err == nil && info.IsDir()
}
