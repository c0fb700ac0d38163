package main

import (
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"github.com/spf13/pflag"

	"github.com/relgen/relgen/cmd/relgen/internal/terminal"
	"github.com/relgen/relgen/emit"
	"github.com/relgen/relgen/internal/dev/forgetest"
	"github.com/relgen/relgen/testdata/fixture"
)

const released = "../../testdata/released"

var promise = flag.Bool("promise", false, "record today's interface as released, if it keeps the last one")

func TestReleasedAPI(t *testing.T) {
	fixture.Need(t, "apidiff")
	t.Parallel()

	// Without -trimpath, a baseline would hold the paths of the machine that wrote it.
	env := []string{"GOFLAGS=-trimpath -buildvcs=false"}
	for _, name := range []string{"build", "emit", "publish", "sign", "templates"} {
		baseline := filepath.Join(released, "api", name)
		current := "github.com/relgen/relgen/" + name

		// publish has no baseline until "make promise" has written its first.
		var breaks []byte
		if name != "publish" || exists(baseline) {
			breaks = fixture.Run(t, ".", env, "apidiff", "-incompatible", baseline, current)
		}

		if len(breaks) > 0 {
			t.Errorf("package %s breaks its released API:\n%s", name, breaks)
		} else if *promise {
			fixture.Run(t, ".", env, "apidiff", "-w", baseline, current)
		}
	}
}

func TestReleasedInterface(t *testing.T) {
	t.Parallel()
	baseline := filepath.Join(released, "interface.txt")
	current := slices.Concat(commandsAndFlags(), descriptionKeys(t), jsonMembers(t))
	slices.Sort(current)
	current = slices.Compact(current)

	for line := range strings.Lines(string(fixture.Read(t, baseline))) {
		if line = strings.TrimSpace(line); !slices.Contains(current, line) {
			t.Errorf("released, and now gone: %s", line)
		}
	}

	if *promise && !t.Failed() {
		fixture.Must(t, os.WriteFile(baseline, []byte(strings.Join(current, "\n")+"\n"), 0o644))
	}
}

func commandsAndFlags() (lines []string) {
	for _, command := range newRoot(terminal.New()).Commands() {
		lines = append(lines, "command "+command.Name())
		for _, argument := range command.ValidArgs {
			lines = append(lines, "command "+command.Name()+" "+argument)
		}

		command.Flags().VisitAll(func(f *pflag.Flag) {
			value := " VALUE"
			if f.NoOptDefVal != "" {
				value = ""
			}

			lines = append(lines, "flag "+command.Name()+" --"+f.Name+value)
			if f.Shorthand != "" {
				lines = append(lines, "flag "+command.Name()+" -"+f.Shorthand+value)
			}
		})
	}

	return lines
}

// descriptionKeys reads the schema, which comes from the same tags as the decoder.
func descriptionKeys(t *testing.T) (lines []string) {
	t.Helper()
	data, err := emit.Schema()
	fixture.Must(t, err)

	var visit func(s *jsonschema.Schema, key string)
	visit = func(s *jsonschema.Schema, key string) {
		for name, property := range s.Properties {
			inner := strings.TrimPrefix(key+"."+name, ".")
			lines = append(lines, "key "+inner)
			visit(property, inner)
		}

		for _, alternative := range slices.Concat(s.AnyOf, s.AllOf, []*jsonschema.Schema{s.Ref}) {
			if alternative != nil {
				visit(alternative, key)
			}
		}
	}
	visit(compileSchema(t, data), "")

	return lines
}

// jsonMembers runs each command that prints JSON, and reads a record, so that every list has an entry.
func jsonMembers(t *testing.T) (lines []string) {
	t.Helper()
	server := newForge(t)
	server.project.Tags = []string{"v1.2.3"}
	dir := sample(t, "https://github.com/example/hello", server.URL+"/example/hello\nhost: github")
	run := func(command, script string) {
		var value any
		fixture.Must(t, json.Unmarshal(fixture.Run(t, dir, nil, "sh", "-c", script), &value))
		lines = append(lines, members("json "+command+" ", value)...)
	}

	run("scan", "relgen scan --json")
	run("emit", "relgen emit --json --version 1.2.4")
	run("record", "relgen emit --quiet --version 1.2.3; cat dist/.relgen/hello-1.2.3.json")
	run("publish", "GITHUB_TOKEN="+forgetest.Token+" relgen publish --json --dry-run --version 1.2.3")
	run("verify", "touch dist/stray; relgen verify dist --json --minisign-key minisign.pub")
	run("verify", "rm dist/*.zip; relgen verify dist --json; test $? = 1")

	return lines
}

// members lists the path and the type of everything in a JSON value.
func members(path string, value any) (lines []string) {
	switch value := value.(type) {
	case map[string]any:
		for name, member := range value {
			lines = append(lines, members(path+"."+name, member)...)
		}
	case []any:
		lines = append(lines, path+" list")
		for _, item := range value {
			lines = append(lines, members(path+"[]", item)...)
		}
	default:
		lines = append(lines, fmt.Sprintf("%s %T", path, value))
	}

	return lines
}
