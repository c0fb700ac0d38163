//go:build unix

package main

import (
	"cmp"
	_ "embed"
	"errors"
	"fmt"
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

var (
	checking  = append([]string{inflating}, fourInLanes...)
	repacking = append([]string{deflating}, checking...)
)

func (b *bench) signedRelease() error {
	home, remove, noHome := fixture.GnuPGHome()
	defer remove()

	dir, err := b.project(project + signedFormats)
	if err := cmp.Or(err, noHome, os.Setenv("GNUPGHOME", home), archives(dir, programSize, platforms...)); err != nil {
		return err
	}

	const keys = `for signer in openpgp minisign; do "$0" keygen $signer --out $signer --no-passphrase; done
		gpg --batch --import openpgp.key`
	if _, err := measure(b.root, "sh", "-ec", keys, b.relgen); err != nil {
		return err
	}

	all, err := race(dir, emit(b.relgen, "out"), peer(peerScript), emit(b.baseline, "old"))
	if err != nil {
		return err
	}

	work := repackLoad(len(platforms), repacking, append([]string{sha256Rate}, fourInLanes...))
	b.add("a signed release with six formats", work, all, "a shell script", "the baseline")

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
		emit(b.relgen, "cargo", cargo), emit(b.baseline, "old-cargo", cargo),
		verify(b.relgen, "cargo"), verify(b.baseline, "old-cargo"),
		emit(b.relgen, "tex", texlive), emit(b.baseline, "old-tex", texlive),
		emit(b.relgen, "three", "--config=three.yaml"))
	if err != nil {
		return err
	}

	count := len(platforms)
	withWheels := repackLoad(count, append([]string{sha256Rate}, repacking...), fourInLanes)

	b.add("cargo-prebuilt", repackLoad(count, repacking, fourInLanes), all, "the baseline")
	b.add("cargo-prebuilt, npm and pypi", withWheels, []measurement{all[6], all[1]}, "the baseline with only the first")
	b.add("verify of cargo-prebuilt's index", repackLoad(count, checking, fourInLanes), all[2:], "the baseline")

	// TeX Live takes no program for only one of macOS's architectures.
	b.add("texlive", repackLoad(count-1, []string{inflating, packingLZMA}, nil), all[4:], "the baseline")

	for _, out := range []string{"cargo", "tex"} {
		now, unread := folderSize(filepath.Join(dir, out))
		before, err := folderSize(filepath.Join(dir, "old-"+out))
		if err := cmp.Or(unread, err); err != nil {
			return err
		}

		b.note("the outputs in %s have %.1f%% of the baseline's size", out, 100*float64(now)/float64(before))
	}

	return nil
}

func (b *bench) scaling() error {
	const few, size = 200, 64 << 10

	var seconds []float64
	for _, count := range []int{few, 10 * few} {
		code, noCode := newMachineCode()
		dir, err := b.project(project + "formats: [checksums, cmake, downloads]\n")
		err = cmp.Or(err, noCode)

		for i := 0; i < count && err == nil; i++ {
			name := fmt.Sprintf("tool-part%d-1.0.0-linux-amd64.tar.gz", i)
			err = archive(dir, name, platforms[0], io.LimitReader(code, size))
		}

		all, failed := race(dir, emit(b.relgen, "out"))
		if err := cmp.Or(err, failed); err != nil {
			return err
		}

		seconds = append(seconds, all[0].seconds)
	}

	b.note("%d archives take %.2fs, %.1f times as long as %d", 10*few, seconds[1], seconds[1]/seconds[0], few)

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
	b.note("with a 1 GiB program and all formats, emit takes %d MiB and %.0fs, and verify %d MiB and %.0fs",
		emitted.peak, emitted.seconds, verified.peak, verified.seconds)

	return err
}
