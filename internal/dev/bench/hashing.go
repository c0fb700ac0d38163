//go:build unix

package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

const four = "sha256 sha512 sha3-256 sha3-512"

var (
	fourInLanes = []string{sha256Rate, sha512Rate, sha3ShortFour, sha3LongFour}
	fourAlone   = []string{sha256Rate, sha512Rate, sha3Short, sha3Long}
)

// openssl runs once for each file and algorithm, the slowest first.
func openssl(algorithms string) contestant {
	slowestFirst := strings.Fields(algorithms)
	slices.Reverse(slowestFirst)

	return peer(`for algorithm in ` + strings.Join(slowestFirst, " ") + `; do
		for file in dist/*; do echo "-$algorithm $file"; done
	done | xargs -P "$1" -L 1 openssl dgst`)
}

// rhash runs once for each file.
func rhash(algorithms string) contestant {
	fields := strings.NewReplacer("sha256", "sha-256", "sha512", "sha-512", " ", "} %{").Replace(algorithms)

	return peer(`ls dist/* | xargs -P "$1" -n 1 rhash --printf '%{` + fields + `}\n'`)
}

func (b *bench) hashing() error {
	const total = 1024

	for _, c := range []struct {
		work, algorithms string
		files            int
		codecs           []string
	}{
		{work: "8 files of 128 MiB, four algorithms", algorithms: four, files: 8, codecs: fourInLanes},
		{work: "8 files of 128 MiB, SHA-256", algorithms: "sha256", files: 8, codecs: []string{sha256Rate}},
		{work: "8 files of 128 MiB, SHA-512", algorithms: "sha512", files: 8, codecs: []string{sha512Rate, sha256Rate}},
		{work: "1 file of 1 GiB, four algorithms", algorithms: four, files: 1, codecs: fourAlone},
	} {
		list := strings.ReplaceAll(c.algorithms, " ", ", ")
		dir, err := b.project("name: data\nversion: 1\nformats: {checksums: {algorithms: [" + list + "]}}\n")
		if err := cmp.Or(err, randomFiles(dir, c.files, total*mebibyte/c.files)); err != nil {
			return err
		}

		all, err := race(dir, emit(b.relgen, "out"), openssl(c.algorithms), rhash(c.algorithms))
		if err != nil {
			return fmt.Errorf("%s: %w", c.work, err)
		}

		b.add(
			c.work,
			load{size: total, plain: c.codecs, isOneStream: c.files == 1},
			all,
			"openssl",
			"rhash",
		)
	}

	return nil
}
