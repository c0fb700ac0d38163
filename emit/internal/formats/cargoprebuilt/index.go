package cargoprebuilt

import (
	"strings"

	"github.com/relgen/relgen/build"
)

const (
	infoFile   = "info.json"
	hashesFile = "hashes.json"
	maxArchive = 50 << 20
)

// algorithms are those that the client takes.
var algorithms = []build.Algorithm{"sha256", "sha512", "sha3-256", "sha3-512"}

// infoStart is what both versions of info.json start with.
type infoStart struct {
	InfoVersion string            `json:"info_version"`
	ID          string            `json:"id"`
	Version     string            `json:"version"`
	License     string            `json:"license"`
	Git         string            `json:"git"`
	Description string            `json:"description"`
	Bins        []string          `json:"bins"`
	Info        map[string]string `json:"info"`
	Archive     packaging         `json:"archive"`
	Files       fileNames         `json:"files"`
}

type packaging struct {
	Compression string `json:"compression"`
	Ext         string `json:"ext,omitempty"`
	Package     string `json:"package,omitempty"`
}

type fileNames struct {
	Hash    string `json:"hash,omitempty"`
	License string `json:"license"`
	Deps    string `json:"deps"`
	Audit   string `json:"audit"`
	SigInfo string `json:"sig_info,omitempty"`
	// The specification says sig_hashes, which the client refuses.
	SigHash string `json:"sig_hash,omitempty"`
}

type infoV1 struct {
	infoStart
	Targets []string `json:"targets"`
}

type hashesV1 struct {
	Version string            `json:"hashes_version"`
	Hashes  map[string]hashes `json:"hashes"`
}

type infoV2 struct {
	infoStart
	Targets map[string]string `json:"targets"`
	Hashes  map[string]hashes `json:"hashes"`
}

type hashes struct {
	Archive digests            `json:"archive"`
	Bins    map[string]digests `json:"bins"`
}

// digests are by the client's names of the algorithms.
type digests map[string]string

func digestName(a build.Algorithm) string { return strings.ReplaceAll(string(a), "-", "_") }

func toDigests(sums map[build.Algorithm]string) digests {
	d := digests{}
	for a, sum := range sums {
		d[digestName(a)] = sum
	}
	return d
}
