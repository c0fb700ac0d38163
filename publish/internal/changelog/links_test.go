package changelog

import (
	"path/filepath"
	"testing"

	"github.com/relgen/relgen/internal/host"
	"github.com/relgen/relgen/testdata/fixture"
)

const (
	page = "https://github.com/example/hello/blob/v1.2.3/"
	raw  = "https://github.com/example/hello/raw/v1.2.3/"
)

func TestDefinitionsComeAlong(t *testing.T) {
	const older = "\n## 1.2.2\n[#11]\n\n[#11]: https://x/11\n"
	expectNotes(t, "1.2.3", "CHANGES.md", map[string]string{
		"## 1.2.3\n[#12] [#12]" + older + "[#12]: https://x/12":     "[#12] [#12]\n\n[#12]: https://x/12",
		"## 1.2.3\n[a][Doc]" + older + "[doc]:\n  https://x 'T'":    "[a][Doc]\n\n[doc]:\n  https://x 'T'",
		"## 1.2.3\n`[#11]` [#13]" + older:                           "`[#11]` [#13]",
		"## 1.2.3\nA\n\n[#11]: https://x/11":                        "A",
		"## 1.2.3\nA\n[Fix]: typo":                                  "A\n[Fix]: typo",
		"## 1.2.4\n[1]: https://y\n## 1.2.3\n[1]\n\n[1]: https://x": "[1]\n\n[1]: https://x",
		"## 1.2.3\nA[^n]" + older + "\n[^n]: See [#11].":            "A[^n]\n\n[#11]: https://x/11\n\n[^n]: See [#11].",
	})
}

func TestRelativeAddressesLeadIntoTheRepository(t *testing.T) {
	table := map[string]string{}
	for written, want := range map[string]string{
		`[a](b.md#c "T")`:                   `[a](` + page + `docs/b.md#c "T")`,
		"[a](../b.md) [c](/d.md)":           "[a](" + page + "b.md) [c](" + page + "d.md)",
		"[a](<b c.md>) [d](e%20f.md)":       "[a](<" + page + "docs/b%20c.md>) [d](" + page + "docs/e%20f.md)",
		"[![a](b.png)](c.md)":               "[![a](" + raw + "docs/b.png)](" + page + "docs/c.md)",
		"- a\n  > b\n  > [c](d)":            "- a\n  > b\n  > [c](" + page + "docs/d)",
		"![a][b] [c]\n\n[b]: b.png\n[c]: d": "![a][b] [c]\n\n[b]: " + raw + "docs/b.png\n[c]: " + page + "docs/d",
		`<img alt="a" src="b.png">`:         `<img alt="a" src="` + raw + `docs/b.png">`,
		`See <a href="b.md">a</a>`:          `See <a href="` + page + `docs/b.md">a</a>`,
		"[a](../../../issues/1)":            "[a](https://github.com/example/hello/issues/1)",
		"[a](#122)":                         "[a](" + page + "docs/CHANGES.md#122)",
	} {
		table["## 1.2.3\n"+written] = want
	}
	for _, same := range []string{
		"[a](https://x/b) [c](mailto:d@e) [f](//g/h) [i]()",
		"`[a](b)` \\[c](d)",
		"```\n[a](b)\n```\n\n    [c](d)",
		"[a](#big-news)\n### Big news!\nB",
	} {
		table["## 1.2.3\n"+same] = same
	}

	expectNotes(t, "1.2.3", "docs/CHANGES.md", table)
}

func TestWhereTheChangelogLiesInTheRepository(t *testing.T) {
	fixture.Need(t, "git")
	j := newJob(t)
	expectLink := func(want string) {
		t.Helper()
		if got, err := read(t, j, "CHANGES.md", "[a](b.md)"); got != "[a]("+want+")" || err != nil {
			t.Errorf("got %q and %v, want a link to %s", got, err, want)
		}
	}

	j.Project.Directory = "stated"
	expectLink(page + "stated/b.md")

	fixture.Run(t, j.Folder, nil, "git", "init", "-q")
	expectLink(page + "b.md")

	j.Folder = filepath.Join(j.Folder, "tools", "hello")
	expectLink(page + "tools/hello/b.md")

	j.Project = host.Parse("https://example.org/hello", "")
	expectLink("b.md")
}

func TestLinksStayInAFileOutsideTheRepository(t *testing.T) {
	const notes = "[a](b.md) [c](../d.md) [e](/f.md) ![g](h.png)"

	j := newJob(t)
	j.Folder = filepath.Join(j.Folder, "repository")

	if got, err := read(t, j, "../CHANGES.md", notes); got != notes || err != nil {
		t.Errorf("got %q and %v, want the links as they are written", got, err)
	}
}
