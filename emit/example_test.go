package emit_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/relgen/relgen/emit"
)

func Example() {
	dir, err := os.MkdirTemp("", "example")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(dir)
	description := filepath.Join(dir, "relgen.yaml")
	err = errors.Join(
		os.WriteFile(description, []byte("name: hello\ndist: .\n"), 0o666),
		os.WriteFile(filepath.Join(dir, "hello_1.2.3_amd64.deb"), []byte("a package"), 0o666))
	if err != nil {
		panic(err)
	}

	report, err := emit.Run(context.Background(), emit.Options{Description: description})
	if err != nil {
		panic(err)
	}
	for _, output := range report.Outputs {
		fmt.Println(output.Format, output.Path)
	}
	verdict, err := emit.Verify(context.Background(), emit.VerifyOptions{Dir: dir})
	if err != nil {
		panic(err)
	}
	fmt.Println("verified:", verdict.OK)
	// Output:
	// record .relgen/hello-1.2.3.json
	// checksums hello-1.2.3-SHA-256.txt
	// cmake hello-1.2.3-files-v1.json
	// verified: true
}
