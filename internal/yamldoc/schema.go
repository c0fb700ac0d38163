package yamldoc

import (
	"encoding/json"
	"maps"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/relgen/relgen/internal/text"
)

// Schema is a JSON Schema of draft 7, the one that editors support best.
type Schema struct {
	Dialect       string             `json:"$schema,omitempty"`
	Ref           string             `json:"$ref,omitempty"`
	Title         string             `json:"title,omitempty"`
	Description   string             `json:"description,omitempty"`
	Type          types              `json:"type,omitzero"`
	Enum          []string           `json:"enum,omitempty"`
	Pattern       string             `json:"pattern,omitempty"`
	Minimum       *int               `json:"minimum,omitempty"`
	AllOf         []*Schema          `json:"allOf,omitempty"`
	AnyOf         []*Schema          `json:"anyOf,omitempty"`
	Items         *Schema            `json:"items,omitempty"`
	Required      []string           `json:"required,omitempty"`
	Properties    map[string]*Schema `json:"properties,omitempty"`
	PropertyNames *Schema            `json:"propertyNames,omitempty"`
	Others        *others            `json:"additionalProperties,omitempty"`
	Definitions   definitions        `json:"definitions,omitempty"`
}

// choice is a text type with a fixed set of values. Case and separators do
// not matter in any spelling.
type choice interface {
	Spellings() (values, others []string)
}

// definitions are the parts that a schema uses in several places, by name.
type definitions map[string]*Schema

// Describe returns the schema of what Decode accepts for the same targets.
func Describe(title string, targets ...any) *Schema {
	shared := definitions{}
	s := shared.object(fieldsOf(targets))
	s.Dialect = "http://json-schema.org/draft-07/schema#"
	s.Title = title
	s.Type = "object"
	s.Definitions = shared

	return s
}

// share keeps a schema under a name, and returns a reference to it.
func (d definitions) share(name string, s *Schema) *Schema {
	d[name] = s
	return &Schema{Ref: "#/definitions/" + name}
}

// shareKeys moves an object's keys to the definitions, so that copies of it are short.
func (d definitions) shareKeys(name string, s *Schema) *Schema {
	keys := d.share(name, &Schema{Properties: s.Properties, Others: s.Others})
	return &Schema{Type: s.Type, Required: s.Required, AllOf: []*Schema{keys}}
}

func (d definitions) object(known []field) *Schema {
	s := &Schema{Type: "object null", Properties: map[string]*Schema{}, Others: &others{}}
	for _, f := range known {
		property := d.describe(f.value.Type())
		if f.option == "names" {
			property = d.orNames(f.key, property)
		}
		property.Description = f.doc // beside a reference, validators ignore it and editors show it
		s.Properties[f.key] = property
		if f.required {
			s.Required = append(s.Required, f.key)
		}
	}

	return s
}

// orNames lets a list or a text of an object's keys stand for the object.
func (d definitions) orNames(key string, object *Schema) *Schema {
	names := slices.Sorted(maps.Keys(object.Properties))
	one := d.shareKeys(key, object)

	return &Schema{
		Type:    one.Type + " array string",
		AllOf:   one.AllOf,
		Pattern: "^(" + strings.Join(names, "|") + "|[, ])+$",
		Items:   &Schema{AnyOf: []*Schema{{Enum: names}, one}},
	}
}

func (d definitions) describe(t reflect.Type) *Schema {
	if c, ok := reflect.New(t).Interface().(choice); ok {
		values, more := c.Spellings()
		// YAML reads the architecture 386 as a number.
		spelled := &Schema{Type: "string integer null", Pattern: anySpelling(append(more, values...))}

		return d.share(t.String(), &Schema{AnyOf: []*Schema{{Enum: values}, spelled}})
	}

	switch {
	case t == treeType:
		return &Schema{}
	case t.Kind() == reflect.Pointer:
		s := d.describe(t.Elem())
		if isSection(t) && s.Type != "" {
			s.Type += " boolean"
		}
		return s
	case isText(t), t.Kind() == reflect.String:
		return d.share("text", &Schema{Type: "string number boolean null"})
	case t.Kind() == reflect.Struct:
		return d.object(fields(reflect.New(t).Elem()))
	case t.Kind() == reflect.Slice:
		return d.list(t.Elem())
	case t.Kind() == reflect.Map:
		return &Schema{
			Type:          "object null",
			PropertyNames: d.describe(t.Key()),
			Others:        &others{schema: d.describe(t.Elem())},
		}
	case t.Kind() == reflect.Bool:
		return &Schema{Type: "boolean null"}
	}

	return &Schema{Type: "integer null", Minimum: new(0)}
}

func (d definitions) list(element reflect.Type) *Schema {
	one := d.describe(element)
	if one.Properties != nil {
		one = d.shareKeys(element.String(), one)
	}

	s := &Schema{AnyOf: []*Schema{{Type: "array", Items: one}, one}}
	if indexKey(element) != "" {
		rest := &Schema{Type: one.Type, AllOf: one.AllOf}
		s.AnyOf = append(s.AnyOf, &Schema{Type: "object", Others: &others{schema: rest}})
	}

	return d.share(element.String()+".list", s)
}

// anySpelling matches what text.Fold makes equal to one of the words.
func anySpelling(words []string) string {
	var folded []string
	for _, word := range words {
		folded = append(folded, text.Fold(word))
	}

	return "^(" + anyEnding(folded, "") + ")?$"
}

// anyEnding matches the rest of some words, after a gap. To stay short, it writes a start that they share only once.
func anyEnding(endings []string, gap string) string {
	byFirstLetter := map[rune][]string{}
	for _, ending := range endings {
		if first, size := utf8.DecodeRuneInString(ending); size > 0 {
			byFirstLetter[first] = append(byFirstLetter[first], ending[size:])
		}
	}

	var choices []string
	for _, first := range slices.Sorted(maps.Keys(byFirstLetter)) {
		choices = append(choices, anyCase(first)+anyEnding(byFirstLetter[first], "["+text.Separators+"]?"))
	}

	pattern := strings.Join(choices, "|")
	if len(choices) > 1 {
		pattern = "(" + pattern + ")"
	}
	if pattern == "" {
		return ""
	}
	if mayEndHere := slices.Contains(endings, ""); mayEndHere {
		return "(" + gap + pattern + ")?"
	}

	return gap + pattern
}

func anyCase(letter rune) string {
	if upper := unicode.ToUpper(letter); upper != letter {
		return "[" + string(letter) + string(upper) + "]"
	}

	return regexp.QuoteMeta(string(letter))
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
