package cmake

import (
	"bytes"
	"context"
	"encoding/json"
	"iter"
	"regexp"
	"strings"

	"github.com/relgen/relgen/emit/internal/verify"
	"github.com/relgen/relgen/internal/trait"
)

// Check implements [verify.Checker].
func (*Section) Check(_ context.Context, v *verify.Folder) {
	for _, file := range v.Files {
		if strings.HasSuffix(file.Name, tableSuffix) {
			checkTable(file)
		}
	}
}

// rawTable is a table whose lists are decoded an entry at a time, which bounds the memory.
type rawTable struct {
	Version   version         `json:"version"`
	Files     json.RawMessage `json:"files"`
	HashFiles json.RawMessage `json:"hashFiles"`
}

func checkTable(file *verify.File) {
	file.MarkManifest(true)

	data, ok := file.ReadUpTo(verify.MaxJSON)
	if !ok {
		return
	}

	var t rawTable
	if err := json.Unmarshal(bytes.TrimPrefix(data, []byte("\ufeff")), &t); err != nil {
		file.Fail("it is not well formed: %v", err)

		return
	}

	if parts, ok := split(t.Version.String); !ok || parts != t.Version {
		file.Fail("its version is missing, or its parts do not agree")
	} else if stem := strings.TrimSuffix(file.Base(), tableSuffix); !isNamedFor(stem, t.Version.String) {
		file.Fail("it is the table of version %s, which its name does not say", t.Version.String)
	}

	hasBuilds := false
	for e := range each[entry](file, "files", t.Files) {
		hasBuilds = checkEntry(file, e) || hasBuilds
	}

	seen := map[string]bool{}
	for h := range each[hashFile](file, "hash files", t.HashFiles) {
		checkHashFile(file, h, hasBuilds && !seen[h.Name])
		seen[h.Name] = true
	}
}

var anyVersion = regexp.MustCompile(`\d+\.\d+`)

// isNamedFor reports whether a table's name fits its version. A name without any
// version, such as cmake-latest, fits all.
func isNamedFor(stem, version string) bool {
	return strings.HasSuffix(stem, "-"+version) || !anyVersion.MatchString(stem)
}

// each yields the entries of a list, and records a list that has none.
func each[T any](file *verify.File, title string, list json.RawMessage) iter.Seq[T] {
	return func(yield func(T) bool) {
		decoder := json.NewDecoder(bytes.NewReader(list))
		if start, _ := decoder.Token(); start != json.Delim('[') || !decoder.More() {
			file.Fail("it lists no %s", title)

			return
		}

		var raw json.RawMessage
		for decoder.More() && decoder.Decode(&raw) == nil {
			var value T
			if file.Decode(raw, &value) && !yield(value) {
				return
			}
		}
	}
}

// checkEntry reports whether the entry's file is there.
func checkEntry(file *verify.File, e entry) bool {
	isClass := e.Class == trait.Archive || e.Class == trait.Installer || e.Class == trait.Volume
	if len(e.OS) == 0 || e.Architecture == nil || !isClass {
		file.Fail("the entry for %q lacks a valid os, architecture or class", e.Name)
	}

	return file.RequireBuiltListed(e.Name)
}

func checkHashFile(file *verify.File, h hashFile, hasBuilds bool) {
	if len(h.Algorithm) == 0 {
		file.Fail("the entry for %q has no algorithm", h.Name)
	}

	for _, signature := range h.Signature {
		file.Needs(signature)
	}

	list, ok := file.Needs(h.Name)
	if !ok {
		return
	}

	list.MarkManifest(true)

	// The hash file of another release may have the same name, and has that release's table.
	if !hasBuilds {
		return
	}

	if data, _ := list.Peek(); bytes.Contains(data, []byte(tableSuffix)) {
		file.RequireListed(file)
	}
}
