package dist_test

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/relgen/relgen/build/internal/description"
	"github.com/relgen/relgen/build/internal/dist"
	"github.com/relgen/relgen/build/internal/goreleaser"
	"github.com/relgen/relgen/testdata/fixture"
)

// folderWith makes a file at each of the paths, which are parted by spaces. Each holds its own path.
func folderWith(t *testing.T, paths string) string {
	t.Helper()
	dir := t.TempDir()
	for path := range strings.FieldsSeq(paths) {
		fixture.Write(t, filepath.Join(dir, path), []byte(path))
	}

	return dir
}

func globs(list string) (all []description.Glob) {
	for glob := range strings.FieldsSeq(list) {
		all = append(all, description.Glob(glob))
	}

	return all
}

func mustList(t *testing.T, o dist.Options) dist.Listing {
	t.Helper()
	listing, err := dist.List(t.Context(), o)
	fixture.Must(t, err)

	return listing
}

func expectPaths(t *testing.T, files []dist.File, want string) {
	t.Helper()
	var got []string
	for _, f := range files {
		got = append(got, f.Relative)
	}

	slices.Sort(got)
	if !slices.Equal(got, strings.Fields(want)) {
		t.Errorf("got the files %q, want %q", got, want)
	}
}

func TestWhichFilesCount(t *testing.T) {
	const deep = "a/x.txt b/x.txt top.txt"

	for _, c := range []struct{ title, files, include, exclude, want string }{
		{"not hidden ones", ".env .git/config a.zip", "**", "", "a.zip"},
		{"not hash files", "SHA256SUMS a.zip a.zip.sha256 hello_1.2.3_checksums.txt", "", "", "a.zip"},
		{"not signatures", "a.zip a.zip.asc a.zip.minisig a.zip.sig a.zip.sigstore.json", "*", "", "a.zip"},
		{"a hash file that is named", "SHA256SUMS a.zip checksums.txt", "* checksums.txt", "", "a.zip checksums.txt"},
		{"a bundle that is named", "a a.sig a.sigstore.json", "a.sigstore.json", "", "a.sigstore.json"},
		{"those whose kind is spelled", "a.sig a.asc a_sums.txt", "*.sig *_sums.txt", "", "a.sig a_sums.txt"},
		{"not those that are swept up", "a.sigstore.json checksums.txt", "*.json *.txt a.*", "", ""},
		{"one that is named in a subfolder", "a/SHA256SUMS b/SHA256SUMS", "** a/SHA256SUMS", "", "a/SHA256SUMS"},
		{"a hidden file that is named", ".manifest .other ._a.sig", "* .manifest *.sig", "", ".manifest"},
		{"not a named one that is excluded", "checksums.txt", "checksums.txt", "*.txt", ""},
		{"not the description", "a.zip relgen.yaml", "", "", "a.zip"},
		{"not those in out", "a.zip out/install.sh", "**", "", "a.zip"},
		{"only the included", "a.zip b.txt", "*.zip", "", "a.zip"},
		{"not the excluded, though included", "a.zip b.zip", "*.zip", "b.*", "a.zip"},
		{"not those in subfolders", deep, "", "", "top.txt"},
		{"not those in subfolders, by a plain glob", deep, "*.txt", "", "top.txt"},
		{"those that a glob reaches", deep, "**", "", deep},
		{"only those that a glob reaches", deep, "*.txt a/*", "", "a/x.txt top.txt"},
		{"not those below an excluded path", deep, "**/*.txt", "b/**", "a/x.txt top.txt"},
		{"not those in an excluded folder", deep, "**", "b", "a/x.txt top.txt"},
	} {
		t.Run(c.title, func(t *testing.T) {
			dir := folderWith(t, c.files)
			listing := mustList(t, dist.Options{
				Dist:        dir,
				Out:         filepath.Join(dir, "out"),
				Description: filepath.Join(dir, "relgen.yaml"),
				Filter:      description.Filter{Include: globs(c.include), Exclude: globs(c.exclude)},
			})
			expectPaths(t, listing.Files, c.want)
		})
	}
}

