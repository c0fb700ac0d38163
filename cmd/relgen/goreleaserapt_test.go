//go:build linux

package main

import (
	"testing"

	"github.com/relgen/relgen/testdata/fixture"
)

const aptDescription = `
repository: URL/example/hello
host: github
publish: {homebrew: {repository: URL/example/tap}}
summary: Greets you
license: MIT
formats: [checksums, cmake, apt, homebrew]
sign: {openpgp: {key_env: PUBLISHER_KEY}}
`

func TestGoReleaserUploadsAptsIndex(t *testing.T) {
	t.Parallel()

	const debs = "\nnfpms: [{formats: [deb], maintainer: team@example.org}]"
	for _, c := range []struct{ title, glob, want string }{
		{"the example", "[A-Z]*", `homebrew +sent`},
		{"a glob that misses some", "*.sources", `!the uploaded assets lack Packages and Release`},
	} {
		t.Run(c.title, func(t *testing.T) {
			edits := []string{"[A-Z]*", c.glob, "linux, darwin, windows", "linux", "amd64, arm64", "amd64"}
			p := newGoReleaserProject(t, aptDescription, debs, edits...)
			fixture.Run(t, p.dir, nil, "git", "init", "-q", "--bare", p.GitFolder("example/tap"))
			fixture.Run(t, p.dir, nil, "git", "tag", "v1.2.3")
			fixture.Run(t, p.dir, p.env, "goreleaser", "release", "--clean")

			shell := &channel{t: t, dir: p.dir, home: t.TempDir()}
			shell.expect("relgen publish --out dist/relgen", c.want, p.env...)
		})
	}
}
