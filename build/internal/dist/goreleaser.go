package dist

import (
	"cmp"
	"context"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/relgen/relgen/build/internal/goreleaser"
	"github.com/relgen/relgen/internal/digest"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/work"
)

// addUploads lists the files that GoReleaser uploads from subfolders, under
// the names that it gives them.
func (l *lister) addUploads(ctx context.Context) {
	uploads := slices.DeleteFunc(l.GoReleaser.Uploads(), func(u goreleaser.Upload) bool {
		_, err := os.Lstat(filepath.Join(l.Dist, u.Name))
		return (err == nil && !isFolder(filepath.Join(l.Dist, u.Name))) || !l.wants(path.Base(u.Name))
	})

	var lost []string
	for _, u := range l.locate(ctx, uploads) {
		info, err := os.Stat(u.Path)
		if err != nil || strings.Contains(u.Name, "/") {
			lost = append(lost, u.Name)
			continue
		}

		l.Files = slices.DeleteFunc(l.Files, func(f File) bool { return f.Path == u.Path && f.Relative != f.Name })
		l.Files = append(l.Files, File{Name: u.Name, Path: u.Path, Relative: u.Name, Info: info})
	}

	if len(lost) > 0 {
		l.Findings = append(l.Findings, *finding.UploadsDiffer.
			New("GoReleaser lists %s, which cannot be found in %s", finding.List(lost), l.Dist).
			WithHint(`put the file there so that it is hashed, or name it under "exclude"`).
			About(lost...))
	}

	if doubt := l.GoReleaser.Doubt(len(l.Filter.Include)+len(l.Filter.Exclude) > 0); doubt != nil {
		l.Findings = append(l.Findings, *doubt)
	}
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

// locate finds by its digest each upload whose path is not known.
func (l *lister) locate(ctx context.Context, uploads []goreleaser.Upload) []goreleaser.Upload {
	if !slices.ContainsFunc(uploads, func(u goreleaser.Upload) bool { return u.Path == "" }) {
		return uploads
	}
	algorithm, isSupported := digest.Find(l.GoReleaser.Algorithm())
	if !isSupported {
		return uploads
	}
	var sources []digest.Source
	for _, file := range slices.Sorted(slices.Values(l.GoReleaser.Nested(l.Out))) {
		if info, err := os.Stat(file); err == nil {
			source := digest.Source{Path: file, Size: info.Size(), Algorithms: []digest.Algorithm{algorithm}}
			sources = append(sources, source)
		}
	}
	results, _ := digest.Files(ctx, sources, work.Workers(0), func(int64) {}) // what is not read is not found
	bySum := map[string]string{}
	for i, result := range results {
		for _, sum := range result.Sums {
			bySum[sum] = cmp.Or(bySum[sum], sources[i].Path)
		}
	}
	for i, u := range uploads {
		uploads[i].Path = cmp.Or(u.Path, bySum[u.Sum])
	}
	return uploads
}
