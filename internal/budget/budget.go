// Package budget bounds the time and memory that a user's template may take.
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

const (
	maxSteps  = 1_000_000
	maxOutput = 16 << 20
	maxText   = 256 << 20 // that functions make on the way
)

func exceeded(problem string) error {
	return finding.OverLimit.New("%s", problem).WithHint("look for a range or a recursion that does not end")
}

// Budget serves one rendering, and collects its output.
type Budget struct {
	out   bytes.Buffer
	steps int
	text  int
}

func (b *Budget) Write(p []byte) (int, error) {
	if b.out.Len()+len(p) > maxOutput {
		return 0, exceeded("the template writes over 16 MiB")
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
		"printf":   sprintf,
		"html":     template.HTMLEscaper,
		"js":       template.JSEscaper,
		"urlquery": template.URLQueryEscaper,
	}
	maps.Copy(all, own)

	for name, function := range all {
		all[name] = b.paying(reflect.ValueOf(function))
	}

	all[stepFunction] = func() (bool, error) {
		b.steps++
		if b.steps > maxSteps {
			return false, exceeded("the template takes over a million steps")
		}

		return false, nil
	}

	return all
}

var errText = exceeded("the template makes over 256 MiB of text, or over 16 MiB at once")

// paying counts the text that a function is given and returns. Templates turn its panic into an error.
func (b *Budget) paying(function reflect.Value) any {
	call := function.Call
	if function.Type().IsVariadic() {
		call = function.CallSlice
	}

	pay := func(values []reflect.Value) []reflect.Value {
		size := textSize(values...)
		b.text += size
		if size > maxOutput || b.text > maxText {
			panic(errText)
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

// sprintf refuses a format whose widths or repeated arguments could outgrow the limit at once.
func sprintf(format string, args ...any) (string, error) {
	const widest = 1_000_000 // fmt's own limit

	each := widest + textSize(reflect.ValueOf(args))
	if len(wideVerb.FindAllString(format, -1))*each+strings.Count(format, "%")*10_000 > maxText/4 {
		return "", errText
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
func Run(t *template.Template, own template.FuncMap, data any) ([]byte, error) {
	var b Budget
	for _, each := range t.Templates() {
		Count(each.Tree)
	}

	err := t.Funcs(b.Funcs(own)).Execute(&b, data)

	return b.Bytes(), err
}