func TestAProgramMayBeNamedAsAHashFile(t *testing.T) {
	dir := folderWith(t, "b3sum b3sum-1.2.3 b3sum-1.2.3.sha256")
	expectPaths(t, mustList(t, dist.Options{Dist: dir, Project: "b3sum"}).Files, "b3sum b3sum-1.2.3")
	expectPaths(t, mustList(t, dist.Options{Dist: dir, Project: "hello"}).Files, "")
}

func TestSignaturesAreListedApart(t *testing.T) {
	dir := folderWith(t, "a.zip a.zip.asc b.zip.asc SHA256SUMS")
	listing := mustList(t, dist.Options{Dist: dir, Filter: description.Filter{Exclude: globs("b.*")}})
	expectPaths(t, listing.Signatures, "a.zip.asc")
}

func TestLinksAreFollowedButNotInACircle(t *testing.T) {
	dir := folderWith(t, "dist/sub/a.zip elsewhere/b.zip")
	fixture.Must(t, os.Symlink("../elsewhere/b.zip", filepath.Join(dir, "dist/b.zip")))
	fixture.Must(t, os.Symlink("..", filepath.Join(dir, "dist/sub/up")))

	listing := mustList(t, dist.Options{Dist: filepath.Join(dir, "dist"), Filter: description.Filter{Include: globs("**")}})
	expectPaths(t, listing.Files, "b.zip sub/a.zip")
}

func TestABrokenLinkIsAnErrorUnlessExcluded(t *testing.T) {
	options := dist.Options{Dist: folderWith(t, "a.zip")}
	fixture.Must(t, os.Symlink("nowhere", filepath.Join(options.Dist, "broken.zip")))

	listing, err := dist.List(t.Context(), options)
	fixture.MustFail(t, err, "broken.zip: cannot be read")
	expectPaths(t, listing.Files, "a.zip")

	options.Filter.Exclude = globs("broken.zip")
	expectPaths(t, mustList(t, options).Files, "a.zip")
}

func TestDistMustBeAFolder(t *testing.T) {
	dir := folderWith(t, "file")
	for _, name := range []string{"file", "nowhere"} {
		_, err := dist.List(t.Context(), dist.Options{Dist: filepath.Join(dir, name)})
		fixture.MustFail(t, err, name+": no such folder")
	}
}

func TestBuildsInSubfoldersAreNoticed(t *testing.T) {
	for path, isNoticed := range map[string]bool{
		"job/hello-1.2.3-linux-arm64.tar.gz":      true,
		"job/hello-1.2.3.zip":                     true,
		"job/hello-linux-arm64":                   true,
		"job/hello":                               false,
		"job/notes-1.2.3.txt":                     false,
		"job/hello-linux-amd64.zip":               false, // a copy of the one at the top
		".cache/hello-1.2.3-linux-arm64.tar.gz":   false,
		"excluded/hello-1.2.3-linux-arm64.tar.gz": false,
	} {
		t.Run(path, func(t *testing.T) {
			dir := folderWith(t, "hello-linux-amd64.zip "+path)
			filter := description.Filter{Exclude: globs("excluded")}
			nested := mustList(t, dist.Options{Dist: dir, Project: "hello", Filter: filter}).Nested
			if (len(nested) > 0) != isNoticed {
				t.Errorf("the nested files are %v", nested)
			}
		})
	}
}

func TestGoReleasersUploadsCountUnderTheirPublicNames(t *testing.T) {
	const bare = "hello_linux_amd64_v1/hello"
	dir := folderWith(t, "a.zip CHANGELOG.md config.yaml artifacts.json other_linux_amd64_v1/other "+bare)
	checksums := fmt.Appendf(nil, "%x  hello_linux_amd64\n%x  lost.zip\n", sha256.Sum256([]byte(bare)), sha256.Sum256(nil))
	fixture.Write(t, filepath.Join(dir, "checksums.txt"), checksums)

	listing := mustList(t, dist.Options{Dist: dir, GoReleaser: goreleaser.Open(dir)})

	expectPaths(t, listing.Files, "a.zip hello_linux_amd64")
	if !slices.ContainsFunc(listing.Files, func(f dist.File) bool { return f.Path == filepath.Join(dir, bare) }) {
		t.Errorf("%s is not among %v", bare, listing.Files)
	}
	if len(listing.Findings) != 1 || !strings.Contains(listing.Findings[0].Message, "lost.zip, which cannot be found") {
		t.Errorf("the findings are %v", listing.Findings)
	}
}
