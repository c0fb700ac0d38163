package run_test

import (
	"testing"

	"github.com/relgen/relgen/emit/internal/format"
)

// twoFormats write the same content to "chosen" and to "rest". The content of "rest" shows which run
// has rendered it.
func twoFormats(content string) []fake {
	return []fake{writing("chosen", "chosen", content), writing("rest", "rest", content).signed()}
}

var onlyChosen = []string{"chosen"}

func TestOnlyCarriesOverWhatItCanVouchFor(t *testing.T) {
	const first, second = "made for hello 1.0 at first", "made for hello 1.0 again"
	const recordFile = "out/.relgen/hello-1.0.json"
	rebuild := func(w workspace) { w.put("dist/built.bin", "rebuilt") }
	editRecord := func(w workspace) { w.put(recordFile, w.files()[recordFile]+"\n") }
	removing := func(name string) history { return func(w workspace) { w.remove(name) } }

	for _, c := range []struct {
		title    string
		change   history
		next     job
		wantRest string
	}{
		{"nothing has changed", nothing, job{description: withMinisign}, first},
		{"a file was rebuilt", rebuild, job{description: withMinisign}, second},
		{"the output was edited", userPut("rest", first+" and more"), job{description: withMinisign}, second},
		{"its signature is gone", removing("out/rest.minisig"), job{description: withMinisign}, second},
		{"the record was edited", editRecord, job{description: withMinisign}, second},
		{"the record's signature is gone", removing(recordFile + ".minisig"), job{description: withMinisign}, second},
		{"the record is gone", removing("out/.relgen"), job{description: withMinisign}, second},
		{"the tag is another", nothing, job{description: withMinisign, tag: "hello-1.0"}, second},
		{"the key is another", nothing, job{description: withOtherMinisign}, second},
		{"there is one more signer", nothing, job{description: withBoth}, second},
	} {
		t.Run(c.title, func(t *testing.T) {
			w := newWorkspace(t)
			w.mustEmit(job{formats: twoFormats(first), description: withMinisign})
			c.change(w)

			c.next.formats = twoFormats(second)
			c.next.only = onlyChosen
			w.mustEmit(c.next)

			w.expect("out/chosen", second)
			w.expect("out/rest", c.wantRest)
			w.expectRecorded("chosen", "rest")
		})
	}
}

func TestOnlyAddsNoFormatThatOutLacks(t *testing.T) {
	w := newWorkspace(t)
	w.mustEmit(job{formats: twoFormats("text"), only: onlyChosen})
	w.expect("out/rest", gone)
	w.expectRecorded("chosen")
}

func TestOnlyRendersWhatAFormatRequires(t *testing.T) {
	formats := twoFormats("text")
	formats[0].plan.Requires = "rest"

	w := newWorkspace(t)
	w.mustEmit(job{formats: formats, only: onlyChosen})
	w.expectRecorded("chosen", "rest")
}

func TestOnlyRendersAgainWhatNamesTheHashFiles(t *testing.T) {
	formatsWith := func(content string) []fake {
		table := writing("table", "table", content)
		table.plan.Requires = "sums"
		sums := writing("sums", "sums", content)
		sums.plan.HashFiles = []format.HashFile{{Name: "sums", Algorithm: "sha256"}}

		return []fake{table, sums, writing("page", "page", content)}
	}

	w := newWorkspace(t)
	w.mustEmit(jobOf(formatsWith("old")...))
	w.mustEmit(job{formats: formatsWith("new"), only: []string{"sums"}})

	w.expect("out/table", "new")
	w.expect("out/page", "old")
	w.expectRecorded("page", "sums", "table")
}

func TestOnlyWithoutASignerCannotChangeARecordedFile(t *testing.T) {
	for title, next := range map[string]job{
		"with --no-sign":      {description: withBoth, noSign: true},
		"with one of the two": {description: withMinisign},
	} {
		t.Run(title, func(t *testing.T) {
			w := newWorkspace(t)
			w.mustEmit(job{formats: twoFormats("old"), description: withBoth})

			next.formats = twoFormats("new")
			next.only = onlyChosen
			w.mustRefuse(next, "--only would change chosen, and cannot sign the record again without its signers")
		})
	}
}

func TestOnlyWithoutASignerAddsFilesBesideTheSignedRecord(t *testing.T) {
	w := newWorkspace(t)
	w.mustEmit(job{formats: twoFormats("old"), description: withMinisign})
	want := w.files()
	want["out/added"] = "new"

	added := writing("added", "added", "new")
	added.obsolete = []string{"chosen"}
	report := w.mustEmit(job{formats: append(twoFormats("new"), added), only: []string{"added"}})

	w.expectFiles(want)
	if !says(report, "the signed record does not cover added") {
		t.Errorf("the findings are %v", report.Findings)
	}
}

func TestAWholeRunReplacesASignedRecord(t *testing.T) {
	w := newWorkspace(t)
	w.mustEmit(job{formats: twoFormats("old"), description: withMinisign})
	w.mustEmit(job{formats: twoFormats("new")})

	w.expect("out/.relgen/hello-1.0.json.minisig", gone)
	if signers := w.record().Signers; len(signers) > 0 {
		t.Errorf("the record still names the signers %q", signers)
	}
}
