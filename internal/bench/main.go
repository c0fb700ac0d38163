//go:build unix

// Bench runs relgen as a whole process beside its peers, on data of its own,
// checks that their digests agree, and prints the ratios.
//
//	bench RELGEN
package main

import (
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"runtime"
)

const (
	mebibyte = 1 << 20

	fourAlgorithms = "[sha256, sha512, sha3-256, sha3-512]"
	rhashFour      = "rhash --printf '%{sha-256} %{sha-512} %{sha3-256} %{sha3-512}\\n' dist/*"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: bench RELGEN")
	}
	if err := run(os.Args[1]); err != nil {
		log.Fatal(err)
	}
}

type bench struct {
	relgen, root string
	// hashing is relgen's time on the rows that only hash, for the limits.
	hashing map[string]measurement
}

func run(relgen string) (err error) {
	b := &bench{hashing: map[string]measurement{}}
	b.relgen, err = filepath.Abs(relgen)
	if err != nil {
		return err
	}

	b.root, err = os.MkdirTemp("", "relgen-bench-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(b.root)

	fmt.Printf("%d cores, %s; the median of %d alternating runs, with the files in the page cache\n\n", runtime.GOMAXPROCS(0), runtime.Version(), runs)
	fmt.Printf("%-48s %9s %9s  %s\n", "work", "relgen", "peer", "ratio")
	for _, step := range []func() error{b.largeFiles, b.allFormats, b.smallFiles, b.memory, b.limits} {
		if err := step(); err != nil {
			return err
		}
	}

	return nil
}

func row(work string, ours, theirs measurement, peer string) {
	fmt.Printf("%-48s %8.2fs %8.2fs  %.2f times as fast as %s\n", work, ours.seconds, theirs.seconds, theirs.seconds/ours.seconds, peer)
}

func hashOnly(algorithms string) string {
	return "name: data\nversion: 1\nformats: {checksums: {algorithms: " + algorithms + "}}\n"
}

const (
	manyFour   = "8 files of 128 MiB, four algorithms"
	manySHA256 = "8 files of 128 MiB, SHA-256"
	oneFour    = "1 file of 1 GiB, four algorithms"
)

func (b *bench) largeFiles() error {
	for _, c := range []struct {
		work, algorithms, peer, script string
		files                          int
	}{
		{manyFour, fourAlgorithms, "rhash", rhashFour, 8},
		{manySHA256, "sha256", "openssl", "openssl dgst -sha256 dist/*", 8},
		{oneFour, fourAlgorithms, "rhash", rhashFour, 1},
	} {
		dir, err := b.project(hashOnly(c.algorithms))
		err = errors.Join(err, randomFiles(dir, c.files, 1024*mebibyte/c.files))
		if err != nil {
			return err
		}

		ours, theirs, err := b.race(dir, c.script)
		if err != nil {
			return fmt.Errorf("%s: %w", c.work, err)
		}

		b.hashing[c.work] = ours
		row(c.work, ours, theirs, c.peer)
	}
	return nil
}

func (b *bench) smallFiles() error {
	var times []measurement
	for _, files := range []int{1000, 10000} {
		dir, err := b.project("name: data\nversion: 1\nformats: checksums\n")
		err = errors.Join(err, randomFiles(dir, files, 4096))
		if err != nil {
			return err
		}

		ours, _, err := b.race(dir, "rhash --sha256 dist/*")
		if err != nil {
			return err
		}

		times = append(times, ours)
	}

	fmt.Printf("%-48s %8.3fs %8.3fs  %.2f times the time of 1,000\n", "10,000 files of 4 KiB", times[1].seconds, times[0].seconds, times[1].seconds/times[0].seconds)

	return nil
}
