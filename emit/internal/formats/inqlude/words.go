package inqlude

import (
	"encoding/json"
	"maps"
	"slices"
	"strings"

	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/emit/internal/section"
	"github.com/relgen/relgen/internal/finding"
)

type flavor string

const (
	release     flavor = "release"
	proprietary flavor = "proprietary-release"
	generic     flavor = "generic"
)

var flavors = []string{string(release), string(proprietary), string(generic)}

func (f *flavor) UnmarshalText(word []byte) error   { return section.LookUp(f, "flavor", flavors, word) }
func (flavor) Spellings() (values, others []string) { return flavors, nil }
func (f flavor) schema() string                     { return schemaStart + string(f) + schemaEnd }

type topic string

var topics = []string{
	"API", "Artwork", "Bindings", "Communication", "Data", "Desktop", "Development", "Graphics", "Logging",
	"Mobile", "Multimedia", "Printing", "QML", "Scripting", "Security", "Text", "Web", "Widgets",
}

func (t *topic) UnmarshalText(word []byte) error { return section.LookUp(t, "topic", topics, word) }

func (topic) Spellings() (values, others []string) {
	for _, t := range topics {
		others = append(others, strings.TrimSuffix(t, "s"), t+"s")
	}
	return topics, others
}

// Inqlude's parser crashes on any other key under "urls" and "packages".
var (
	urlKinds = []string{
		"homepage", "api_docs", "download", "tutorial", "vcs", "description_source", "announcement", "mailing_list",
		"contact", "custom",
	}
	packageKinds = []string{"source", "openSUSE", "windows", "ubuntu", "osx", "linux"}
)

func warnOfUnknown(out *format.Result, setting string, links json.RawMessage, known []string) {
	var given map[string]json.RawMessage
	_ = json.Unmarshal(links, &given) // Plan has checked them, and there may be none

	for _, kind := range slices.Sorted(maps.Keys(given)) {
		if !slices.Contains(known, kind) {
			out.Report(finding.UnknownLink.New("Inqlude's parser crashes on the key %q under %s", kind, setting).
				WithHint("use one of %s", strings.Join(known, ", ")))
		}
	}
}
