package xpm

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/json"
	"maps"
	"net/url"
	"path"
	"slices"
	"strings"

	"github.com/relgen/relgen/emit/internal/node"
	"github.com/relgen/relgen/emit/internal/verify"
)

// published is what xpm needs of a package.json.
type published struct {
	Name    string `json:"name"`
	Version string `json:"version"`
	XPack   struct {
		Binaries struct {
			BaseURL   string `json:"baseUrl"`
			Platforms map[string]struct {
				download
				skipMark
			} `json:"platforms"`
		} `json:"binaries"`
		Executables map[string]json.RawMessage `json:"executables"`
		Bin         map[string]json.RawMessage `json:"bin"`
	} `json:"xpack"`
}

// Check implements [verify.Checker]. The package.json that was updated in place
// needs no signature, as long as it equals the output.
func (*Section) Check(_ context.Context, v *verify.Folder) {
	outputs := map[[sha256.Size]byte]*verify.File{}
	others := map[*verify.File][sha256.Size]byte{}
	for _, file := range v.Files {
		if file.Base() != path.Base(output) {
			continue
		}

		data, ok := file.ReadUpTo(verify.MaxJSON)
		if !ok {
			continue
		}

		switch {
		case strings.HasSuffix("/"+file.Name, "/"+output):
			outputs[sha256.Sum256(data)] = file
			checkPackage(file, true)
		case bytes.Contains(data, []byte(`"xpack"`)) && bytes.Contains(data, []byte(`"binaries"`)):
			others[file] = sha256.Sum256(data)
		}
	}

	for _, file := range v.Files {
		sum, isOther := others[file]
		if !isOther {
			continue
		}
		original, isCopy := outputs[sum]
		checkPackage(file, !isCopy)
		if isCopy {
			file.MarkCopy(original)
		}
	}
}

func checkPackage(file *verify.File, signed bool) {
	var p published
	file.MarkManifest(signed)
	if !file.ReadJSON(&p) {
		return
	}

	b := p.XPack.Binaries
	if p.Name == "" || !node.IsVersion(p.Version) {
		file.Fail("its name or version is not valid for npm")
	}
	statesExecutables := p.XPack.Executables != nil || p.XPack.Bin != nil // those of a library are empty
	if b.BaseURL == "" || len(b.Platforms) == 0 || !statesExecutables {
		file.Fail("it lacks a baseUrl, platforms or executables under xpack")
	}

	for _, platform := range slices.Sorted(maps.Keys(b.Platforms)) {
		d := b.Platforms[platform]
		if d.isSkipped() {
			continue
		}

		name, err := url.PathUnescape(d.FileName)
		if err != nil || name == "" || d.SHA256 == "" {
			file.Fail("the platform %q lacks a valid fileName or sha256", platform)
			continue
		}

		file.ListBuilt(name, d.SHA256, "sha256")
	}
}
