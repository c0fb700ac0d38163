package cmake

import (
	"context"
	"slices"
	"strings"

	"github.com/relgen/relgen/emit/internal/verify"
)

// Check implements [format.Checker].
func (*Section) Check(_ context.Context, v *verify.Folder) {
	for _, file := range v.Files {
		var t table
		if !strings.HasSuffix(file, tableSuffix) {
			continue
		}

		v.Manifest(file, true)
		if !v.ReadJSON(file, &t) {
			continue
		}
		if parts, ok := split(t.Version.String); !ok || parts != t.Version {
			v.Fail(file, "its version is missing, or its parts do not agree")
		}
		if len(t.Files) == 0 || len(t.HashFiles) == 0 {
			v.Fail(file, "it lists no files or no hash files")
		}

		for _, e := range t.Files {
			if len(e.OS) == 0 || e.Architecture == nil || !slices.Contains([]string{
				"archive",
				"installer",
				"volume",
			}, e.Class) {
				v.Fail(file, "the entry for %q lacks a valid os, architecture or class", e.Name)
			}
			v.Locate(file, e.Name)
		}

		for _, h := range t.HashFiles {
			if len(h.Algorithm) == 0 {
				v.Fail(file, "the entry for %q has no algorithm", h.Name)
			}
			if list, ok := v.Beside(file, h.Name); ok {
				v.Manifest(v.Name(list), true)
			}

			for _, signature := range h.Signature {
				v.Beside(file, signature)
			}
		}
	}
}
