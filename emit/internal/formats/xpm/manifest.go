package xpm

import (
	"bytes"
	"cmp"
	"encoding/json"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/node"
	"github.com/relgen/relgen/emit/internal/section"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/text"
	"github.com/relgen/relgen/internal/versions"
)

// minimumXPM is the first version that knows "executables".
const minimumXPM = "0.20.1"

type manifest struct {
	Name         string           `json:"name"`
	Version      string           `json:"version"`
	Description  string           `json:"description,omitempty"`
	Keywords     []string         `json:"keywords"`
	Homepage     string           `json:"homepage,omitempty"`
	Repository   *node.Repository `json:"repository,omitempty"`
	License      string           `json:"license,omitempty"`
	Author       string           `json:"author,omitempty"`
	Contributors []string         `json:"contributors,omitempty"`
	XPack        xpack            `json:"xpack"`
}

type xpack struct {
	Minimum     string            `json:"minimumXpmRequired"`
	Binaries    binaries          `json:"binaries"`
	Executables map[string]string `json:"executables"`
}

type binaries struct {
	Destination string              `json:"destination"`
	BaseURL     string              `json:"baseUrl"`
	Skip        int                 `json:"skip"`
	Platforms   map[string]download `json:"platforms"`
}

type download struct {
	BaseURL  string `json:"baseUrl,omitempty"`
	FileName string `json:"fileName"`
	SHA256   string `json:"sha256"`
}

func newManifest(r *build.Release, name, license string, b binaries, executables map[string]string) manifest {
	m := manifest{
		Name:        name,
		Version:     node.Version(r),
		Description: text.OneLine(cmp.Or(r.Summary, r.Description)),
		Keywords:    text.Lines(append([]string{"xpack"}, r.Keywords...)),
		Homepage:    r.Homepage,
		Repository:  node.RepositoryOf(r),
		License:     license,
		XPack:       xpack{Minimum: minimumXPM, Binaries: b, Executables: executables},
	}

	if len(r.Authors) > 0 {
		m.Author = r.Authors[0]
		m.Contributors = r.Authors[1:]
	}

	return m
}

// existing is the user's package.json.
type existing struct {
	Name  string `json:"name"`
	XPack struct {
		Minimum  string `json:"minimumXpmRequired"`
		Binaries struct {
			Destination string          `json:"destination"`
			Platforms   json.RawMessage `json:"platforms"`
		} `json:"binaries"`
		Executables json.RawMessage `json:"executables"`
		Bin         json.RawMessage `json:"bin"`
	} `json:"xpack"`

	text []byte
}

// hasExecutables reports whether the package lists any program.
func (e *existing) hasExecutables() bool {
	var programs map[string]json.RawMessage
	_ = json.Unmarshal(e.XPack.Bin, &programs) // what is no object lists none
	_ = json.Unmarshal(e.XPack.Executables, &programs)

	return len(programs) > 0
}

func readExisting(r *build.Release, file string) (*existing, error) {
	const fileKey = key + ".package_json"

	text, err := section.ReadInput(r, fileKey, file)
	if err != nil {
		return nil, err
	}

	e := &existing{text: text}
	if err := json.Unmarshal(bytes.TrimPrefix(text, byteOrderMark), e); err != nil {
		return nil, finding.BadValue.New("%s is not a valid package.json: %w", file, err).
			WithHint("repair it, and save it as UTF-8").
			At(r, fileKey)
	}

	if e.Name == "" {
		return nil, finding.BadValue.New(`%s has no "name"`, file).
			WithHint("add one; relgen changes only the version and the xpack members").
			At(r, fileKey)
	}

	return e, nil
}

// update returns the package.json with this release in it. A package that uses the
// older name "bin" keeps that.
func (e *existing) update(version string, b binaries, executables map[string]string) ([]byte, error) {
	doc := &document{text: e.text}
	doc.set(version, "version")
	minimum, _, _ := strings.Cut(e.XPack.Minimum, "-")
	programs := "executables"
	if e.XPack.Bin != nil && e.XPack.Executables == nil {
		programs = "bin"
	} else if versions.CompareNumbers(minimum, minimumXPM) < 0 {
		doc.set(minimumXPM, "xpack", "minimumXpmRequired")
	}

	doc.set(b.Destination, "xpack", "binaries", "destination")
	doc.set(b.BaseURL, "xpack", "binaries", "baseUrl")
	doc.set(b.Skip, "xpack", "binaries", "skip")
	doc.set(e.platformsWith(b.Platforms), "xpack", "binaries", "platforms")
	doc.set(executables, "xpack", programs)

	return doc.text, doc.err
}
