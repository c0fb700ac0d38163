package cmake

import (
	"context"
	"slices"
	"strings"

	"github.com/relgen/relgen/emit/internal/audit"
)

// Check implements [format.Checker].
func (*Section) Check(_ context.Context, a *audit.Audit) {
	for _, file := range a.Files {
		var t table
		if !strings.HasSuffix(file, tableSuffix) {
			continue
		}
		if a.Manifest(file, true); !a.ReadJSON(file, &t) {
			continue
		}
		if v, ok := split(t.Version.String); !ok || v != t.Version {
			a.Fail(file, "its version is missing, or its parts do not agree")
		}
		if len(t.Files) == 0 || len(t.HashFiles) == 0 {
			a.Fail(file, "it lists no files or no hash files")
		}
		for _, e := range t.Files {
			if len(e.OS) == 0 || e.Architecture == nil || !slices.Contains([]string{"archive", "installer", "volume"}, e.Class) {
				a.Fail(file, "the entry for %q lacks a valid os, architecture or class", e.Name)
			}
			a.Locate(file, e.Name)
		}
		for _, h := range t.HashFiles {
			if len(h.Algorithm) == 0 {
				a.Fail(file, "the entry for %q has no algorithm", h.Name)
			}
			if list, ok := a.Beside(file, h.Name); ok {
				a.Manifest(a.Name(list), true)
			}
			for _, signature := range h.Signature {
				a.Beside(file, signature)
			}
		}
	}
}
