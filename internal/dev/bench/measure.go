//go:build unix

package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"
)

const runs = 5

type measurement struct {
	seconds float64
	peak    int64 // resident memory, in MiB
	output  []byte
}

// project replaces the last one with a new folder for the description.
func (b *bench) project(description string) (string, error) {
	dir := filepath.Join(b.root, "project")
	return dir, errors.Join(
		os.RemoveAll(dir),
		os.MkdirAll(filepath.Join(dir, "dist"), 0o777),
		os.WriteFile(filepath.Join(dir, "relgen.yaml"), []byte(description), 0o666),
	)
}

func writeFile(path string, content io.Reader) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o777)
	if err != nil {
		return err
	}
	_, err = io.Copy(file, content)
	return cmp.Or(err, file.Close())
}

// measure starts a child with the peak memory of this process, which therefore
// holds no data.
func measure(dir, program string, args ...string) (measurement, error) {
	var stderr strings.Builder
	cmd := exec.Command(program, args...)
	cmd.Dir = dir
	cmd.Stderr = &stderr
	start := time.Now()
	output, err := cmd.Output()
	if err != nil {
		return measurement{}, fmt.Errorf("%s: %w\n%s", program, err, &stderr)
	}

	m := measurement{seconds: time.Since(start).Seconds(), output: output}
	if usage, ok := cmd.ProcessState.SysUsage().(*syscall.Rusage); ok {
		m.peak = usage.Maxrss >> 10
		if runtime.GOOS == "darwin" {
			m.peak >>= 10
		}
	}

	return m, nil
}

// contestant is one way of doing some work in a project's folder.
type contestant func(dir string) (measurement, error)

// emit writes to a new folder.
func emit(relgen, out string, flags ...string) contestant {
	return func(dir string) (measurement, error) {
		if err := os.RemoveAll(filepath.Join(dir, out)); err != nil {
			return measurement{}, err
		}

		return measure(dir, relgen, append([]string{"emit", "--out", out, "--quiet"}, flags...)...)
	}
}

func verify(relgen, out string) contestant {
	return func(dir string) (measurement, error) { return measure(dir, relgen, "verify", out, "--dist", "dist") }
}

// peer runs a script with the number of cores as $1. Each digest that it prints must be in relgen's out.
func peer(script string) contestant {
	return func(dir string) (measurement, error) {
		m, err := measure(dir, "sh", "-ec", script, "peer", strconv.Itoa(runtime.GOMAXPROCS(0)))
		if err != nil {
			return m, err
		}

		return m, agree(filepath.Join(dir, "out"), m.output)
	}
}

// script is a peer that prints no digests.
func script(text string) contestant {
	return func(dir string) (measurement, error) { return measure(dir, "sh", "-ec", text) }
}

// race runs the contestants in turn, and returns each one's median.
func race(dir string, contestants ...contestant) ([]measurement, error) {
	syscall.Sync() // writing back would slow the first runs

	all := make([][]measurement, len(contestants))
	for range runs {
		for i, run := range contestants {
			m, err := run(dir)
			if err != nil {
				return nil, err
			}

			all[i] = append(all[i], m)
		}
	}

	var medians []measurement
	for _, each := range all {
		medians = append(medians, median(each))
	}

	return medians, nil
}

// median has the highest peak of all.
func median(all []measurement) measurement {
	slices.SortFunc(all, func(a, b measurement) int { return cmp.Compare(a.seconds, b.seconds) })
	m := all[len(all)/2]
	m.peak = slices.MaxFunc(all, func(a, b measurement) int { return cmp.Compare(a.peak, b.peak) }).peak
	return m
}

var digest = regexp.MustCompile(`[0-9a-f]{64,}`)

func agree(out string, printed []byte) error {
	ours := map[string]bool{}
	err := filepath.WalkDir(out, func(path string, _ fs.DirEntry, err error) error {
		if extension := filepath.Ext(path); err != nil || (extension != ".txt" && extension != ".json") {
			return err
		}

		data, err := os.ReadFile(path)
		for _, sum := range digest.FindAll(data, -1) {
			ours[string(sum)] = true
		}

		return err
	})

	theirs := digest.FindAllString(string(printed), -1)
	if len(theirs) == 0 || slices.ContainsFunc(theirs, func(sum string) bool { return !ours[sum] }) {
		return errors.Join(err, errors.New("the digests differ"))
	}

	return err
}
