//go:build linux

package main

import (
	"fmt"
	"testing"

	"github.com/relgen/relgen/testdata/fixture"
)

// cargoDescription takes Gitea's address and the version of the index.
const cargoDescription = `
name: hello
summary: Greets you
license: MIT
repository: %[1]s/example/hello
host: gitea
formats: {cargo-prebuilt: {info_version: %[2]d, algorithms: sha256}}
sign: {minisign: {key_file: minisign.key}}
publish: {cargo-prebuilt: {repository: "%[1]s/example/index"}}
`

func TestCargoPrebuiltUpgradesFromGitea(t *testing.T) {
	fixture.Need(t, "cargo-prebuilt", "gcc")
	t.Parallel()

	g := startGiteaBehind(t, serveTLS)
	g.newRepository("index")
	makeKeys(t, g.dir)
	user := newCargoUser(g.channel, g.url+"/example/index", g.env)

	release := func(version string, infoVersion int) {
		t.Helper()
		fixture.Write(t, g.path(descriptionFile), fmt.Appendf(nil, cargoDescription, g.url, infoVersion))
		g.build(version)
		g.publish("--minisign-key minisign.pub", "cargo-prebuilt +sent")
	}
	expectVersion := func(version string) {
		t.Helper()
		g.expect(`test "$(~/.cargo/bin/hello)" = `+version, "")
	}

	release("1.0.0", 1)
	user.prebuilt("--hash-bins --reports=license,deps,audit hello", "Installed hello@1.0.0")
	expectVersion("1.0.0")

	release("1.1.0-rc.1", 1)
	user.prebuilt("--update hello", "No Change for hello@1.0.0")

	// A project can move to the other version of the index between two releases.
	release("1.1.0", 2)
	user.prebuilt("--update hello", "Installed hello@1.1.0")
	expectVersion("1.1.0")

	// A fix for an older line reaches only those who ask for it.
	release("1.0.1", 2)
	user.prebuilt("--update hello", "No Change for hello@1.1.0")
	user.prebuilt("hello@1.0.1", "Installed hello@1.0.1")
	expectVersion("1.0.1")
}
