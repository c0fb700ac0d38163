package build

import (
	"cmp"
	"context"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/relgen/relgen/build/internal/goreleaser"
	"github.com/relgen/relgen/internal/finding"
)

// addUploads lists the files that GoReleaser uploads from subfolders, under
// the names that it gives them.
func (l *lister) addUploads(ctx context.Context) {
	uploads := slices.DeleteFunc(l.goReleaser.Uploads(), func(u goreleaser.Upload) bool {
		_, err := os.Lstat(filepath.Join(l.Dist, u.Name))
		return err == nil && !isFolder(filepath.Join(l.Dist, u.Name)) || !l.wants(path.Base(u.Name))
	})

	var lost []string
	for _, u := range l.locate(ctx, uploads) {
		info, err := os.Stat(u.Path)
		if err != nil || strings.Contains(u.Name, "/") {
			lost = append(lost, u.Name)
			continue
		}

		l.Files = slices.DeleteFunc(l.Files, func(f File) bool { return f.Path == u.Path && f.relative != f.Name })
		l.Files = append(l.Files, File{Name: u.Name, Path: u.Path, Size: info.Size(), relative: u.Name, info: info})
	}

	if len(lost) > 0 {
		l.report(
			*finding.UploadsDiffer.New("GoReleaser lists %s, which cannot be found in %s", finding.List(lost), l.Dist).
				WithHint(`put the file there so that it is hashed, or name it under "exclude"`).
				About(lost...),
		)
	}

	if doubt := l.goReleaser.Doubt(len(l.filter.Include)+len(l.filter.Exclude) > 0); doubt != nil {
		l.report(*doubt)
	}
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

// locate finds by its digest each upload whose path is not known.
func (l *lister) locate(ctx context.Context, uploads []goreleaser.Upload) []goreleaser.Upload {
	var algorithm Algorithm
	isKnown := !slices.ContainsFunc(uploads, func(u goreleaser.Upload) bool { return u.Path == "" })
	if isKnown || algorithm.UnmarshalText([]byte(l.goReleaser.Algorithm())) != nil {
		return uploads
	}

	wanted := map[string][]Algorithm{}
	for _, file := range l.goReleaser.Nested(l.Out) {
		wanted[file] = []Algorithm{algorithm}
	}

	sums, _ := HashFiles(ctx, wanted, Reading{}) // what cannot be read is not found
	bySum := map[string]string{}
	for _, file := range slices.Backward(slices.Sorted(maps.Keys(sums))) {
		bySum[sums[file][algorithm]] = file
	}

	for i, u := range uploads {
		uploads[i].Path = cmp.Or(u.Path, bySum[u.Sum])
	}

	return uploads
}

// unuploaded warns of the listed files that GoReleaser will not upload.
func (r *Release) unuploaded() []Finding {
	var all []Finding
	for _, f := range r.Files {
		if r.goReleaser.Skips(f.Name) {
			all = append(all, *finding.UploadsDiffer.New("it is hashed, but GoReleaser does not upload it").
				WithHint(`add it to GoReleaser's release.extra_files, or leave it out with "exclude"`).
				For(f.Name))
		}
	}

	return all
}
