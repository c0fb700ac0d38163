package inqlude

import (
	"strings"

	"github.com/relgen/relgen/emit/internal/section"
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
