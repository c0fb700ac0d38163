package publish_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit"
	"github.com/relgen/relgen/internal/dev/forgetest"
	"github.com/relgen/relgen/publish"
)

func Example() {
	description, cleanUp := newProject()
	defer cleanUp()

	ctx := context.Background()
	if _, err := emit.Run(ctx, emit.Options{Description: description}); err != nil {
		panic(err)
	}

	report, err := publish.Run(ctx, publish.Options{Description: description})
	for _, step := range report.Steps {
		fmt.Println(step.Destination, step.Action, step.Item)
	}
	for _, f := range build.Findings(err) {
		fmt.Println(f.Message, "- worth another run:", f.Code == build.CodeUnavailable)
	}
	// Output:
	// release sent hello-1.2.3.txt
	// release sent hello-1.2.3-SHA-256.txt
	// release sent hello-1.2.3.json
	// release sent v1.2.3
}

// newProject returns the description of a project with one built file. A mock stands in for its host.
func newProject() (description string, cleanUp func()) {
	dir, err := os.MkdirTemp("", "example")
	if err != nil {
		panic(err)
	}

	server := forgetest.New(dir)
	server.Project("example/hello").Tags = []string{"v1.2.3"}

	const text = `
name: hello
version: 1.2.3
repository: %s/example/hello
host: github
formats: checksums
publish:
  release: {token_env: EXAMPLE_TOKEN}
`
	description = filepath.Join(dir, "relgen.yaml")
	err = errors.Join(
		os.Setenv("EXAMPLE_TOKEN", forgetest.Token),
		os.WriteFile(description, fmt.Appendf(nil, text, server.URL), 0o666),
		os.Mkdir(filepath.Join(dir, "dist"), 0o777),
		os.WriteFile(filepath.Join(dir, "dist", "hello-1.2.3.txt"), []byte("Hello"), 0o666))
	if err != nil {
		panic(err)
	}

	return description, func() {
		server.Close()
		os.RemoveAll(dir)
	}
}
