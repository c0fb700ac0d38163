//go:build unix

package main

import (
	"cmp"
	_ "embed"
	"errors"
	"io"
	"os"
	"path/filepath"

	"github.com/relgen/relgen/testdata/fixture"
)

//go:embed peer.sh
var peerScript string

const programSize = 24 * mebibyte

// platforms have static programs for Linux, which each serve two targets.
var platforms = []string{"linux/amd64", "linux/arm64", "darwin/arm64", "windows/amd64"}

const project = `name: tool
version: 1.0.0
date: 2026-01-01
summary: A tool
description: A tool for the benchmark.
license: MIT
repository: https://github.com/example/tool
`

const signedFormats = `
sign: {openpgp: {key_file: ../openpgp.key}, minisign: {key_file: ../minisign.key}}
formats:
  checksums:
  cmake:
  xpm:
  cargo-prebuilt:
  inqlude: {flavor: proprietary-release}
  downloads:
`

func repackLoad(programs int, plain, packed []string) load {
	return load{size: float64(programs) * programSize / mebibyte, plain: plain, packed: packed}
}

var repacking = append([]string{deflating, inflating}, fourInLanes...)

func (b *bench) signedRelease() error {
	home, remove, noHome := fixture.GnuPGHome()
	defer remove()

	dir, err := b.project(project + signedFormats)
	if err := cmp.Or(err, noHome, os.Setenv("GNUPGHOME", home), archives(dir, programSize, platforms...)); err != nil {
		return err
	}

	if _, err := measure(b.root, "gpg", "--batch", "--import", "openpgp.key"); err != nil {
		return err
	}

	all, err := race(dir, emit(b.relgen, "out"), peer(peerScript))
	if err != nil {
		return err
	}

	work := repackLoad(len(platforms), repacking, append([]string{sha256Rate}, fourInLanes...))
	b.add("a signed release with six formats", work, all, "a shell script")

	return nil
}

func (b *bench) repacking() error {
	dir, err := b.project(project + "formats: [cargo-prebuilt, texlive]\n")
	three := []byte(project + "formats: [cargo-prebuilt, npm, pypi]\n")
	err = cmp.Or(err, archives(dir, programSize, platforms...), texTree(dir))
	if err := cmp.Or(err, os.WriteFile(filepath.Join(dir, "three.yaml"), three, 0o666)); err != nil {
		return err
	}

	const cargo, texlive = "--only=cargo-prebuilt", "--only=texlive"

	all, err := race(dir,
		emit(b.relgen, "cargo", cargo),
		emit(b.relgen, "three", "--config=three.yaml"),
		verify(b.relgen, "cargo"),
		emit(b.relgen, "tex", texlive))
	if err != nil {
		return err
	}

	count := len(platforms)
	b.add("cargo-prebuilt", repackLoad(count, repacking, fourInLanes), all)
	b.add("cargo-prebuilt, npm and pypi", repackLoad(count, append([]string{sha256Rate}, repacking...), fourInLanes), all[1:])
	b.add("verify of cargo-prebuilt's index", repackLoad(count, nil, append([]string{sha256Rate}, fourInLanes...)), all[2:])

	// TeX Live takes no program for only one of macOS's architectures.
	b.add("texlive", repackLoad(count-1, []string{inflating, packingLZMA}, nil), all[3:])

	return nil
}

const furtherFormats = `  texlive:
  install-script:
  homebrew:
  scoop:
  winget: {id: Example.Tool}
  npm:
  pypi:
`

func (b *bench) memory() error {
	const size = 1024 * mebibyte

	code, noCode := newMachineCode()
	dir, err := b.project(project + signedFormats + furtherFormats)
	if err := cmp.Or(err, noCode); err != nil {
		return err
	}

	err = errors.Join(
		archive(dir, "tool-1.0.0-linux-amd64.tar.gz", "linux/amd64", io.LimitReader(code, size)),
		archive(dir, "tool-1.0.0-windows-amd64.zip", "windows/amd64", io.LimitReader(code, programSize)),
		texTree(dir),
	)
	if err != nil {
		return err
	}

	emitted, err := emit(b.relgen, "out")(dir)
	if err != nil {
		return err
	}

	verified, err := verify(b.relgen, "out")(dir)
	b.note("with a 1 GiB program and thirteen formats, emit takes %d MiB and %.0fs, and verify %d MiB and %.0fs",
		emitted.peak, emitted.seconds, verified.peak, verified.seconds)

	return err
}
