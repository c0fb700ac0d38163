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
				Skip json.RawMessage `json:"skip"`
			} `json:"platforms"`
		} `json:"binaries"`
		Executables map[string]json.RawMessage `json:"executables"`
		Bin         map[string]json.RawMessage `json:"bin"`
	} `json:"xpack"`
}

// Check implements [verify.Checker]. The package.json that was updated in place
// needs no signature, as long as it equals the output.
func (*Section) Check(_ context.Context, v *verify.Folder) {
	outputs := map[[sha256.Size]byte]string{}
	others := map[string][sha256.Size]byte{}
	for _, file := range v.Files {
		if path.Base(file) != path.Base(output) {
			continue
		}

		switch data, ok := v.ReadUpTo(file, verify.MaxJSON); {
		case !ok:
		case strings.HasSuffix("/"+file, "/"+output):
			outputs[sha256.Sum256(data)] = file
			checkPackage(v, file, true)
		case bytes.Contains(data, []byte(`"xpack"`)) && bytes.Contains(data, []byte(`"binaries"`)):
			others[file] = sha256.Sum256(data)
		}
	}

	for _, file := range slices.Sorted(maps.Keys(others)) {
		original, isCopy := outputs[others[file]]
		checkPackage(v, file, !isCopy)
		if isCopy {
			v.Copy(original, file)
		}
	}
}

func checkPackage(v *verify.Folder, file string, signed bool) {
	var p published
	v.Manifest(file, signed)
	if !v.ReadJSON(file, &p) {
		return
	}

	b := p.XPack.Binaries
	if p.Name == "" || !node.IsVersion(p.Version) {
		v.Fail(file, "its name or version is not valid for npm")
	}
	if b.BaseURL == "" || len(b.Platforms) == 0 || len(p.XPack.Executables)+len(p.XPack.Bin) == 0 {
		v.Fail(file, "it lacks a baseUrl, platforms or executables under xpack")
	}

	for _, platform := range slices.Sorted(maps.Keys(b.Platforms)) {
		d := b.Platforms[platform]
		name, err := url.PathUnescape(d.FileName)
		switch {
		case d.Skip != nil: // no binaries for this platform
		case err != nil || name == "" || d.SHA256 == "":
			v.Fail(file, "the platform %q lacks a valid fileName or sha256", platform)
		default:
			v.ExpectBuilt(file, name, d.SHA256, "sha256")
		}
	}
}
