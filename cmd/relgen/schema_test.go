package main

import (
	"bytes"
	"errors"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit"
	"github.com/relgen/relgen/templates"
	"github.com/relgen/relgen/testdata/fixture"
)

func compileSchema(t *testing.T, data []byte) *jsonschema.Schema {
	t.Helper()
	document, err := jsonschema.UnmarshalJSON(bytes.NewReader(data))
	compiler := jsonschema.NewCompiler()
	fixture.Must(t, errors.Join(err, compiler.AddResource("schema.json", document)))
	schema, err := compiler.Compile("schema.json")
	fixture.Must(t, err)
	return schema
}

func validate(schema *jsonschema.Schema, data []byte) error {
	value, err := jsonschema.UnmarshalJSON(bytes.NewReader(data))
	if err != nil {
		return err
	}
	return schema.Validate(value)
}

func TestInqludeSchemas(t *testing.T) {
	t.Parallel()
	for flavor, file := range map[string]string{"release": "hello.2026-12-21", "proprietary-release": "hello.2026-12-21", "generic": "hello"} {
		schema := compileSchema(t, fixture.Data(t, "inqlude-schema/"+flavor+"-manifest-v1"))
		out := emitTo(t, sample(t, "topics: [Text]", "flavor: "+flavor), "out", emit.Options{Only: []string{"inqlude"}})
		if err := validate(schema, fixture.Read(t, filepath.Join(out, "inqlude/hello", file+".manifest"))); err != nil {
			t.Errorf("%s: %v", flavor, err)
		}
	}
}

// asJSON reads YAML with Ruby's parser, which like an editor's makes numbers of
// what looks like one.
func asJSON(t *testing.T, text string) []byte {
	t.Helper()
	return fixture.Run(
		t,
		".",
		nil,
		"ruby",
		"-ryaml",
		"-rjson",
		"-rdate",
		"-e",
		"puts JSON.generate(YAML.safe_load(ARGV[0], permitted_classes: [Date], aliases: true))",
		text,
	)
}

// Examples of descriptions are marked yaml, and those for other programs yml.
var example = regexp.MustCompile("(?s)```yaml\n(.*?)```")

func TestExamplesFitSchemaAndReader(t *testing.T) {
	t.Parallel()
	fixture.Need(t, "ruby")
	data, err := emit.Schema()
	fixture.Must(t, err)
	schema := compileSchema(t, data)

	project := templates.Project{Name: "hello", Formats: emit.Formats(), Versionless: true, OpenPGPKey: "a", MinisignKey: "b"}
	bareStarter, err := templates.Starter(project)
	fixture.Must(t, err)
	project.Catalog = emit.Catalog()
	starter, err := templates.Starter(project)
	fixture.Must(t, err)
	examples := []string{
		string(bareStarter),
		string(starter),
		string(fixture.Read(t, descriptionFile)),
		string(fixture.Read(t, "../../testdata/hello/relgen.yaml")),
	}
	for name, page := range readTree(t, "../../docs") {
		for _, m := range example.FindAllSubmatch(page, -1) {
			examples = append(examples, "# "+name+"\n"+string(m[1]))
		}
	}
	for _, m := range example.FindAllSubmatch(fixture.Read(t, "../../README.md"), -1) {
		examples = append(examples, string(m[1]))
	}
	for _, text := range examples {
		if !strings.Contains("\n"+text, "\nname:") {
			text += "name: hello\n"
		}
		if err := validate(schema, asJSON(t, text)); err != nil {
			t.Errorf("%s\n%v", text, err)
		}
		file := fixture.Write(t, filepath.Join(t.TempDir(), descriptionFile), []byte(text))
		_, err := emit.Scan(t.Context(), build.Options{Description: file, Dist: t.TempDir()}, true, nil)
		if err != nil {
			t.Errorf("%s\n%v", text, err)
		}
	}
	for wrong, reason := range map[string]string{
		"version: 1":          "missing property 'name'",
		"name: a\nformat: {}": "additional properties 'format' not allowed",
		"name: a\nformats: {checksums: {algorithms: [crc32]}}": "'crc32' does not match",
		"name: a\nformats: [rpm]":                              "/formats/0",
	} {
		fixture.MustFail(t, validate(schema, asJSON(t, wrong)), reason)
	}
}

func TestSchemaIsSmall(t *testing.T) {
	t.Parallel()
	data, err := emit.Schema()
	fixture.Must(t, err)

	if len(data) >= 60_000 {
		t.Errorf("the schema has %d bytes; share what it repeats", len(data))
	}
}
