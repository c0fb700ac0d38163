package texlive

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// object is a TLPOBJ. Its JSON is that of tlmgr, less the nulls and the empty
// lists and objects.
type object struct {
	Name        string   `json:"name"`
	Category    string   `json:"category"`
	Revision    int64    `json:"revision"`
	Catalogue   string   `json:"catalogue,omitempty"`
	ShortDesc   string   `json:"shortdesc,omitempty"`
	LongDesc    string   `json:"longdesc,omitempty"`
	Relocated   bool     `json:"relocated"`
	Depends     []string `json:"depends,omitempty"`
	Executes    []string `json:"executes,omitempty"`
	PostActions []string `json:"postactions,omitempty"`

	ContainerSize        int64  `json:"containersize,omitempty"`
	ContainerChecksum    string `json:"containerchecksum,omitempty"`
	DocContainerSize     int64  `json:"doccontainersize,omitempty"`
	DocContainerChecksum string `json:"doccontainerchecksum,omitempty"`
	SrcContainerSize     int64  `json:"srccontainersize,omitempty"`
	SrcContainerChecksum string `json:"srccontainerchecksum,omitempty"`

	DocSize  int64               `json:"docsize"`
	DocFiles []docFile           `json:"docfiles,omitempty"`
	SrcSize  int64               `json:"srcsize"`
	SrcFiles []string            `json:"srcfiles,omitempty"`
	RunSize  int64               `json:"runsize"`
	RunFiles []string            `json:"runfiles,omitempty"`
	BinSize  map[string]int64    `json:"binsize,omitempty"`
	BinFiles map[string][]string `json:"binfiles,omitempty"`

	CatalogueData map[string]string `json:"cataloguedata,omitempty"`

	// source is the stanza as it was read, so that another package stays whole.
	source string
}

type docFile struct {
	File     string `json:"file" key:"file,index" doc:"The file's path in the tree, such as doc/latex/hello/hello.pdf, or the end of it."`
	Details  string `json:"details,omitempty" key:"details" doc:"What the file is, such as Package documentation."`
	Language string `json:"language,omitempty" key:"language" doc:"Its language, such as en."`
}

// container points at the fields for one of an object's three archives.
type container struct {
	prefix, path string
	size         *int64
	checksum     *string
}

const (
	runContainer = iota
	docContainer
	srcContainer
)

func (o *object) containers() []container {
	return []container{
		runContainer: {
			prefix:   "",
			path:     "archive/" + o.Name + ".tar.xz",
			size:     &o.ContainerSize,
			checksum: &o.ContainerChecksum,
		},
		docContainer: {
			prefix:   "doc",
			path:     "archive/" + o.Name + ".doc.tar.xz",
			size:     &o.DocContainerSize,
			checksum: &o.DocContainerChecksum,
		},
		srcContainer: {
			prefix:   "src",
			path:     "archive/" + o.Name + ".source.tar.xz",
			size:     &o.SrcContainerSize,
			checksum: &o.SrcContainerChecksum,
		},
	}
}

// stanza writes the object in tlmgr's order. Its text must be on one line.
func (o *object) stanza() string {
	if o.source != "" {
		return o.source
	}

	var out strings.Builder
	lines := func(key string, values ...string) {
		for _, value := range values {
			if value != "" {
				out.WriteString(key + " " + value + "\n")
			}
		}
	}

	container := func(kind int) {
		if c := o.containers()[kind]; *c.checksum != "" {
			fmt.Fprintf(&out, "%scontainersize %d\n%[1]scontainerchecksum %[3]s\n", c.prefix, *c.size, *c.checksum)
		}
	}

	files := func(key string, size int64, names []string) {
		if len(names) > 0 {
			fmt.Fprintf(&out, "%s size=%d\n", key, size)
			lines("", names...)
		}
	}

	lines("name", o.Name)
	lines("category", o.Category)
	lines("revision", fmt.Sprint(o.Revision))
	lines("catalogue", o.Catalogue)
	lines("shortdesc", o.ShortDesc)
	if o.Relocated {
		lines("relocated", "1")
	}

	lines("longdesc", wrap(o.LongDesc)...)
	lines("depend", o.Depends...)
	lines("execute", o.Executes...)
	lines("postaction", o.PostActions...)
	container(runContainer)
	container(docContainer)
	var docs []string
	for _, d := range o.DocFiles {
		docs = append(docs, d.File+tag("details", d.Details)+tag("language", d.Language))
	}

	files("docfiles", o.DocSize, docs)
	container(srcContainer)
	files("srcfiles", o.SrcSize, o.SrcFiles)
	files("runfiles", o.RunSize, o.RunFiles)
	for _, platform := range slices.Sorted(maps.Keys(o.BinFiles)) {
		files("binfiles arch="+platform, o.BinSize[platform], o.BinFiles[platform])
	}

	for _, key := range slices.Sorted(maps.Keys(o.CatalogueData)) {
		lines("catalogue-"+key, o.CatalogueData[key])
	}

	return out.String()
}

func tag(key, value string) string {
	if value == "" {
		return ""
	}
	return " " + key + `="` + value + `"`
}

// wrap breaks a text into lines. It breaks at spaces only, since tlmgr joins the
// lines with one.
func wrap(text string) (lines []string) {
	const width = 63
	for word := range strings.SplitSeq(text, " ") {
		if last := len(lines) - 1; last >= 0 && len(lines[last])+1+len(word) <= width {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}

	return lines
}
