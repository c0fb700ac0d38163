//go:build unix

package main

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/relgen/relgen/internal/dev/forgetest"
)

// history is a kind of project whose commits are listed.
type history struct {
	name, section string
	// tagOf returns the tag of every tenth commit, by its number. It is nil if those have none.
	tagOf func(number int) string
}

// commits times a dry run that lists the commits, on two histories of which one is ten times the other.
func (b *bench) commits() error {
	const few = 10_000

	server := forgetest.New(b.root)
	defer server.Close()
	if err := os.Setenv("GITHUB_TOKEN", forgetest.Token); err != nil {
		return err
	}

	release := func(number int) string { return fmt.Sprintf("v1.%d.0", number) }
	candidate := func(number int) string { return fmt.Sprintf("v2.0.0-rc.%d", number) }

	// The host must have the tag at which a list starts, which is the last one of each history.
	server.Project("example/tool").Tags = []string{
		"v2.0.0", release(few - 9), release(10*few - 9), candidate(few - 9), candidate(10*few - 9),
	}

	for _, h := range []history{
		{name: "in a first release", section: "{}"},
		{name: "in a first release, with paths and exclude", section: "{paths: [part1], exclude: [^chore]}"},
		{name: "with a release at every tenth", section: "{}", tagOf: release},
		{name: "with a candidate at every tenth", section: "{}", tagOf: candidate},
	} {
		short, err := b.listCommits(server.URL, h, few)
		if err != nil {
			return err
		}

		long, err := b.listCommits(server.URL, h, 10*few)
		if err != nil {
			return err
		}

		b.note("%d commits %s take %.2fs and %d MiB, %.1f times as long as %d",
			10*few, h.name, long.seconds, long.peak, long.seconds/short.seconds, few)
	}

	return nil
}

func (b *bench) listCommits(server string, h history, count int) (measurement, error) {
	const description = "name: tool\nversion: 2.0.0\ntag: v2.0.0\nformats: checksums\nhost: github\n" +
		"repository: %s/example/tool\npublish: {release: {commits: %s}}\n"
	dir, err := b.project(fmt.Sprintf(description, server, h.section))
	if err := cmp.Or(err, randomFiles(dir, 1, 1024), importHistory(dir, h, count)); err != nil {
		return measurement{}, err
	}
	if _, err := measure(dir, b.relgen, "emit"); err != nil {
		return measurement{}, err
	}

	dryRun := func(dir string) (measurement, error) { return measure(dir, b.relgen, "publish", "--dry-run") }
	all, err := race(dir, dryRun)
	if err != nil {
		return measurement{}, err
	}

	return all[0], nil
}

// importHistory makes a repository whose last commit has the tag v2.0.0. Its tags are packed, as in a clone.
func importHistory(dir string, h history, count int) error {
	stream, err := os.Create(filepath.Join(dir, "history"))
	if err != nil {
		return err
	}

	buffered := bufio.NewWriter(stream)
	writeHistory(buffered, h, count)
	if err := cmp.Or(buffered.Flush(), stream.Close()); err != nil {
		return err
	}

	_, err = script("git init -q -b main; git fast-import --quiet <history; git tag v2.0.0; git pack-refs --all")(dir)

	return err
}

// writeHistory writes commits for "git fast-import". Every fifth merges the one before it as a pull request.
func writeHistory(w io.Writer, h history, count int) {
	types := []string{"feat", "fix", "chore"}
	for number := 1; number <= count; number++ {
		message := fmt.Sprintf("%s: change *number* %d for @someone (#%d)", types[number%len(types)], number, number)
		parents := ""
		if number%5 == 0 {
			message = fmt.Sprintf("Merge pull request #%d from example/branch\n\n%s", number, message)
			parents = fmt.Sprintf("from :%d\nmerge :%d\n", number-2, number-1)
		}

		fmt.Fprintf(w, "commit refs/heads/main\nmark :%d\n", number)
		fmt.Fprintf(w, "committer A <a@example.org> %d +0000\n", 1_700_000_000+number)
		fmt.Fprintf(w, "data %d\n%s\n%s", len(message), message, parents)
		fmt.Fprintf(w, "M 644 inline part%d/file\ndata <<END\n%d\nEND\n", number%7, number)

		if h.tagOf != nil && number%10 == 1 {
			fmt.Fprintf(w, "reset refs/tags/%s\nfrom :%d\n", h.tagOf(number), number)
		}
	}
}
