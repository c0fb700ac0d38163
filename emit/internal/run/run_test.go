package run_test

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/emit/internal/run"
	"github.com/relgen/relgen/emit/internal/signing"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/sign"
	"github.com/relgen/relgen/testdata/fixture"
)

// fake is a format that returns what the test has put into it.
type fake struct {
	name                string
	plan                format.Plan
	outputs             []format.Output
	exclusive, obsolete []string
	warning, failure    string
}

// writing returns a format with one output.
func writing(name, path, content string) fake {
	return fake{name: name, outputs: []format.Output{{Path: path, Data: []byte(content)}}}
}

// signed returns the format with its outputs marked for signing.
func (f fake) signed() fake {
	f.outputs = slices.Clone(f.outputs)
	for i := range f.outputs {
		f.outputs[i].Signed = true
	}

	return f
}

// OutputPatterns has the one path that is the format's name.
func (f fake) OutputPatterns(*build.Release) []format.OutputPattern {
	return format.Patterns(regexp.QuoteMeta(f.name))
}

func (f fake) Plan(*build.Release) (format.Plan, error) { return f.plan, nil }

func (f fake) Render(context.Context, format.Input) (format.Result, error) {
	result := format.Result{Exclusive: f.exclusive, Obsolete: f.obsolete}
	result.Add(record.Assets, f.outputs...)
	if f.warning != "" {
		result.Report(finding.OtherVersion.New("%s", f.warning))
	}
	if f.failure != "" {
		return result, errors.New(f.failure)
	}

	return result, nil
}

// Wrote knows a file by a mark such as "made for hello".
func (fake) Wrote(r *build.Release, file string) bool {
	return format.StartHas(file, "made for "+r.Name)
}

// sections has the given formats, all turned on.
type sections struct {
	Sign *signing.Section `key:"sign,names"`

	formats []fake
}

func (s *sections) Signing() *signing.Section { return s.Sign }

func (s *sections) Check(*build.Release) error { return nil }

func (*sections) ShareDestinations() {}

func (s *sections) Table(*build.Release) (table []run.Entry) {
	for _, f := range s.formats {
		table = append(table, run.Entry{Format: f, Name: f.name, IsOn: true})
	}

	return table
}

// workspace is a folder with a built file in dist, and three keys.
type workspace struct {
	t   *testing.T
	dir string
}

// Lines of a description that sign with a workspace's keys.
const (
	withMinisign      = "sign: {minisign: {key_file: minisign.key}}"
	withOtherMinisign = "sign: {minisign: {key_file: other.key}}"
	withOpenPGP       = "sign: {openpgp: {key_file: openpgp.key}}"
	withBoth          = "sign: {minisign: {key_file: minisign.key}, openpgp: {key_file: openpgp.key}}"
)

func newWorkspace(t *testing.T) workspace {
	t.Helper()
	w := workspace{t: t, dir: t.TempDir()}
	w.put("dist/built.bin", "built")

	for _, name := range []string{"minisign.key", "other.key"} {
		pair, err := sign.GenerateMinisign(nil)
		fixture.Must(t, err)
		w.put(name, string(pair.Secret))
	}

	pair, err := sign.GenerateOpenPGP("Test <test@example.org>", nil)
	fixture.Must(t, err)
	w.put("openpgp.key", string(pair.Secret))

	return w
}

// job is one run. By default it emits hello 1.0 into the folder out.
type job struct {
	formats                    []fake
	project, version, tag, out string
	description                string // further lines of it
	only                       []string
	noSign, dryRun, strict     bool
}

func jobOf(formats ...fake) job { return job{formats: formats} }

func (w workspace) emit(j job) (run.Report, error) {
	w.put("relgen.yaml", fmt.Sprintf("name: %s\n%s\n", cmp.Or(j.project, "hello"), j.description))

	options := run.Options{Only: j.only, NoSign: j.noSign, DryRun: j.dryRun, Strict: j.strict}
	options.Description = w.path("relgen.yaml")
	options.Out = w.path(cmp.Or(j.out, "out"))
	options.Version = cmp.Or(j.version, "1.0")
	options.Tag = cmp.Or(j.tag, "v"+options.Version)
	options.Date = "2026-01-01"

	return run.Emit(w.t.Context(), options, &sections{formats: j.formats})
}

func (w workspace) mustEmit(j job) run.Report {
	w.t.Helper()
	report, err := w.emit(j)
	fixture.Must(w.t, err)

	return report
}

// mustRefuse wants an error with the reason, and no file changed.
func (w workspace) mustRefuse(j job, reason string) {
	w.t.Helper()
	before := w.files()
	_, err := w.emit(j)
	if err != nil { // the reason names files from the workspace
		err = errors.New(strings.ReplaceAll(filepath.ToSlash(err.Error()), filepath.ToSlash(w.dir)+"/", ""))
	}

	fixture.MustFail(w.t, err, reason)
	w.expectFiles(before)
}

func (w workspace) path(name string) string { return filepath.Join(w.dir, name) }

func (w workspace) put(name, content string) { fixture.Write(w.t, w.path(name), []byte(content)) }

func (w workspace) remove(name string) { fixture.Must(w.t, os.RemoveAll(w.path(name))) }

// files returns the content of each file but the description, which every job writes anew.
func (w workspace) files() map[string]string {
	files := map[string]string{}
	fixture.Must(w.t, fs.WalkDir(os.DirFS(w.dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && name != "relgen.yaml" {
			files[name] = string(fixture.Read(w.t, w.path(name)))
		}

		return err
	}))

	return files
}

