package changelog

import (
	"encoding/base64"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/publish/internal/jobtest"
	"github.com/relgen/relgen/testdata/fixture"
)

// refused stands for the error about a missing section.
const refused = "(refused)"

// newJob returns the job of hello 1.2.3, whose repository is example/hello on GitHub.
func newJob(t *testing.T) job.Job {
	t.Helper()

	return jobtest.New(t, "https://github.com", "github")
}

// read writes a file, and returns what Read makes of it.
func read(t *testing.T, j job.Job, name, content string) (string, error) {
	t.Helper()
	fixture.Write(t, filepath.Join(j.Folder, name), []byte(content))

	return Read(j, name)
}

// expectNotes checks the notes of a version in each changelog of a table.
func expectNotes(t *testing.T, version, name string, table map[string]string) {
	t.Helper()
	j := newJob(t)
	j.Version, j.Title = version, "Hello Pro "+version

	for changelog, want := range table {
		got, err := read(t, j, name, changelog)
		if finding.Is(err, finding.BadValue) {
			got = refused
		} else {
			fixture.Must(t, err)
		}
		if got != want {
			t.Errorf("%s in %q:\n got %q\nwant %q", version, changelog, got, want)
		}
	}
}

func expectFinding(t *testing.T, j job.Job, code finding.Code) {
	t.Helper()
	if all := j.Log.Findings(); len(all) != 1 || all[0].Code != code.Name {
		t.Errorf("the findings are %v, want only %s", all, code.Name)
	}
}

// utf16 encodes ASCII as Windows does.
func utf16(ascii string) string {
	return "\xff\xfe" + strings.Join(strings.Split(ascii, ""), "\x00") + "\x00"
}

func TestEncodingsAndLineEnds(t *testing.T) {
	expectNotes(t, "1.2.3", "CHANGES.md", map[string]string{
		utf16("## 1.2.3\r\nA\r\nB\r\n## 1.2.2\r\nOld"): "A\nB",
		"\ufeff## 1.2.3\nA\n## 1.2.2\nOld":             "A",
		"## 1.2.3\rA\rB\r## 1.2.2\rOld":                "A\nB",
		"---\ntitle: Notes\n---\nA":                    "A",
	})
}

func TestFilesThatAreRefused(t *testing.T) {
	key := "## 1.2.3\n-----BEGIN " + "PRIVATE KEY-----\n" + strings.Repeat("QUJD", 16) + "\n-----END PRIVATE KEY-----\n"
	for content, reason := range map[string]string{
		"## 1.2.3\ncaf\xe9": "CHANGES.md:2: the text is not UTF-8",
		key:                 "holds a private key",
		utf16(key):          "holds a private key",
		"## 1.2.3\n" + strings.Repeat("a", 16<<20): "larger than 16 MiB",
	} {
		_, err := read(t, newJob(t), "CHANGES.md", content)
		fixture.MustFail(t, err, reason)
	}
}

// The search for keys can undo base64 only in text that is decoded.
func TestAKeyInBase64InUTF16IsRefused(t *testing.T) {
	key := "-----BEGIN " + "PRIVATE KEY-----\n" + strings.Repeat("QUJD", 16) + "\n-----END PRIVATE KEY-----\n"

	_, err := read(t, newJob(t), "CHANGES.md", utf16(base64.StdEncoding.EncodeToString([]byte(key))))
	fixture.MustFail(t, err, "holds a private key")
}

func TestHintForAMissingSection(t *testing.T) {
	for changelog, hint := range map[string]string{
		"## 1.2.2\nOld":                          `add one with a heading such as "## 1.2.3"`,
		"## [Unreleased]\nNew\n## 1.2.2\nOld":    `"Unreleased" is not taken for this version`,
		"## agent 1.2.3\nA\n## hello 1.2.2\nOld": `the heading "## hello 1.2.3"`,

		"## 1.2.3 (Milestone 4)\nA":            `"## 1.2.3 (Milestone 4)" is not taken`,
		"## 1.2.3 (Release Candidate 1)\nA":    `"## 1.2.3 (Release Candidate 1)" is not taken`,
		"## Update to 1.2.3\nA\n## 1.2.2\nOld": `"## Update to 1.2.3" is not taken`,
		"## 1.2.4\n```\n## 1.2.3\n```\nA\n```": `"## 1.2.3" is not taken`,
	} {
		_, err := read(t, newJob(t), "CHANGES.md", changelog)
		if all := finding.Of(err); len(all) != 1 || !strings.Contains(all[0].Hint, hint) {
			t.Errorf("%q: got %v, want the hint %q", changelog, err, hint)
		}
	}
}

