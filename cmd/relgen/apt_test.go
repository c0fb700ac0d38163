//go:build linux

package main

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/relgen/relgen/testdata/fixture"
)

// aptSettings keep apt and dpkg in a folder of their own, away from the machine's sources and proxies.
const aptSettings = `
Dir "ROOT";
Dir::State::status "ROOT/var/lib/dpkg/status";
Debug::NoLocking "true";
APT::Sandbox::User "";
APT::Update::Error-Mode "any";
Acquire::Retries "0";
Acquire::http::Proxy "DIRECT";
DPkg::Options { "--root=ROOT"; "--log=ROOT/dpkg.log"; "--force-not-root"; "--force-bad-path"; };
`

// newAptRoot returns a function that runs a script with a fresh apt. $ROOT is what it installs into.
func newAptRoot(c *channel) func(script, want string) {
	fixture.Need(c.t, "apt-get", "dpkg-deb", "gpgv", "curl")

	root := c.t.TempDir()
	settings := fixture.Write(c.t, filepath.Join(root, "apt.conf"), []byte(strings.ReplaceAll(aptSettings, "ROOT", root)))
	run := func(script, want string) {
		c.t.Helper()
		c.expect(script, want, "ROOT="+root, "APT_CONFIG="+settings)
	}
	run(
		`cd "$ROOT"; mkdir -p var/lib/dpkg/updates var/lib/dpkg/info var/lib/apt/lists/partial
		mkdir -p var/cache/apt/archives/partial var/log/apt
		mkdir -p etc/apt/sources.list.d etc/apt/apt.conf.d etc/apt/preferences.d; touch var/lib/dpkg/status`,
		"",
	)

	return run
}

// quietUpdate fails on any warning or notice.
const quietUpdate = `apt-get update >"$ROOT/said" 2>&1 || :; ! grep -E '^(W|E|N|Err):' "$ROOT/said"`

// buildDebs fills dist with a package for this machine, which needs one for all.
func (c *channel) buildDebs(version string) {
	c.expect(`rm -rf dist; mkdir dist
		deb() {
			rm -rf tree; mkdir -p -m 755 tree/DEBIAN tree/opt; echo "$V" >"tree/opt/$1"
			printf 'Package: %s\nVersion: %s\nArchitecture: %s\nMaintainer: team@example.org\nDescription: Greets\n%b' \
				"$1" "$(echo "$V" | tr - '~')-1" "$2" "$3" >tree/DEBIAN/control
			dpkg-deb --root-owner-group -b tree dist
		}
		deb hello "$(dpkg --print-architecture)" 'Depends: hello-data\n'
		deb hello-data all`, "", "V="+version)
}

// addSource follows the download page's first command, into the scratch root.
const addSource = "eval \"$(sed -n 's|.*`sudo \\(curl -fsSLo\\) /\\([^`]*\\)`.*|\\1 $ROOT/\\2|p' dist/downloads.md)\""

func TestAptFollowsGiteasReleases(t *testing.T) {
	t.Parallel()
	g := startGitea(t)
	apt := newAptRoot(g.channel)
	makeKeys(t, g.dir)
	fixture.Write(t, g.path(descriptionFile), []byte("name: hello\nhost: gitea\nrepository: "+g.url+"/example/hello\n"+
		"formats: [apt, downloads]\nsign: {openpgp: {key_file: openpgp.key}}\n"))

	release := func(version string) {
		g.buildDebs(version)
		g.tag(version)
		g.emit(version)
		g.publish("--openpgp-key openpgp.pub", "release +sent")
	}

	release("1.0.0")
	apt(addSource+"\n"+quietUpdate, "")
	apt(`apt-get install -qy hello; cat "$ROOT/opt/hello" "$ROOT/opt/hello-data"`, `\n1.0.0\n1.0.0\n\z`)

	// InRelease may be signed again, and all releases are of one day.
	g.emit("1.0.0")
	g.publish("--openpgp-key openpgp.pub", "nothing left to send")

	const upgrade = quietUpdate + ` && apt-get upgrade -qy && cat "$ROOT/opt/hello"`
	release("1.1.0-rc.1")
	apt(upgrade, `\n1.0.0\n\z`)
	release("1.1.0")
	apt(upgrade, `\n1.1.0\n\z`)
}

