//go:build unix

package main

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"

	"github.com/relgen/relgen/internal/dev/pack"
	"github.com/relgen/relgen/testdata/fixture"
)

// machineCode repeats the Go toolchain's programs without end.
type machineCode struct {
	paths []string
	file  *os.File
}

func newMachineCode() (*machineCode, error) {
	tools, err := measure(".", "go", "env", "GOTOOLDIR")
	paths, _ := filepath.Glob(filepath.Join(strings.TrimSpace(string(tools.output)), "*")) // checked below
	if len(paths) == 0 {
		return nil, errors.Join(errors.New("the Go toolchain's programs were not found"), err)
	}
	return &machineCode{paths: paths}, nil
}

func (m *machineCode) Read(p []byte) (n int, err error) {
	if m.file == nil {
		m.file, err = os.Open(m.paths[0])
		if err != nil {
			return 0, err
		}
		m.paths = append(m.paths[1:], m.paths[0])
	}

	n, err = m.file.Read(p)
	if errors.Is(err, io.EOF) {
		err = m.file.Close()
		m.file = nil
	}

	return n, err
}

// archive packs a program: the header of one for the platform, and then body.
func archive(dir, name, platform string, body io.Reader) error {
	parts := strings.Split(platform, "/")
	stage := filepath.Join(dir, "stage")
	defer os.RemoveAll(stage)

	program := "tool"
	if parts[0] == "windows" {
		program += ".exe"
	}

	return errors.Join(
		os.Mkdir(stage, 0o777),
		writeFile(filepath.Join(stage, program), io.MultiReader(bytes.NewReader(fixture.Program(platform)), body)),
		pack.Folder(filepath.Join(dir, "dist", name), stage, "tool-1.0.0"),
	)
}

// archives packs a part of the machine code for each platform.
func archives(dir string, size int64, platforms ...string) error {
	code, err := newMachineCode()
	if err != nil {
		return err
	}

	for _, platform := range platforms {
		parts := strings.Split(platform, "/")
		name := "tool-1.0.0-" + parts[0] + "-" + parts[1] + ".tar.gz"
		err = cmp.Or(err, archive(dir, name, platform, io.LimitReader(code, size)))
	}

	return err
}

func texTree(dir string) error {
	return errors.Join(
		os.MkdirAll(filepath.Join(dir, "tree/tex"), 0o777),
		writeFile(filepath.Join(dir, "tree/tex/tool.sty"), strings.NewReader("%\n")),
		pack.Folder(filepath.Join(dir, "dist/tool.tds.zip"), filepath.Join(dir, "tree"), ""),
	)
}

func randomFiles(dir string, count, size int) (err error) {
	random := bufio.NewReader(rand.NewChaCha8([32]byte{}))
	for i := 0; i < count && err == nil; i++ {
		file := filepath.Join(dir, "dist", fmt.Sprintf("data-part%d.img", i))
		err = writeFile(file, io.LimitReader(random, int64(size)))
	}

	return err
}
