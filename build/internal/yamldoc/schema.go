package yamldoc

import (
	"encoding/json"
	"reflect"
	"regexp"
	"strings"

	"github.com/relgen/relgen/internal/spelling"
)

// Schema is a JSON Schema of draft 7, the one that editors support best.
type Schema struct {
	Dialect       string             `json:"$schema,omitempty"`
	Title         string             `json:"title,omitempty"`
	Description   string             `json:"description,omitempty"`
	Type          types              `json:"type,omitzero"`
	Enum          []string           `json:"enum,omitempty"`
	Pattern       string             `json:"pattern,omitempty"`
	Minimum       *int               `json:"minimum,omitempty"`
	AnyOf         []*Schema          `json:"anyOf,omitempty"`
	Items         *Schema            `json:"items,omitempty"`
	Required      []string           `json:"required,omitempty"`
	Properties    map[string]*Schema `json:"properties,omitempty"`
	PropertyNames *Schema            `json:"propertyNames,omitempty"`
	Others        *others            `json:"additionalProperties,omitempty"`
}

// choice is a text type with a fixed set of values. Case and separators do
// not matter in any spelling.
type choice interface {
	Spellings() (values, others []string)
}

// Describe returns the schema of what Decode accepts for the same targets.
func Describe(title string, targets ...any) *Schema {
	var all []field
	for _, target := range targets {
		all = append(all, fields(reflect.ValueOf(target).Elem())...)
	}
	s := object(all)
	s.Dialect, s.Title, s.Type = "http://json-schema.org/draft-07/schema#", title, "object"
	return s
}

func object(known []field) *Schema {
	s := &Schema{Type: "object null", Properties: map[string]*Schema{}, Others: &others{}}
	for _, f := range known {
		property := describe(f.value.Type())
		if f.option == "names" {
			var names []string
			for _, inner := range fields(reflect.New(indirect(f.value.Type())).Elem()) {
				names = append(names, inner.key)
			}
			one := *property
			property.Type += " array string"
			property.Pattern = "^(" + strings.Join(names, "|") + "|[, ])+$"
			property.Items = &Schema{AnyOf: []*Schema{{Enum: names}, &one}}
		}
		if f.required {
			s.Required = append(s.Required, f.key)
		}
		property.Description = f.doc
		s.Properties[f.key] = property
	}
	return s
}

func indirect(t reflect.Type) reflect.Type {
	if t.Kind() == reflect.Pointer {
		return t.Elem()
	}
	return t
}

func describe(t reflect.Type) *Schema {
	if c, ok := reflect.New(t).Interface().(choice); ok {
		values, more := c.Spellings()
		// YAML reads the architecture 386 as a number.
		return &Schema{AnyOf: []*Schema{{Enum: values}, {Type: "string integer null", Pattern: anySpelling(append(more, values...))}}}
	}
	switch {
	case t == treeType:
		return &Schema{}
	case t.Kind() == reflect.Pointer:
		s := describe(t.Elem())
		if isSection(t) && s.Type != "" {
			s.Type += " boolean"
		}
		return s
	case isText(t), t.Kind() == reflect.String:
		return &Schema{Type: "string number boolean null"}
	case t.Kind() == reflect.Struct:
		return object(fields(reflect.New(t).Elem()))
	case t.Kind() == reflect.Slice:
		return describeList(t.Elem())
	case t.Kind() == reflect.Map:
		return &Schema{Type: "object null", PropertyNames: describe(t.Key()), Others: &others{describe(t.Elem())}}
	case t.Kind() == reflect.Bool:
		return &Schema{Type: "boolean null"}
	}
	return &Schema{Type: "integer null", Minimum: new(0)}
}

func describeList(element reflect.Type) *Schema {
	s := &Schema{AnyOf: []*Schema{{Type: "array", Items: describe(element)}, describe(element)}}
	if indexKey(element) != "" {
		rest := describe(element)
		rest.Required = nil
		s.AnyOf = append(s.AnyOf, &Schema{Type: "object", Others: &others{rest}})
	}
	return s
}

// anySpelling matches what spelling.Fold makes equal to one of the words.
func anySpelling(words []string) string {
	var choices []string
	for _, word := range words {
		var letters []string
		for _, r := range spelling.Fold(word) {
			letter := regexp.QuoteMeta(string(r))
			if upper := strings.ToUpper(letter); upper != letter {
				letter = "[" + letter + upper + "]"
			}
			letters = append(letters, letter)
		}
		choices = append(choices, strings.Join(letters, "["+spelling.Separators+"]?"))
	}
	return "^(" + strings.Join(choices, "|") + ")?$"
}

// types are JSON type names, separated by spaces.
type types string

func (t types) MarshalJSON() ([]byte, error) {
	if names := strings.Fields(string(t)); len(names) > 1 {
		return json.Marshal(names)
	}
	return json.Marshal(string(t))
}

// others is the schema of further keys; without one there may be none.
type others struct{ schema *Schema }

func (o others) MarshalJSON() ([]byte, error) {
	if o.schema == nil {
		return []byte("false"), nil
	}
	return json.Marshal(o.schema)
}
