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
		if path.Ext(file.Name) != ".manifest" {
			continue
		}
		inCatalogue := path.Base(path.Dir(path.Dir(file.Name))) == name
		if inCatalogue || bytes.Contains(file.Head(), []byte(schemaStart)) {
			checkManifest(file)
		}
	}
}

func checkManifest(file *verify.File) {
	var m manifest
	file.MarkManifest(true)
	if !file.ReadJSON(&m) {
		return
	}
	checkAttributes(file, m)
	if m.fileName() != file.Base() {
		file.Fail("by its content it should be named %s", m.fileName())
	}
	if folder, above := file.Folders(); above == name && folder != m.Name {
		file.Fail("it is that of %s, but lies in the folder %s", m.Name, folder)
	}
}

// checkAttributes demands those that Inqlude needs of the manifest's flavor.
func checkAttributes(file *verify.File, m manifest) {
	require := func(attribute string, isValid bool) {
		if !isValid {
			file.Fail("its %s is missing or not valid", attribute)
		}
	}
	require("$schema", slices.ContainsFunc(flavors, func(f string) bool { return flavor(f).schema() == m.Schema }))
	require("summary", m.Summary != "")
	require("description", m.Description != "")
	require("licenses", len(m.Licenses) > 0)
	require("platforms", len(m.Platforms) > 0)
	require("urls", hasLink(m.URLs, "homepage"))
	if m.Schema != generic.schema() {
		_, badDate := time.Parse(time.DateOnly, m.ReleaseDate)
		require("version", m.Version != "")
		require("maturity", m.Maturity != "")
		require("release_date", badDate == nil && m.ReleaseDate != refusedDate)
	}
	if m.Schema == release.schema() {
		require("packages", hasLink(m.Packages, "source"))
	}
}

func hasLink(links json.RawMessage, kind string) bool {
	var byKind map[string]json.RawMessage
	return json.Unmarshal(links, &byKind) == nil && isText(byKind[kind])
}
