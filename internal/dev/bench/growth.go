//go:build unix

package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/relgen/relgen/testdata/fixture"
)

// growth times a release at two sizes, one ten times the other.
func (b *bench) growth() error {
	for _, c := range []struct {
		things, formats string
		few             int
		fill            func(dir string, count int) error
	}{
		{things: "archives", formats: "checksums, cmake, downloads", few: 200, fill: manyArchives},
		{things: "commands", formats: "homebrew, install-script", few: 200, fill: manyCommands},
		{things: "commands", formats: "homebrew, install-script, npm, pypi, xpm, cargo-prebuilt", few: 1000, fill: manyCommands},
		{things: "debs", formats: "apt", few: 100, fill: manyDebs},
	} {
		var seconds []float64
		for _, count := range []int{c.few, 10 * c.few} {
			dir, err := b.project(project + "formats: [" + c.formats + "]\n")
			if err := cmp.Or(err, c.fill(dir, count)); err != nil {
				return err
			}

			all, err := race(dir, emit(b.relgen, "out"))
			if err != nil {
				return err
			}
			seconds = append(seconds, all[0].seconds)
		}

		b.note("%d %s with %s take %.2fs, %.1f times as long as %d",
			10*c.few, c.things, c.formats, seconds[1], seconds[1]/seconds[0], c.few)
	}

	return nil
}

func manyArchives(dir string, count int) error {
	const size = 64 << 10

	code, err := newMachineCode()
	for i := 0; i < count && err == nil; i++ {
		err = archive(dir, fmt.Sprintf("tool-part%d-1.0.0-linux-amd64.tar.gz", i), platforms[0], io.LimitReader(code, size))
	}

	return err
}

// manyCommands makes two archives, each with a program and many scripts in bin.
func manyCommands(dir string, count int) error {
	var scripts []string
	for i := range count {
		scripts = append(scripts, fmt.Sprintf("bin/command%d=script", i))
	}

	var errs []error
	for _, platform := range []string{"linux/amd64", "darwin/arm64"} {
		file := filepath.Join(dir, "dist", "tool-1.0.0-"+strings.Replace(platform, "/", "-", 1)+".tar.gz")
		errs = append(errs, fixture.Archive(file, append(scripts, "bin/tool="+platform)...))
	}

	return errors.Join(errs...)
}

func manyDebs(dir string, count int) (err error) {
	for i := 0; i < count && err == nil; i++ {
		deb := fixture.Deb(fmt.Sprintf("Package: tool%d\nVersion: 1.0.0\nArchitecture: amd64\n", i))
		err = os.WriteFile(filepath.Join(dir, "dist", fmt.Sprintf("tool%d_1.0.0_amd64.deb", i)), deb, 0o666)
	}

	return err
}