func TestPrereleaseNeedsNoSection(t *testing.T) {
	j := newJob(t)
	j.Version, j.IsPrerelease = "1.2.3-rc.1", true

	notes, err := read(t, j, "CHANGES.md", "## 1.2.3\nFinal")
	if notes != "" || err != nil {
		t.Errorf("got %q and %v", notes, err)
	}
	expectFinding(t, j, finding.NoNotes)
}

func TestEmptyNotesAreAWarning(t *testing.T) {
	for _, changelog := range []string{
		"", " \n", "# Changes\n", "## 1.2.3", "## 1.2.3\n\n## 1.2.2\nOld",
		"## 1.2.3\n<!-- to\ndo -->\n## 1.2.2\nOld",
		"## 1.2.3\n### Added\n-\n### Fixed\n## 1.2.2\nOld",
		"## [1.2.3]\n\n[1.2.3]: https://example.org\n",
		"## 1.2.3\n### Bug Fixes\n### Breaking changes\n### Frontend", "# My Tool Changelog",
		"v1.2.3 (dev version, unpublished)\n\nv1.2.2 (stable)\nOld",
	} {
		j := newJob(t)
		if notes, err := read(t, j, "CHANGES.md", changelog); notes != "" || err != nil {
			t.Errorf("%q: got %q and %v", changelog, notes, err)
		}
		expectFinding(t, j, finding.EmptyNotes)
	}
}

// A parser that is quadratic in one of these shapes takes hundreds of times as long for 16 times the text.
func TestTimeIsAboutLinear(t *testing.T) {
	j := newJob(t)
	for _, piece := range []string{"[a]: b\n", "[a](", "> ", "- ", "## 1.2.3\na\n", "[a](b)\n", "a <!--\n"} {
		fastest := func(count int) time.Duration {
			best := time.Hour
			for range 3 {
				start := time.Now()
				_, err := notesIn(j, "CHANGES.md", "## 1.2.3\n"+strings.Repeat(piece, count))
				fixture.Must(t, err)
				best = min(best, time.Since(start))
			}

			return best
		}

		short, long := fastest(2_000), fastest(32_000)
		if long > time.Second && long > 100*short {
			t.Errorf("%q: %v for a short text, and %v for one 16 times as long", piece, short, long)
		}
	}
}

func FuzzSection(f *testing.F) {
	f.Add("# 1.2.3\nNew\n\n1.2.2\n---\n", "1.2.3")
	f.Add("**hello v1.2.3 (RC 1)**, 1 Dec 2026\n~~~~\n* 1.2.2 to 1.2.3: a\n", "1.2.3-rc.1")
	f.Add("## r42, 4.1 2026-01-05\nA\n## 41\n", "42")
	f.Add("## 1.2.3\n> [a](<b c>) ![d][e][^f] <img src='g'>\n\n[e]: h 'i'\n[^f]: [e]\n", "1.2.3")
	f.Fuzz(func(t *testing.T, changelog, version string) {
		p := newProduct(version, "hello")
		section, _ := newOutline(p, changelog).section(false)
		for line := range strings.Lines(section.text) {
			if !strings.Contains(changelog, strings.TrimSpace(line)) {
				t.Errorf("%q is no part of the changelog", line)
			}
		}

		notes, known := cutDefinitions(section.text, changelog)
		unchanged := func(written string, _ bool) string { return written }
		if linked := withLinks(notes, known, unchanged); !isBlank(notes) && !strings.HasPrefix(linked, notes) {
			t.Errorf("%q has become %q", notes, linked)
		}
	})
}
