package build

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"

	"github.com/relgen/relgen/build/internal/yamldoc"
)

// goReleaser is what GoReleaser's metadata.json says.
type goReleaser struct {
	Version string `json:"version"`
	Tag     string `json:"tag"`
	Date    string `json:"date"`
}

var goReleaserFiles = []string{"metadata.json", "artifacts.json", "config.yaml", "CHANGELOG.md", "digests.txt"}

// readGoReleaser returns nil for a folder that GoReleaser did not make, where
// a file such as CHANGELOG.md is published like any other.
func readGoReleaser(dist string) *goReleaser {
	var g goReleaser
	telltales := 0
	for i, name := range goReleaserFiles[:3] {
		info, err := os.Stat(filepath.Join(dist, name))
		if err != nil || !info.Mode().IsRegular() {
			continue
		}

		telltales++
		if i == 0 && info.Size() <= yamldoc.MaxSize {
			if data, err := os.ReadFile(filepath.Join(dist, name)); err == nil && json.Unmarshal(data, &g) != nil {
				g = goReleaser{}
			}
		}
	}

	if g.Version == "" && telltales < 2 {
		return nil
	}

	return &g
}

func (g *goReleaser) owns(relative string) bool {
	return g != nil && slices.Contains(goReleaserFiles, relative)
}
