package run_test

import (
	"crypto/sha256"
	"fmt"
	"testing"

	"github.com/relgen/relgen/emit/internal/format"
)

// history is what has happened in a workspace before the run under test.
type history func(workspace)

func userPut(path, content string) history {
	return func(w workspace) { w.put("out/"+path, content) }
}

// emitted is a run of the project's version 0.9.
func emitted(project, path, content string) history {
	return func(w workspace) {
		w.mustEmit(job{formats: []fake{writing("page", path, content)}, project: project, version: "0.9"})
	}
}

// nothing leaves the workspace as it is.
func nothing(workspace) {}

func inTurn(steps ...history) history {
	return func(w workspace) {
		for _, step := range steps {
			step(w)
		}
	}
}

func TestWhichFileMayBeReplaced(t *testing.T) {
	const notOwn = "page would replace out/page, which relgen did not write for hello\nhint: move it away, or set \"name\""
	const claimed = "page would replace out/page, which belongs to other\nhint: set \"name\" under formats.page"
	plain := format.Output{}
	named := format.Output{IsNamed: true}
	shared := format.Output{IsShared: true}

	for _, c := range []struct {
		title   string
		before  history
		output  format.Output
		refusal string // empty if the file is replaced
	}{
		{"the user's", userPut("page", "mine"), plain, notOwn},
		{"the user's, which is empty", userPut("page", ""), plain, ""},
		{"the user's, with the same content", userPut("page", "new"), plain, ""},
		{"the user's, which the description names", userPut("page", "mine"), named, ""},
		{"the user's, at a shared path", userPut("page", "mine"), shared, notOwn},
		{"the user's, over an output", inTurn(emitted("hello", "page", "old"), userPut("page", "mine")), plain, notOwn},
		{"this project's by its record", emitted("hello", "page", "old"), plain, ""},
		{"this project's by its content", userPut("page", "made for hello"), plain, ""},
		{"another project's by its content", userPut("page", "made for other"), plain, notOwn},
		{"another project's by its record", emitted("other", "page", "old"), plain, claimed},
		{"another project's, which the description names", emitted("other", "page", "old"), named, claimed},
		{"another project's, which looks like this one's", emitted("other", "page", "made for hello"), plain, claimed},
		{"another project's, with the same content", emitted("other", "page", "new"), plain, ""},
		{"shared with another project", emitted("other", "page", "made for hello"), shared, ""},
	} {
		t.Run(c.title, func(t *testing.T) {
			w := newWorkspace(t)
			c.before(w)
			c.output.Path = "page"
			c.output.Data = []byte("new")
			page := fake{name: "page", plan: format.Plan{NameKey: "name"}, outputs: []format.Output{c.output}}

			if c.refusal != "" {
				w.mustRefuse(job{formats: []fake{page}, dryRun: true}, c.refusal)
				w.mustRefuse(jobOf(page), c.refusal)

				return
			}

			w.mustEmit(jobOf(page))
			w.expect("out/page", "new")
		})
	}
}

func TestWhichOlderFileIsRemoved(t *testing.T) {
	const old = "pool/old.pkg"
	ownRun := emitted("hello", old, "old")
	othersRun := emitted("other", old, "old")

	for _, c := range []struct {
		title  string
		before history
		want   string
	}{
		{"this project's by its record", ownRun, gone},
		{"this project's by its content", userPut(old, "made for hello"), gone},
		{"the user's", userPut(old, "mine"), "mine"},
		{"the user's, in place of an output", inTurn(ownRun, userPut(old, "mine")), "mine"},
		{"another project's", othersRun, "old"},
		{"another project's, which looks like this one's", emitted("other", old, "made for hello"), "made for hello"},
		{"one that both projects have recorded", inTurn(ownRun, othersRun), "old"},
	} {
		t.Run(c.title, func(t *testing.T) {
			w := newWorkspace(t)
			c.before(w)
			w.put("out/pool/unmatched.txt", "made for hello")
			pool := writing("pool", "pool/new.pkg", "new")
			pool.exclusive = []string{"pool/*.pkg"}

			w.mustEmit(jobOf(pool))
			report := w.mustEmit(jobOf(pool)) // it now finds its own output in the pool too

			w.expect("out/"+old, c.want)
			w.expect("out/pool/new.pkg", "new")
			w.expect("out/pool/unmatched.txt", "made for hello")
			if stays := c.want != gone; says(report, old+" stays") != stays {
				t.Errorf("the findings are %v", report.Findings)
			}
		})
	}
}

// forgeRecord writes a record of hello 0.1 that claims a file below dist as an output.
func forgeRecord(w workspace, path, content string) {
	const form = `{"format_version": 1, "name": "hello", "version": "0.1",
		"outputs": [{"path": %q, "sha256": "%x", "format": "pool"}]}`

	w.put("dist/.relgen/hello-0.1.json", fmt.Sprintf(form, path, sha256.Sum256([]byte(content))))
}

func TestARecordCannotHaveAnInputRemoved(t *testing.T) {
	for path, content := range map[string]string{"built.bin": "built", "pool/template": "text"} {
		t.Run(path, func(t *testing.T) {
			w := newWorkspace(t)
			w.put("dist/pool/template", "text")
			forgeRecord(w, path, content)
			pool := fake{name: "pool", exclusive: []string{"*.bin", "pool/*"}}
			pool.plan.Inputs = []string{w.path("dist/pool/template")}

			w.mustEmit(job{formats: []fake{pool}, out: "dist"})

			w.expect("dist/"+path, content)
		})
	}
}

func TestAFormatCannotHaveABuiltFileRemoved(t *testing.T) {
	w := newWorkspace(t)
	w.mustEmit(job{formats: []fake{{name: "pool", obsolete: []string{"built.bin"}}}, out: "dist"})
	w.expect("dist/built.bin", "built")
}

func TestSomeonesSignatureIsNotReplaced(t *testing.T) {
	const othersSignature = "-----BEGIN PGP SIGNATURE-----\n"
	const withArtifacts = "sign: {openpgp: {key_file: openpgp.key}, artifacts: true}"
	list := writing("list", "list", "text").signed()
	list.outputs[0].ClearSigned = "InList"

	for _, c := range []struct{ path, content, description string }{
		{"out/list.asc", othersSignature, withOpenPGP},
		{"out/built.bin.asc", othersSignature, withArtifacts},
		{"out/list.minisig", "my notes", withMinisign},
		{"out/InList", "my notes", withOpenPGP},
	} {
		t.Run(c.path, func(t *testing.T) {
			w := newWorkspace(t)
			w.put(c.path, c.content)
			w.mustRefuse(job{formats: []fake{list}, description: c.description}, "a signature would replace "+c.path)
		})
	}
}

func TestOwnSignaturesGoWithTheirFile(t *testing.T) {
	changed := writing("list", "list", "new").signed()
	removed := fake{name: "list", obsolete: []string{"list"}}

	for _, c := range []struct {
		title  string
		before history
		next   fake
	}{
		{"a changed file", nothing, changed},
		{"a changed file without a record", func(w workspace) { w.remove("out/.relgen") }, changed},
		{"a removed file", nothing, removed},
	} {
		t.Run(c.title, func(t *testing.T) {
			w := newWorkspace(t)
			w.mustEmit(job{formats: []fake{writing("list", "list", "made for hello").signed()}, description: withBoth})
			w.put("out/list.sshsig", "my notes")
			c.before(w)

			w.mustEmit(jobOf(c.next))

			w.expect("out/list.asc", gone)
			w.expect("out/list.minisig", gone)
			w.expect("out/list.sshsig", "my notes")
		})
	}
}
