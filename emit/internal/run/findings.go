package run

import (
	"cmp"
	"slices"
	"strings"

	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/emit/internal/pick"
	"github.com/relgen/relgen/internal/finding"
)

// add merges findings into the report.
func (r *Report) add(findings ...finding.Finding) {
	r.Findings = finding.Allow(finding.Merge(append(r.Findings, findings...)), r.Release.Allow)
}

// findingsOf lists what the formats have to say.
func findingsOf(results []rendered) []finding.Finding {
	all := omissionNotes(results)
	for _, result := range results {
		for _, f := range result.Findings {
			all = append(all, *f.From(result.format.Name))
		}
	}

	return all
}

// omissionNotes makes one note for each reason to leave files out.
func omissionNotes(results []rendered) []finding.Finding {
	var reasons []string
	for _, result := range results {
		for _, omission := range result.Omissions {
			if !slices.Contains(reasons, omission.Reason) {
				reasons = append(reasons, omission.Reason)
			}
		}
	}

	var notes []finding.Finding
	for _, reason := range reasons {
		note := omissionNote(results, reason)
		if reason == pick.NoSuchPlatform || reason == pick.NotInstalled {
			finding.MarkObvious(&note)
		}

		notes = append(notes, note)
	}

	return notes
}

// clause says that some formats leave out the same files.
type clause struct{ formats, files []string }

func (c clause) String() string {
	verb := " leave out "
	if len(c.formats) == 1 {
		verb = " leaves out "
	}

	return finding.List(c.formats) + verb + finding.List(c.files)
}

func omissionNote(results []rendered, reason string) finding.Finding {
	var clauses []clause
	var omissions []format.Omission
	for _, result := range results {
		var files []string
		for _, omission := range result.Omissions {
			if omission.Reason == reason {
				files = append(files, omission.File)
				omissions = append(omissions, omission)
			}
		}

		files = slices.Compact(files)
		same := slices.IndexFunc(clauses, func(c clause) bool { return slices.Equal(c.files, files) })
		if same >= 0 {
			clauses[same].formats = append(clauses[same].formats, result.format.Name)
		} else if len(files) > 0 {
			clauses = append(clauses, clause{formats: []string{result.format.Name}, files: files})
		}
	}

	if len(omissions) == 1 {
		reason = cmp.Or(omissions[0].Detail, reason)
	}

	var sentences, files []string
	for _, c := range clauses {
		sentences = append(sentences, c.String())
		files = append(files, c.files...)
	}

	return *finding.LeftOut.New("%s: %s", strings.Join(sentences, "; "), reason).About(files...)
}