func TestAptFollowsGitHubsRedirects(t *testing.T) {
	t.Parallel()
	p := newPublication(t, "github", "formats: checksums")
	apt := newAptRoot(p.channel)

	p.buildDebs("1.2.3")
	p.expect(`sed -i 's/^formats:.*/formats: [apt, downloads]/' relgen.yaml`, "")
	p.emit("1.2.3")
	p.publish("", "release +sent")
	apt(addSource+"\n"+quietUpdate+` && apt-get install -qy hello && cat "$ROOT/opt/hello"`, `\n1.2.3\n\z`)
}

func TestAptRefusesWhatWasChanged(t *testing.T) {
	t.Parallel()
	c := serveFolder(t)
	apt := newAptRoot(c)
	makeKeys(t, c.dir)
	c.buildDebs("1.2.3")
	c.describe("{downloads: , apt: {url: " + c.url + "}}\nsign: {openpgp: {key_file: openpgp.key}}")
	c.emit("1.2.3")

	apt(addSource+"\n"+quietUpdate, "")
	apt(
		`printf X | dd of="$(echo dist/hello-data*)" bs=1 seek=30 conv=notrunc; apt-get install -qy hello`,
		`!Hash Sum mismatch`,
	)

	const afresh = `rm -rf "$ROOT"/var/lib/apt/lists/127* "$ROOT"/var/lib/apt/lists/partial/*; apt-get update`
	apt(`rm dist/Packages.gz; sed -i s/Greets/Grabs./ dist/Packages; `+afresh, `!Hash Sum mismatch`)
	apt(`sed -i s/^Label:./Label:x/ dist/InRelease; `+afresh, `!BADSIG|Verifying signature|not signed`)
}

// Each warning stands for something that the real apt or dpkg does.
func TestAptBearsTheWarningsOut(t *testing.T) {
	t.Parallel()
	c := serveFolder(t)
	makeKeys(t, c.dir)

	const control = "Package: hello\nVersion: %s\nArchitecture: %s\nMaintainer: a@example.org\nDescription: Greets\n"
	for _, each := range []struct {
		debs                   []string // each is a version and an architecture
		date, warning, verdict string
	}{
		{[]string{"1.2.3 x86_64"}, "2020-01-01", "bad-deb", `!Unable to locate package hello`},
		{[]string{"v1.2.3 all"}, "2020-01-01", "bad-deb", `!does not start with digit`},
		{[]string{"1.2.2 all"}, "2020-01-01", "other-version", `Setting up hello \(1.2.2\)`},
		{[]string{"1.2.3+jammy all", "1.2.3+noble all"}, "2020-01-01", "rival-debs", `Setting up .*noble`},
		{[]string{"1.2.3 all"}, "2999-01-01", "future-date", `!is not valid yet`},
	} {
		apt := newAptRoot(c)
		c.expect("rm -rf dist", "")
		for i, deb := range each.debs {
			version, architecture, _ := strings.Cut(deb, " ")
			file := c.path(fmt.Sprintf("dist/hello_1.2.3+os%d.deb", i))
			fixture.Write(t, file, fixture.Deb(fmt.Sprintf(control, version, architecture)))
		}

		c.describe("{downloads: , apt: {url: " + c.url + "}}\nsign: {openpgp: {key_file: openpgp.key}}")
		c.expect("relgen emit --version 1.2.3 --date "+each.date, `warning: apt: .*\[`+each.warning+`\]`)
		apt(addSource+"\napt-get update && apt-get install -qy hello", each.verdict)
	}
}