func (w workspace) expectFiles(want map[string]string) {
	w.t.Helper()
	if got := w.files(); !maps.Equal(got, want) {
		w.t.Errorf("the files are\n%.40q\nwant\n%.40q", got, want)
	}
}

// gone stands for the content of a file that does not exist.
const gone = "(no such file)"

func (w workspace) expect(name, want string) {
	w.t.Helper()
	got, exists := w.files()[name]
	if !exists {
		got = gone
	}
	if got != want {
		w.t.Errorf("%s holds %q, want %q", name, got, want)
	}
}

// record returns the only record in out.
func (w workspace) record() record.Record {
	w.t.Helper()
	records, err := record.ReadAll(w.path("out"))
	fixture.Must(w.t, err)
	if len(records) != 1 {
		w.t.Fatalf("out has %d records, want 1", len(records))
	}

	return records[0]
}

func (w workspace) expectRecorded(want ...string) {
	w.t.Helper()
	var got []string
	for _, output := range w.record().Outputs {
		got = append(got, output.Path)
	}

	slices.Sort(got)
	if !slices.Equal(got, want) {
		w.t.Errorf("the record lists %q, want %q", got, want)
	}
}

func says(report run.Report, text string) bool {
	return slices.ContainsFunc(report.Findings, func(f finding.Finding) bool { return strings.Contains(f.Message, text) })
}

func pathsOf(report run.Report) (paths []string) {
	for _, output := range report.Outputs {
		paths = append(paths, output.Path)
	}

	return paths
}

func TestNothingIsWrittenUnlessAllSucceeds(t *testing.T) {
	good := writing("good", "page", "new")
	broken := fake{name: "broken", failure: "it cannot render"}
	doubtful := fake{name: "doubtful", warning: "it has a doubt"}

	for reason, j := range map[string]job{
		"it cannot render":           jobOf(good, broken),
		"--strict allows no warning": {formats: []fake{good, doubtful}, strict: true},
		`--only names "absent"`:      {formats: []fake{good}, only: []string{"absent"}},
		"every format is turned off": jobOf(),
		"absent.key":                 {formats: []fake{good}, description: "sign: {minisign: {key_file: absent.key}}"},
	} {
		t.Run(reason, func(t *testing.T) {
			w := newWorkspace(t)
			w.mustEmit(jobOf(writing("good", "page", "old")))
			w.mustRefuse(j, reason)
		})
	}
}

func TestWhatIsSigned(t *testing.T) {
	const recordFile = ".relgen/hello-1.0.json"
	const withArtifacts = "sign: {minisign: {key_file: minisign.key}, artifacts: true}"
	formats := []fake{writing("list", "list", "text").signed(), writing("page", "page", "text")}

	for _, c := range []struct {
		title string
		job   job
		want  []string
	}{
		{"without a signer", job{}, []string{recordFile, "list", "page"}},
		{"with --no-sign", job{description: withArtifacts, noSign: true}, []string{recordFile, "list", "page"}},
		{
			"with a signer", job{description: withMinisign},
			[]string{recordFile, recordFile + ".minisig", "list", "list.minisig", "page"},
		},
		{
			"with artifacts", job{description: withArtifacts},
			[]string{recordFile, recordFile + ".minisig", "built.bin.minisig", "list", "list.minisig", "page"},
		},
	} {
		t.Run(c.title, func(t *testing.T) {
			w := newWorkspace(t)
			c.job.formats = formats
			report := w.mustEmit(c.job)
			if got := pathsOf(report); !slices.Equal(got, c.want) {
				t.Errorf("the report lists %q, want %q", got, c.want)
			}

			files := w.files()
			for _, path := range c.want {
				if files["out/"+path] == "" {
					t.Errorf("%s was not written", path)
				}
			}

			isSigned := slices.Contains(c.want, "list.minisig")
			if says(report, "the release is unsigned") == isSigned {
				t.Errorf("the findings are %v", report.Findings)
			}
		})
	}
}

func TestADryRunNeedsNoKeyAndWritesNothing(t *testing.T) {
	w := newWorkspace(t)
	w.remove("minisign.key")
	before := w.files()

	list := writing("list", "list", "text").signed()
	report := w.mustEmit(job{formats: []fake{list}, description: withMinisign, dryRun: true})

	w.expectFiles(before)
	if !slices.Contains(pathsOf(report), "list.minisig") {
		t.Errorf("the report lists no signature: %q", pathsOf(report))
	}
}

func TestWhatIsNoBuiltFile(t *testing.T) {
	w := newWorkspace(t)
	w.put("dist/page", "an earlier output")
	w.put("dist/signer", w.files()["minisign.key"])
	theirs := writing("page", "theirs", "text")
	w.mustEmit(job{formats: []fake{theirs}, project: "other", out: "dist", description: "exclude: signer"})

	report := w.mustEmit(job{formats: []fake{{name: "page"}}, description: "sign: {minisign: {key_file: dist/signer}}"})

	if built := w.record().Built; len(built) != 1 || built[0].Name != "built.bin" {
		t.Errorf("the built files are %v, want only built.bin", built)
	}
	if !says(report, "signer: this secret of the signer lies among the built files") {
		t.Errorf("nothing warns of the key: %v", report.Findings)
	}
}
