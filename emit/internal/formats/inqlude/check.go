package inqlude

import (
	"bytes"
	"context"
	"encoding/json"
	"path"
	"slices"
	"time"

	"github.com/relgen/relgen/emit/internal/verify"
)

// Check implements [verify.Checker].
func (*Section) Check(_ context.Context, v *verify.Folder) {
	for _, file := range v.Files {
		if path.Ext(file) != ".manifest" ||
			path.Base(path.Dir(path.Dir(file))) != name && !bytes.Contains(v.Head(file), []byte(schemaStart)) {
			continue
		}

		var m manifest
		v.Manifest(file, true)
		if !v.ReadJSON(file, &m) {
			continue
		}

		var urls, packages map[string]json.RawMessage
		_, badDate := time.Parse(time.DateOnly, m.ReleaseDate)
		dated := m.Schema != generic.schema()
		hasSource := json.Unmarshal(m.Packages, &packages) == nil && isText(packages["source"])
		for _, attribute := range []struct {
			name  string
			valid bool
		}{
			{"$schema", slices.ContainsFunc(flavors, func(f string) bool { return flavor(f).schema() == m.Schema })},
			{"summary", m.Summary != ""}, {"description", m.Description != ""},
			{"licenses", len(m.Licenses) > 0}, {"platforms", len(m.Platforms) > 0},
			{"urls", json.Unmarshal(m.URLs, &urls) == nil && isText(urls["homepage"])},
			{"version", !dated || m.Version != ""}, {"maturity", !dated || m.Maturity != ""},
			{"release_date", !dated || badDate == nil && m.ReleaseDate != refusedDate},
			{"packages", m.Schema != release.schema() || hasSource},
		} {
			if !attribute.valid {
				v.Fail(file, "its %s is missing or not valid", attribute.name)
			}
		}

		if m.fileName() != path.Base(file) {
			v.Fail(file, "by its content it should be named %s", m.fileName())
		}

		if folder, above := v.Folders(file); above == name && folder != m.Name {
			v.Fail(file, "it is that of %s, but lies in the folder %s", m.Name, folder)
		}
	}
}
