package templates

import (
	"errors"
	htmltemplate "html/template"
	"maps"
	"path"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"text/template"
	"text/template/parse"

	"github.com/relgen/relgen/internal/budget"
	"github.com/relgen/relgen/internal/finding"
)

// Template is a user's Go template.
type Template struct {
	name, text string
	words      map[string]bool
	limits     budget.Limits
}

// Parse reads a template. It refuses an unknown field even in a branch that
// this release would not take. Errors start with name and the line.
func Parse(name, text string) (*Template, error) {
	t := &Template{name: name, text: strings.TrimPrefix(text, "\ufeff"), words: map[string]bool{}}
	t.limits = budget.Standard
	plain, err := template.New(name).Funcs(helpers(nil)).Parse(t.text)
	if err != nil {
		return nil, reword(err)
	}

	known := map[string]bool{"Hash": true}
	for _, view := range []reflect.Type{reflect.TypeFor[Release](), reflect.TypeFor[File]()} {
		for field := range view.Fields() {
			known[field.Name] = true
		}
	}

	delete(known, "Sums") // it holds only what Hash is asked for
	var errs []error
	for _, each := range slices.SortedFunc(slices.Values(plain.Templates()), func(a, b *template.Template) int {
		return strings.Compare(a.Name(), b.Name())
	}) {
		walk(each.Root, func(n parse.Node, word string, isField bool) {
			t.words[word] = true
			if isField && !known[word] {
				at, _ := each.ErrorContext(n)
				errs = append(errs, finding.BadTemplate.New("%s: unknown field .%s", at, word).
					WithHint("use one of %s", strings.Join(slices.Sorted(maps.Keys(known)), ", ")))
			}
		})
	}

	return t, errors.Join(errs...)
}

// walk visits the fields, functions and strings below n.
func walk(n parse.Node, visit func(n parse.Node, word string, isField bool)) {
	if reflect.ValueOf(n).IsNil() {
		return
	}

	var fields []string
	var below []parse.Node
	branch := func(b parse.BranchNode) { below = []parse.Node{b.Pipe, b.List, b.ElseList} }
	switch n := n.(type) {
	case *parse.ListNode:
		below = n.Nodes
	case *parse.ActionNode:
		below = []parse.Node{n.Pipe}
	case *parse.TemplateNode:
		below = []parse.Node{n.Pipe}
	case *parse.IfNode:
		branch(n.BranchNode)
	case *parse.RangeNode:
		branch(n.BranchNode)
	case *parse.WithNode:
		branch(n.BranchNode)
	case *parse.PipeNode:
		for _, command := range n.Cmds {
			below = append(below, command.Args...)
		}
	case *parse.ChainNode:
		below = []parse.Node{n.Node}
		fields = n.Field
	case *parse.FieldNode:
		fields = n.Ident
	case *parse.VariableNode:
		fields = n.Ident[1:]
	case *parse.IdentifierNode:
		visit(n, n.Ident, false)
	case *parse.StringNode:
		visit(n, n.Text, false)
	}

	for _, field := range fields {
		visit(n, field, true)
	}

	for _, child := range below {
		walk(child, visit)
	}
}

// Words lists the fields, functions and strings in the template, which tell
// what it needs of a release.
func (t *Template) Words() []string { return slices.Sorted(maps.Keys(t.words)) }

// Render runs the template, within limits on its work and output. If output
// names an HTML file, values are escaped as HTML.
func (t *Template) Render(output string, r Release, find Picker) ([]byte, error) {
	render := t.renderText
	if slices.Contains([]string{".html", ".htm"}, strings.ToLower(path.Ext(output))) {
		render = t.renderHTML
	}

	data, err := render(r, helpers(find))
	if limit := budget.Reason(err); limit != nil {
		return nil, finding.InFile(t.name, limit)
	}

	return data, reword(err)
}

func (t *Template) renderText(r Release, functions template.FuncMap) ([]byte, error) {
	plain, err := template.New(t.name).Funcs(functions).Parse(t.text)
	if err != nil {
		return nil, err
	}

	return t.limits.Run(plain, functions, r)
}

func (t *Template) renderHTML(r Release, functions template.FuncMap) ([]byte, error) {
	out := budget.Budget{Limits: t.limits}
	page, err := htmltemplate.New(t.name).Funcs(out.Funcs(functions)).Parse(t.text)
	if err != nil {
		return nil, err
	}

	for _, each := range page.Templates() {
		budget.Count(each.Tree)
	}

	err = page.Execute(&out, r)

	return out.Bytes(), err
}

var goWording = regexp.MustCompile(`^(html/)?template: ?|executing ".*?" at |error calling \w+: `)

func reword(err error) error {
	if err == nil {
		return nil
	}
	return errors.New(goWording.ReplaceAllString(err.Error(), ""))
}
