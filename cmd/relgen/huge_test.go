package main

import (
	"bytes"
	"os/exec"
	"path"
	"path/filepath"
	"strings"
	"testing"

	"github.com/relgen/relgen/testdata/fixture"
)

func TestVerifyRefusesHugeManifestsBriefly(t *testing.T) {
	t.Parallel()
	fixture.Must(t, buildPrograms())

	const line = "d41d8cd98f00b204e9800998ecf8427e  file\n"

	for name, content := range map[string]string{
		"a-1.0-files-v1.json":   `{"files": [{}` + strings.Repeat(",{}", 300_000) + `]}`,
		"SHA256SUMS":            strings.Repeat("x\n", 1<<20),
		"MD5SUMS":               strings.Repeat(line, 200_000),
		"xpm/package.json":      `{"xpack": {"bin": {"": 0` + strings.Repeat(`,"":0`, 1<<20) + `}}}`,
		"tlpkg/texlive.tlpdb":   "name a\n" + strings.Repeat("longdesc word\n", 1<<19),
		"b/tlpkg/texlive.tlpdb": strings.Repeat("\n", 2<<20),
	} {
		dir := t.TempDir()
		fixture.Write(t, filepath.Join(dir, name), []byte(content))

		cmd := exec.Command(filepath.Join(programs, "plain"), "verify", dir)
		output, _ := cmd.CombinedOutput()
		if cmd.ProcessState.ExitCode() != 1 || len(output) > 32<<10 ||
			!bytes.Contains(output, []byte(path.Base(name))) {
			t.Errorf("%s: %v, with %d bytes: %.300s", name, cmd.ProcessState, len(output), output)
		}

		if strings.HasSuffix(name, "v1.json") && !bytes.Contains(output, []byte("more failures are not shown")) {
			t.Errorf("the failures are not counted: %.300s", output)
		}
	}
}
