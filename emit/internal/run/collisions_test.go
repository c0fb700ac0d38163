package run_test

import "testing"

func TestOutputsThatCollideWithEachOther(t *testing.T) {
	for _, c := range []struct{ first, second, reason string }{
		{"page", "page", "first and second would both write page"},
		{"Page", "PAGE", "second and first would both write Page"},
		{"page", "page.minisig", "first and second would both write page.minisig"},
		{"page", "Page/sub/index", "first would write the file page, which second needs as a folder"},
		{"page", "Built.bin", "second would write Built.bin, and a built file is published under that name"},
	} {
		t.Run(c.second, func(t *testing.T) {
			formats := []fake{writing("first", c.first, "text").signed(), writing("second", c.second, "text")}
			newWorkspace(t).mustRefuse(job{formats: formats, description: withMinisign}, c.reason)
		})
	}
}

// A name from the description allows an output to replace the user's files, but none of these.
func TestNoOutputReplacesAnInput(t *testing.T) {
	for _, c := range []struct{ title, out, path string }{
		{"a built file", "dist", "built.bin"},
		{"an excluded build", "dist", "excluded.bin"},
		{"the description", ".", "relgen.yaml"},
		{"a key", ".", "minisign.key"},
		{"a format's input", ".", "template"},
	} {
		t.Run(c.title, func(t *testing.T) {
			w := newWorkspace(t)
			w.put("dist/excluded.bin", "binary\x00")
			w.put("template", "text")
			page := writing("page", c.path, "new")
			page.outputs[0].IsNamed = true
			page.plan.Inputs = []string{w.path("template")}

			j := job{formats: []fake{page}, out: c.out, description: withMinisign + "\nexclude: excluded.bin"}
			w.mustRefuse(j, c.path+", which is a built file or an input of this run")
		})
	}
}

func TestAnotherProjectsRecordIsNotReplaced(t *testing.T) {
	w := newWorkspace(t)
	formats := []fake{{name: "page"}}
	w.mustEmit(job{formats: formats, project: "hello-2", version: "1.0"})

	const reason = "the record would replace .relgen/hello-2-1.0.json, which belongs to hello-2"
	w.mustRefuse(job{formats: formats, project: "hello", version: "2-1.0"}, reason)
}
