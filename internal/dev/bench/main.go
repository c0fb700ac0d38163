//go:build unix

// Bench runs relgen as a whole process beside its peers,
// on data of its own. It checks that their digests agree, and prints the ratios.
//
//	bench RELGEN [STEP...]
package main

import (
	"fmt"
	"log"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
)

const mebibyte = 1 << 20

func main() {
	if len(os.Args) < 2 {
		log.Fatal("usage: bench RELGEN [STEP...]")
	}

	if err := run(os.Args[1], os.Args[2:]); err != nil {
		log.Fatal(err)
	}
}

type bench struct {
	relgen, root string

	rows  []row
	notes []string
}

// row is relgen's time for some work, beside that of its rivals.
type row struct {
	work   string
	load   load
	ours   measurement
	rivals []rival
}

type rival struct {
	name string
	measurement
}

// run takes the named steps, or all.
func run(relgen string, names []string) error {
	root, err := os.MkdirTemp("", "relgen-bench-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(root)

	b := &bench{root: root}
	if b.relgen, err = filepath.Abs(relgen); err != nil {
		return err
	}

	for _, signer := range []string{"openpgp", "minisign"} {
		if _, err := measure(root, b.relgen, "keygen", signer, "--out", signer, "--no-passphrase"); err != nil {
			return err
		}
	}

	steps := map[string]func() error{
		"hashing":    b.hashing,
		"signing":    b.signedRelease,
		"repacking":  b.repacking,
		"trees":      b.trees,
		"growth":     b.growth,
		"publishing": b.publishing,
		"memory":     b.memory,
		"commits":    b.commits,
	}
	if len(names) == 0 {
		names = slices.Sorted(maps.Keys(steps))
	}

	for _, name := range names {
		if steps[name] == nil {
			return fmt.Errorf("the steps are %q", slices.Sorted(maps.Keys(steps)))
		}
		if err := steps[name](); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}

	return b.print()
}

// add takes relgen's measurement first, and then those of the named rivals.
func (b *bench) add(work string, l load, all []measurement, names ...string) {
	r := row{work: work, load: l, ours: all[0]}
	for i, name := range names {
		r.rivals = append(r.rivals, rival{name: name, measurement: all[i+1]})
	}

	b.rows = append(b.rows, r)
}

func (b *bench) note(format string, args ...any) {
	b.notes = append(b.notes, fmt.Sprintf(format, args...))
}

func (b *bench) print() error {
	r, packedShare, err := measureRates()
	if err != nil {
		return err
	}

	const heading = "%d cores, %s; the median of %d alternating runs, with the files in the page cache\n"

	fmt.Printf(heading, runtime.GOMAXPROCS(0), runtime.Version(), runs)
	for _, each := range b.rows {
		fmt.Printf("\n%s: %.2fs and %d MiB\n", each.work, each.ours.seconds, each.ours.peak)
		if each.load.size > 0 {
			fmt.Printf("  the limit is %.2fs\n", each.load.limit(r, packedShare))
		}
		for _, other := range each.rivals {
			fmt.Printf(
				"  %.2f of the time of %s, which takes %.2fs\n",
				each.ours.seconds/other.seconds,
				other.name,
				other.seconds,
			)
		}
	}

	fmt.Printf("\n%s\n\nin memory, per core, in MiB/s:\n", strings.Join(b.notes, "\n"))
	for _, codec := range slices.Sorted(maps.Keys(r)) {
		fmt.Printf("  %-24s %6.0f\n", codec, r[codec])
	}

	return nil
}
