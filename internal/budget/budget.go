// Package budget bounds the time and memory that a user's template may take.
//
// Start at [Limits.Run].
package budget

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"text/template"
	"text/template/parse"

	"github.com/relgen/relgen/internal/finding"
)

// Limits bound one rendering.
type Limits struct {
	Steps  int // rounds of a range and calls of a template
	Output int // in bytes; also the most text that one function may take or make
	Text   int // in bytes, that functions make on the way
}

// Standard are the limits on users' templates.
var Standard = Limits{Steps: 1_000_000, Output: 16 << 20, Text: 256 << 20}

func exceeded(format string, args ...any) error {
	return finding.OverLimit.New(format, args...).WithHint("look for a range or a recursion that does not end")
}

// Budget serves one rendering, and collects its output.
type Budget struct {
	Limits

	out   bytes.Buffer
	steps int
	text  int
}

func (b *Budget) Write(p []byte) (int, error) {
	if b.out.Len()+len(p) > b.Output {
		return 0, exceeded("the template writes over %d MiB", b.Output>>20)
	}

	return b.out.Write(p)
}

// Bytes returns what was written.
func (b *Budget) Bytes() []byte { return b.out.Bytes() }

const stepFunction = "relgenStep"

// Funcs returns the given functions and the built-in ones that make text, each
// paying for it, and the function that [Count] calls.
func (b *Budget) Funcs(own template.FuncMap) template.FuncMap {
	all := template.FuncMap{
		"print":    fmt.Sprint,
		"println":  fmt.Sprintln,
		"printf":   b.sprintf,
		"html":     template.HTMLEscaper,
		"js":       template.JSEscaper,
		"urlquery": template.URLQueryEscaper,
	}
	maps.Copy(all, own)

	for name, function := range all {
		all[name] = b.counting(reflect.ValueOf(function))
	}

	all[stepFunction] = func() (bool, error) {
		b.steps++
		if b.steps > b.Steps {
			return false, exceeded("the template takes over %d steps", b.Steps)
		}

		return false, nil
	}

	return all
}

func (l Limits) tooMuchText() error {
	return exceeded("the template makes over %d MiB of text, or over %d MiB at once", l.Text>>20, l.Output>>20)
}

// counting counts the text that a function is given and returns. Templates turn its panic into an error.
func (b *Budget) counting(function reflect.Value) any {
	call := function.Call
	if function.Type().IsVariadic() {
		call = function.CallSlice
	}

	pay := func(values []reflect.Value) []reflect.Value {
		size := textSize(values...)
		b.text += size
		if size > b.Output || b.text > b.Text {
			panic(b.tooMuchText())
		}

		return values
	}

	return reflect.MakeFunc(function.Type(), func(args []reflect.Value) []reflect.Value {
		return pay(call(pay(args)))
	}).Interface()
}

func textSize(values ...reflect.Value) (size int) {
	for _, v := range values {
		switch v.Kind() {
		case reflect.String:
			size += v.Len()
		case reflect.Interface:
			size += textSize(v.Elem())
		case reflect.Slice:
			for i := range v.Len() {
				size += textSize(v.Index(i))
			}
		}
	}

	return size
}

var wideVerb = regexp.MustCompile(`%[^a-zA-Z%]*(\d{5}|\*|\[)`)

// sprintf is [fmt.Sprintf] for templates. It refuses a format whose widths or
// repeated arguments could outgrow the limit at once.
func (l Limits) sprintf(format string, args ...any) (string, error) {
	const widest = 1_000_000 // fmt's own limit

	each := widest + textSize(reflect.ValueOf(args))
	if len(wideVerb.FindAllString(format, -1))*each+strings.Count(format, "%")*10_000 > l.Text/4 {
		return "", l.tooMuchText()
	}

	return fmt.Sprintf(format, args...), nil
}

var step = template.Must(template.New("").Funcs(new(Budget).Funcs(nil)).Parse("{{if " + stepFunction + "}}{{end}}"))

// Count makes a parsed template take a step at each round of a range and each
// call of a template. It must then be run with [Budget.Funcs].
func Count(tree *parse.Tree) {
	if tree != nil {
		countIn(tree.Root, true)
	}
}

func countIn(list *parse.ListNode, repeats bool) {
	if list == nil {
		return
	}

	for _, n := range list.Nodes {
		switch n := n.(type) {
		case *parse.IfNode:
			countIn(n.List, false)
			countIn(n.ElseList, false)
		case *parse.WithNode:
			countIn(n.List, false)
			countIn(n.ElseList, false)
		case *parse.RangeNode:
			countIn(n.List, true)
			countIn(n.ElseList, false)
		}
	}

	if repeats {
		list.Nodes = slices.Insert(list.Nodes, 0, step.Root.Nodes[0].Copy())
	}
}

// Reason returns the limit that an error of rendering is about, or nil.
func Reason(err error) *finding.Finding {
	if f, ok := errors.AsType[*finding.Finding](err); ok && f.Code == finding.OverLimit.Name {
		return f
	}

	return nil
}

// Run renders a text template, which it changes.
func (l Limits) Run(t *template.Template, own template.FuncMap, data any) ([]byte, error) {
	b := Budget{Limits: l}
	for _, each := range t.Templates() {
		Count(each.Tree)
	}

	err := t.Funcs(b.Funcs(own)).Execute(&b, data)

	return b.Bytes(), err
}
