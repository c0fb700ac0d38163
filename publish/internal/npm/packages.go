package npm

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"crypto/sha1"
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
	"strings"
	"time"

	"github.com/relgen/relgen/internal/disk"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/publish/internal/job"
)

// manifest is what matters here of a package.json, and of a registry's answer about a version.
type manifest struct {
	Name          string          `json:"name"`
	Version       string          `json:"version"`
	XPack         json.RawMessage `json:"xpack"`
	PublishConfig struct {
		Registry string `json:"registry"`
	} `json:"publishConfig"`
	Dist struct {
		Integrity string `json:"integrity"`
		SHA1      string `json:"shasum"`
	} `json:"dist"`
}

// tarball is a package to publish. Its manifest's Dist holds its own hashes.
type tarball struct {
	manifest
	path string
	// isLauncher is set for the package that users install. It depends on all the others.
	isLauncher bool
}

func (t *tarball) String() string { return t.Name + "@" + t.Version }

const manifestName = "package.json"

// tarballs reads the packages in the files.
func tarballs(files []job.File) ([]*tarball, error) {
	var all []*tarball
	for _, f := range files {
		t := &tarball{isLauncher: f.Role == record.Last}
		if err := t.read(f.Path); err != nil {
			return nil, finding.InFile(f.Name, err)
		}
		all = append(all, t)
	}

	return all, nil
}

func (t *tarball) read(path string) (err error) {
	data := disk.PackageMember(path, func(member string) bool { return member == "package/"+manifestName })
	if json.Unmarshal(bytes.TrimPrefix(data, []byte("\ufeff")), &t.manifest) != nil || t.Name == "" {
		return errors.New("it is no npm package")
	}

	if t.path, err = filepath.Abs(path); err != nil {
		return err
	}

	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()

	modern := sha512.New()
	old := sha1.New()
	_, err = io.Copy(io.MultiWriter(modern, old), file)
	t.Dist.Integrity = "sha512-" + base64.StdEncoding.EncodeToString(modern.Sum(nil))
	t.Dist.SHA1 = hex.EncodeToString(old.Sum(nil))

	return err
}

// pack writes a tarball of small files. npm would pack a folder itself, but with all else that lies there.
func pack(path string, files []job.File) error {
	var compressed bytes.Buffer
	plain := gzip.NewWriter(&compressed)
	members := tar.NewWriter(plain)
	for _, f := range files {
		data, err := f.Content()
		if err != nil {
			return err
		}

		header := &tar.Header{Name: "package/" + f.Name, Mode: 0o644, Size: int64(len(data)), ModTime: time.Unix(0, 0)}
		if err := members.WriteHeader(header); err != nil {
			return err
		}
		if _, err := members.Write(data); err != nil {
			return err
		}
	}

	if err := errors.Join(members.Close(), plain.Close()); err != nil {
		return err
	}

	return os.WriteFile(path, compressed.Bytes(), 0o600)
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
