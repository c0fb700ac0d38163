package npm

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"crypto/sha1"
	"crypto/sha256"
	"crypto/sha512"
	"encoding/base64"
	"encoding/hex"
	"encoding/json"
	"errors"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/relgen/relgen/internal/destination"
	"github.com/relgen/relgen/internal/disk"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/publish/internal/job"
)

// manifest is what matters here of a package.json, and of a registry's answer about a version.
type manifest struct {
	Name    string          `json:"name"`
	Version string          `json:"version"`
	XPack   json.RawMessage `json:"xpack"`
	Dist    struct {
		Integrity string `json:"integrity"`
		SHA1      string `json:"shasum"`
		URL       string `json:"tarball,omitempty"`
	} `json:"dist"`
}

// publishConfig is the member of a package.json that overrides npm's settings.
type publishConfig struct {
	Registry   string `json:"registry"`
	Access     string `json:"access"`
	Provenance *bool  `json:"provenance"`
}

// tarball is a package to publish. Its manifest's Dist holds its own hashes.
type tarball struct {
	manifest
	publishConfig publishConfig
	repository    string   // its address
	path          string   // of a copy that only this run knows
	stated        job.File // in place of that, for a release that is out
	// isLauncher is set for the package that users install. It depends on all the others.
	isLauncher bool

	planned    reading // what the plan has seen
	access     destination.Visibility
	isUploaded bool // by this run
}

func (t *tarball) String() string { return t.Name + "@" + t.Version }

// listedVersion is the version as a registry lists it, which is without build data.
func (t *tarball) listedVersion() string { return withoutBuildData(t.Version) }

func withoutBuildData(version string) string {
	version, _, _ = strings.Cut(version, "+")

	return version
}

const manifestName = "package.json"

// tarballs copies the packages into a folder, and reads them. So npm sends what was checked, whatever becomes of
// the files.
func tarballs(files []job.File, folder string) ([]*tarball, error) {
	folder, err := filepath.Abs(folder)
	if err != nil {
		return nil, err
	}

	var all []*tarball
	for i, f := range files {
		t := &tarball{path: filepath.Join(folder, strconv.Itoa(i)+".tgz"), isLauncher: f.Role == record.Last}
		if err := f.CopyTo(t.path); err != nil {
			return nil, err
		}
		if err := t.readManifest(); err != nil {
			return nil, finding.InFile(f.Name, err)
		}
		if err := t.hash(f); err != nil {
			return nil, err
		}
		all = append(all, t)
	}

	return all, nil
}

// statedPackages returns those of a release that is out, by what its record says.
func statedPackages(files []job.File, version string) (all []*tarball) {
	for _, f := range files {
		all = append(all, &tarball{
			manifest:   manifest{Name: f.Package, Version: version},
			stated:     f,
			isLauncher: f.Role == record.Last,
		})
	}

	return all
}

// platformPackages returns those that a launcher depends on in the registry, as far as their names start with its own.
func (t *tarball) platformPackages() (all []*tarball) {
	for _, name := range t.planned.dependencies {
		if strings.HasPrefix(name, t.Name+"-") && destination.IsPackageName(name) {
			all = append(all, &tarball{manifest: manifest{Name: name, Version: t.Version}})
		}
	}

	return all
}

func (t *tarball) readManifest() error {
	data := disk.PackageMember(t.path, func(member string) bool { return member == "package/"+manifestName })
	data = bytes.TrimPrefix(data, []byte("\ufeff"))
	if json.Unmarshal(data, &t.manifest) != nil || t.Name == "" {
		return errors.New("it is no npm package")
	}

	var further struct {
		PublishConfig publishConfig   `json:"publishConfig"`
		Repository    json.RawMessage `json:"repository"`
	}
	_ = json.Unmarshal(data, &further) // a member of another type is npm's to judge, and the others are still read
	t.publishConfig = further.PublishConfig
	t.repository = addressIn(further.Repository)

	return nil
}

// addressIn reads the member "repository", which is an address or an object with one.
func addressIn(repository json.RawMessage) string {
	var member struct {
		URL string `json:"url"`
	}
	if json.Unmarshal(repository, &member) != nil {
		_ = json.Unmarshal(repository, &member.URL) // all else names none
	}

	return member.URL
}

func (t *tarball) hash(f job.File) error {
	content, err := f.Open()
	if err != nil {
		return err
	}
	defer content.Close()

	modern := sha512.New()
	old := sha1.New()
	_, err = io.Copy(io.MultiWriter(modern, old), content)
	t.Dist.Integrity = "sha512-" + base64.StdEncoding.EncodeToString(modern.Sum(nil))
	t.Dist.SHA1 = hex.EncodeToString(old.Sum(nil))

	return err
}

// pack writes a tarball of small files. npm would pack a folder itself, but with all else that lies there.
func pack(path string, files []job.File) (job.File, error) {
	var compressed bytes.Buffer
	plain := gzip.NewWriter(&compressed)
	members := tar.NewWriter(plain)
	for _, f := range files {
		data, err := f.Content()
		if err != nil {
			return job.File{}, err
		}

		header := &tar.Header{Name: "package/" + f.Name, Mode: 0o644, Size: int64(len(data)), ModTime: time.Unix(0, 0)}
		if err := members.WriteHeader(header); err != nil {
			return job.File{}, err
		}
		if _, err := members.Write(data); err != nil {
			return job.File{}, err
		}
	}

	if err := errors.Join(members.Close(), plain.Close()); err != nil {
		return job.File{}, err
	}

	hash := sha256.Sum256(compressed.Bytes())
	packed := job.File{Path: path, Size: int64(compressed.Len()), SHA256: hex.EncodeToString(hash[:])}

	return packed, os.WriteFile(path, compressed.Bytes(), 0o600)
}

// isSameAs reports whether a published version has this package's content. An xPack's tarball changes with
// its signatures, so there the part that xpm installs from decides.
func (t *tarball) isSameAs(published manifest) bool {
	hasSameBytes := slices.Contains(strings.Fields(published.Dist.Integrity), t.Dist.Integrity)
	if published.Dist.Integrity == "" {
		hasSameBytes = published.Dist.SHA1 == t.Dist.SHA1
	}

	var own, theirs any // a user's package.json may hold any keys
	areXPacks := json.Unmarshal(t.XPack, &own) == nil && json.Unmarshal(published.XPack, &theirs) == nil

	return hasSameBytes || (areXPacks && reflect.DeepEqual(own, theirs))
}
