//go:build unix

package main

import (
	"bytes"
	_ "embed"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/relgen/relgen/internal/pack"
	"github.com/relgen/relgen/testdata/fixture"
)

//go:embed peer.sh
var peerScript string

const release = `name: tool
version: 1.0.0
summary: A tool
description: A tool for the benchmark.
license: MIT
repository: https://github.com/example/tool
sign: {openpgp: {key_file: ../openpgp.key}, minisign: {key_file: ../minisign.key}}
formats:
  checksums:
  cmake:
  xpm:
  cargo-prebuilt:
  inqlude: {flavor: proprietary-release}
  downloads:
`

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
func archive(dir, platform string, body io.Reader) error {
	parts := strings.Split(platform, "/")
	stage := filepath.Join(dir, "stage")
	name := "tool"
	if parts[0] == "windows" {
		name += ".exe"
	}
	defer os.RemoveAll(stage)

	return errors.Join(
		os.Mkdir(stage, 0o777),
		writeFile(filepath.Join(stage, name), io.MultiReader(bytes.NewReader(fixture.Program(platform)), body)),
		pack.Folder(filepath.Join(dir, "dist", "tool-1.0.0-"+parts[0]+"-"+parts[1]+".tar.gz"), stage, "tool-1.0.0"))
}

func (b *bench) allFormats() error {
	code, err := newMachineCode()
	if err != nil {
		return err
	}

	dir, err := b.project(release)
	for _, platform := range strings.Fields("linux/amd64/glibc linux/arm64/glibc linux/riscv64/glibc linux/s390x/glibc darwin/amd64 darwin/arm64 windows/amd64 freebsd/amd64") {
		err = errors.Join(err, archive(dir, platform, io.LimitReader(code, 40*mebibyte)))
	}

	home, remove, noHome := fixture.GnuPGHome()
	defer remove()

	err = errors.Join(err, noHome, os.Setenv("GNUPGHOME", home))
	if err != nil {
		return err
	}

	const keys = `for signer in openpgp minisign; do "$0" keygen $signer --out $signer --no-passphrase; done; gpg --batch --import openpgp.key`

	if _, err := measure(b.root, "sh", "-ec", keys, b.relgen); err != nil {
		return err
	}

	ours, theirs, err := b.race(dir, peerScript)
	if err == nil {
		row("8 tar.gz of 40 MiB programs, all formats, signed", ours, theirs, "a shell script")
	}

	return err
}

func (b *bench) memory() error {
	var hashing int64
	for _, m := range b.hashing {
		hashing = max(hashing, m.peak)
	}
	fmt.Printf("\npeak memory, hashing only: %d MiB\n", hashing)

	code, err := newMachineCode()
	zeros, noZeros := os.Open("/dev/zero")
	err = errors.Join(err, noZeros)
	if err != nil {
		return err
	}
	defer zeros.Close()
	// With more code, cargo-prebuilt would stop at its client's 50 MiB.
	dir, err := b.project(release + "  texlive:\n")
	err = errors.Join(err, archive(dir, "linux/amd64/glibc", io.LimitReader(io.MultiReader(io.LimitReader(code, 40*mebibyte), zeros), 1024*mebibyte)),
		os.MkdirAll(filepath.Join(dir, "tree/tex"), 0o777), writeFile(filepath.Join(dir, "tree/tex/tool.sty"), strings.NewReader("%\n")),
		pack.Folder(filepath.Join(dir, "dist/tool.tds.zip"), filepath.Join(dir, "tree"), ""))
	if err != nil {
		return err
	}
	m, err := b.emit(dir)
	fmt.Printf("peak memory, all formats, a 1 GiB program in an archive: %d MiB, in %.1fs\n", m.peak, m.seconds)
	return err
}
