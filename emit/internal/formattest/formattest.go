// Package formattest runs one format alone on a table of small releases.
//
// Start at [Case] and [Run].
package formattest

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/emit/internal/repack"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/text"
	"github.com/relgen/relgen/testdata/fixture"
)

// Case is a release of hello 1.2.3, and what a format must make of it.
type Case struct {
	Name    string
	Top     string   // further top-level keys, or other values for the usual ones
	Section string   // the format's keys, in YAML's flow style and without braces
	Files   []string // as for fixture.Dist
	// Want and Not are regular expressions for the transcript. That has the
	// error, the findings by code, the omissions, and each output's path and
	// text, all with single spaces.
	Want, Not []string
}

var usualKeys = []string{
	"name: hello",
	"version: 1.2.3",
	"date: 2026-12-21",
	"summary: Greets you",
	"license: MIT",
	"repository: https://github.com/example/hello",
}

// Run checks the cases against the format whose section is S.
func Run[S any](t *testing.T, name string, cases []Case) {
	for _, c := range cases {
		t.Run(c.Name, func(t *testing.T) {
			t.Parallel()
			got := transcript(render[S](t, name, c))

			for _, pattern := range c.Want {
				if !regexp.MustCompile(pattern).MatchString(got) {
					t.Errorf("no match for %s in\n%s", pattern, got)
				}
			}
			for _, pattern := range c.Not {
				if regexp.MustCompile(pattern).MatchString(got) {
					t.Errorf("a match for %s in\n%s", pattern, got)
				}
			}
		})
	}
}

func (c Case) description() []byte {
	lines := []string{c.Top, "section: {" + c.Section + "}"}
	if strings.HasPrefix(c.Section, "[") {
		lines[1] = "section: " + c.Section
	}

	for _, line := range usualKeys {
		key, _, _ := strings.Cut(line, " ")
		if !strings.Contains("\n"+c.Top, "\n"+key) {
			lines = append(lines, line)
		}
	}

	return []byte(strings.Join(lines, "\n"))
}

func render[S any](t *testing.T, name string, c Case) (format.Result, error) {
	dir := t.TempDir()
	fixture.Dist(t, filepath.Join(dir, "dist"), c.Files...)
	description := fixture.Write(t, filepath.Join(dir, "relgen.yaml"), c.description())

	var sections struct {
		Section S `key:"section"`
	}
	r, err := build.Survey(t.Context(), build.Options{Description: description, Sections: &sections})
	if err != nil {
		return format.Result{}, err
	}

	f := any(&sections.Section).(format.Format)
	plan, err := f.Plan(r)
	if err != nil {
		return format.Result{}, err
	}

	r, err = r.Read(t.Context(), build.Reading{Algorithms: plan.Algorithms, Contents: plan.Contents, Control: plan.Control})
	if err != nil {
		return format.Result{}, err
	}

	format.Extras{
		Repacking: format.Repacking{Store: repack.NewStore(dir, 0, nil)},
		Others:    format.Others{HashFiles: plan.HashFiles},
	}.GiveTo(f)
	return f.Render(t.Context(), format.Input{Release: r, Format: name})
}

func transcript(result format.Result, err error) string {
	var lines []string
	for _, f := range append(finding.Of(err), result.Findings...) {
		lines = append(lines, fmt.Sprintf("%s %s: %s", f.Level, f.Code, f.Error()))
	}
	for _, omission := range result.Omissions {
		lines = append(lines, fmt.Sprintf("left out %s: %s", omission.File, omission.Reason))
	}
	for _, output := range result.Outputs {
		lines = append(lines, purpose(output)...)
		lines = append(lines, fmt.Sprintf("wrote %s: %s", output.Path, output.Data))
		lines = append(lines, members(output)...)
	}

	for i, line := range lines {
		lines[i] = text.OneLine(line)
	}

	return strings.Join(lines, "\n")
}

// purpose shows what an output states for the record.
func purpose(o format.Output) []string {
	lines := []string{fmt.Sprintf("stated %s: set=%s role=%s package=%s", o.Path, o.Set, o.Role, o.Package)}
	for _, link := range o.Links {
		lines = append(lines, fmt.Sprintf("stated %s: %s leads to %s", o.Path, link.URL, link.File))
	}

	return lines
}

// members shows what a repacked archive holds, with the text of its text files.
func members(output format.Output) (lines []string) {
	packing := map[string]string{".tgz": "tar.gz", ".whl": "zip"}[path.Ext(output.Path)]

	info, err := os.Stat(output.Scratch)
	if err != nil || packing == "" {
		return nil
	}

	archive := build.File{Path: output.Scratch, Size: info.Size(), Packing: packing}
	err = archive.Walk(context.Background(), func(m build.Member, content io.Reader) error {
		data, err := io.ReadAll(content)
		if bytes.IndexByte(data, 0) >= 0 {
			data = nil
		}

		lines = append(lines, fmt.Sprintf("%s holds %s %o: %s", output.Path, m.Path, m.Mode.Perm(), data))

		return err
	})
	if err != nil {
		return []string{"error " + err.Error()}
	}

	return lines
}
