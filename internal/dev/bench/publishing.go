//go:build unix

package main

import (
	"cmp"
	"os"
	"time"

	"github.com/relgen/relgen/internal/dev/forgetest"
)

// oneByOne uploads each asset in turn. It makes a draft, and neither checks nor publishes anything.
const oneByOne = `
call() { curl -fsS -H "Authorization: Bearer $GITHUB_TOKEN" "$@"; }
folder=$(call -d '{"tag_name": "v1.0.0", "draft": true}' "$SERVER/api/v3/repos/example/tool/releases" | jq -r .upload_url)
for file in dist/*; do
	call -o /dev/null -X POST -H 'Content-Type: application/octet-stream' -T "$file" "${folder%{*}?name=${file#dist/}"
done`

// fetchOneByOne downloads each asset, as a check without the host's hashes would.
const fetchOneByOne = `
for file in dist/*; do
	curl -fsSL -o /dev/null "$SERVER/example/tool/releases/download/v1.0.0/${file#dist/}"
done`

func (b *bench) publishing() error {
	server := forgetest.New(b.root)
	defer server.Close()
	server.Delay(100 * time.Millisecond)

	// afresh lets a contestant start from a repository with nothing but its tag.
	afresh := func(run contestant) contestant {
		return func(dir string) (measurement, error) {
			*server.Project("example/tool") = forgetest.Project{Name: "example/tool", Tags: []string{"v1.0.0"}}

			return run(dir)
		}
	}
	publish := afresh(func(dir string) (measurement, error) { return measure(dir, b.relgen, "publish") })

	// prepare emits a release of random files, to which the hash file comes.
	prepare := func(count, size int) (string, error) {
		dir, err := b.project(
			"name: tool\nversion: 1.0.0\nformats: checksums\nhost: github\nrepository: " + server.URL + "/example/tool\n",
		)
		if err := cmp.Or(err, randomFiles(dir, count, size)); err != nil {
			return "", err
		}
		_, err = measure(dir, b.relgen, "emit")

		return dir, err
	}

	dir, err := prepare(39, mebibyte)
	if err := cmp.Or(err, os.Setenv("GITHUB_TOKEN", forgetest.Token), os.Setenv("SERVER", server.URL)); err != nil {
		return err
	}

	all, err := race(dir, publish, afresh(script(oneByOne)))
	if err != nil {
		return err
	}
	b.add("publishing 40 assets, with 100 ms added to each request", load{}, all, "curl, one by one")

	// The last contestant has left a draft.
	if _, err := publish(dir); err != nil {
		return err
	}

	status := func(dir string) (measurement, error) { return measure(dir, b.relgen, "status") }
	if all, err = race(dir, status, script(fetchOneByOne)); err != nil {
		return err
	}
	b.add("the status of those 40 assets", load{}, all, "curl, one by one")

	if dir, err = prepare(4, 512*mebibyte); err != nil {
		return err
	}
	large, err := publish(dir)
	b.note("publishing four assets of 512 MiB takes %d MiB", large.peak)

	return err
}
