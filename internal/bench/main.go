//go:build unix

// Bench runs relgen as a whole process beside its peers and beside an earlier
// relgen, on data of its own. It checks that their digests agree, and prints the ratios.
//
//	bench RELGEN BASELINE
package main

import (
	"errors"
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
	if len(os.Args) != 3 {
		log.Fatal("usage: bench RELGEN BASELINE")
	}

	if err := run(os.Args[1], os.Args[2]); err != nil {
		log.Fatal(err)
	}
}

type bench struct {
	relgen, baseline, root string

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

func run(relgen, baseline string) error {
	root, err := os.MkdirTemp("", "relgen-bench-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(root)

	relgen, noRelgen := filepath.Abs(relgen)
	baseline, noBaseline := filepath.Abs(baseline)
	if err := errors.Join(noRelgen, noBaseline); err != nil {
		return err
	}

	b := &bench{relgen: relgen, baseline: baseline, root: root}
	for _, step := range []func() error{b.hashing, b.signedRelease, b.repacking, b.scaling, b.memory} {
		if err := step(); err != nil {
			return err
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
		limit := each.load.limit(r, packedShare)
		fmt.Printf("\n%s: %.2fs and %d MiB; the limit is %.2fs\n", each.work, each.ours.seconds, each.ours.peak, limit)

		for _, other := range each.rivals {
			fmt.Printf(
				"  %.2f times as fast as %s, at %.2fs\n",
				other.seconds/each.ours.seconds,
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
