package disk

import (
	"archive/tar"
	"archive/zip"
	"compress/gzip"
	"io"
	"os"
	"path/filepath"
)

// maxMember is far more than any metadata has.
const maxMember = 16 << 20

// PackageMember reads the metadata of a package that relgen writes. It returns the first member of a wheel
// that isWanted chooses. Of a .tgz it looks only at the first member.
// It returns nothing if there is none, or if the file is damaged.
func PackageMember(file string, isWanted func(member string) bool) []byte {
	if filepath.Ext(file) == ".whl" {
		return inZip(file, isWanted)
	}

	return firstInTar(file, isWanted)
}

func inZip(file string, isWanted func(string) bool) []byte {
	archive, err := zip.OpenReader(file)
	if err != nil {
		return nil
	}
	defer func() { _ = archive.Close() }()

	for _, member := range archive.File {
		if !isWanted(member.Name) {
			continue
		}

		content, err := member.Open()
		if err != nil {
			return nil
		}

		return readWhole(content)
	}

	return nil
}

func firstInTar(file string, isWanted func(string) bool) []byte {
	compressed, err := os.Open(file)
	if err != nil {
		return nil
	}
	defer compressed.Close()

	plain, err := gzip.NewReader(compressed)
	if err != nil {
		return nil
	}

	members := tar.NewReader(plain)
	if header, err := members.Next(); err != nil || !isWanted(header.Name) {
		return nil
	}

	return readWhole(members)
}

func readWhole(content io.Reader) []byte {
	data, err := io.ReadAll(io.LimitReader(content, maxMember))
	if err != nil {
		return nil
	}

	return data
}
