package xpm

import (
	"encoding/json"
	"slices"
	"strings"
)

// skipMark is the part of a platform's entry that lets xpm install the package there without an archive.
type skipMark struct {
	Skip any `json:"skip"`
}

// isSkipped reports whether the mark is set, as JavaScript sees its value.
func (m skipMark) isSkipped() bool { return !slices.Contains([]any{nil, false, 0.0, ""}, m.Skip) }

// nodesSpelling replaces the older names that xpm also takes for 32-bit x86.
var nodesSpelling = strings.NewReplacer("-x32", "-ia32", "-x86", "-ia32")

// platformsWith returns the release's downloads, and the package's own entries for the other platforms that it skips.
func (e *existing) platformsWith(downloads map[string]download) map[string]any {
	var own map[string]json.RawMessage
	_ = json.Unmarshal(e.XPack.Binaries.Platforms, &own) // what is no object is replaced

	all := map[string]any{}
	for platform, entry := range own {
		var mark skipMark
		isSkipped := json.Unmarshal(entry, &mark) == nil && mark.isSkipped()
		_, hasArchive := downloads[nodesSpelling.Replace(platform)]
		if isSkipped && !hasArchive {
			all[platform] = entry
		}
	}

	for platform, d := range downloads {
		all[platform] = d
	}

	return all
}
