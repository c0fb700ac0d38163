//go:build linux

package main

import (
	"bytes"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/relgen/relgen/emit"
	"github.com/relgen/relgen/testdata/fixture"
)

const (
	gnuTarget     = "x86_64-unknown-linux-gnu"
	windowsTarget = "x86_64-pc-windows-msvc"
)

// cargoUser runs the real cargo-prebuilt against one index.
type cargoUser struct {
	*channel
	env []string
}

// newCargoUser takes the address of an index, and the variables with which a client reaches it.
func newCargoUser(c *channel, indexURL string, env []string) cargoUser {
	index := "INDEX=gh-pub:" + strings.TrimPrefix(indexURL, "https://")

	return cargoUser{channel: c, env: append(slices.Clone(env), index)}
}

// prebuilt runs the client with the project's public key. Its output must match, as for [channel.expect].
func (u cargoUser) prebuilt(args, want string) {
	u.t.Helper()
	// cargo starts it in the same way, with the word "prebuilt".
	const command = `cargo-prebuilt prebuilt --index="$INDEX" --pub-key="$(tail -n 1 minisign.pub)" `
	u.expect(command+args, want, u.env...)
}

func (u cargoUser) binFolder() string { return filepath.Join(u.home, ".cargo/bin") }

// expectInstalled checks that the user has exactly one program, which was built for the platform, and removes it.
func (u cargoUser) expectInstalled(name, platform string) {
	u.t.Helper()
	installed := readTree(u.t, u.binFolder())
	if len(installed) != 1 || !bytes.Equal(installed[name], fixture.Program(platform)) {
		u.t.Errorf("got %d files, want only %s for %s", len(installed), name, platform)
	}

	fixture.Must(u.t, os.RemoveAll(u.binFolder()))
}

func (u cargoUser) expectNothingInstalled() {
	u.t.Helper()
	u.expect(`ls -A ~/.cargo/bin`, `\A\z`)
}

// serveCargoIndex lays out the sample release with these keys for the format, emits it, and serves its index.
func serveCargoIndex(t *testing.T, keys string) cargoUser {
	fixture.Need(t, "cargo-prebuilt")
	c := &channel{t: t, dir: sample(t, "cargo-prebuilt:", "cargo-prebuilt: {"+keys+"}"), home: t.TempDir()}
	fixture.Write(t, c.path("LICENSE"), []byte("The terms\n"))

	files := http.FileServer(http.Dir(c.path("out/cargo-prebuilt")))
	url, env := serveTLS(t, http.StripPrefix("/example/index/releases/download", files))
	u := newCargoUser(c, url+"/example/index", env)
	u.emitIndex("1.2.3")

	return u
}

func (u cargoUser) emitIndex(version string) {
	u.t.Helper()
	emitTo(u.t, u.dir, "out", emit.Options{Version: version, Only: []string{"cargo-prebuilt"}})
}

// replaceDist puts other built files into dist, written as for [fixture.Dist], and emits them.
func (u cargoUser) replaceDist(version string, files ...string) {
	u.t.Helper()
	fixture.Must(u.t, os.RemoveAll(u.path("dist")))
	fixture.Dist(u.t, u.path("dist"), files...)
	u.emitIndex(version)
}

// eachInfoVersion runs a test on both versions of the index.
func eachInfoVersion(t *testing.T, test func(u cargoUser)) {
	for _, version := range []string{"1", "2"} {
		t.Run("version "+version, func(t *testing.T) {
			t.Parallel()
			test(serveCargoIndex(t, "reports: {license: LICENSE}, info: {rustc: 1.70}, info_version: "+version))
		})
	}
}

func TestCargoPrebuiltInstallsForEachTarget(t *testing.T) {
	t.Parallel()
	eachInfoVersion(t, func(u cargoUser) {
		for _, want := range []struct{ target, program, platform string }{
			{gnuTarget, "hello", "linux/amd64"},
			{"x86_64-unknown-linux-musl", "hello", "linux/amd64"},
			{"aarch64-unknown-linux-gnu", "hello", "linux/arm64/glibc"},
			{"x86_64-apple-darwin", "hello", "darwin/amd64+arm64/10.13"},
			{"aarch64-apple-darwin", "hello", "darwin/amd64+arm64/10.13"},
			{windowsTarget, "hello.exe", "windows/amd64"},
		} {
			u.prebuilt("--hash-bins --target="+want.target+" hello",
				`(?s)Verified info.json .*Verified \S+ archive .*Verified \S+ `+want.program+` binary `)
			u.expectInstalled(want.program, want.platform)
		}

		// The build for this machine needs glibc.
		u.prebuilt("--target=aarch64-unknown-linux-musl hello", `!(No hashes for|not support) target aarch64`)
		u.expectNothingInstalled()

		if verdict, err := verifySample(u.t.Context(), u.dir, u.path("out")); err != nil || !verdict.OK {
			u.t.Errorf("relgen verify disagrees with the client: %+v, %v", verdict, err)
		}
	})
}

// The client checks only the strongest hash that it is given, so each gets an index of its own.
func TestCargoPrebuiltChecksEachAlgorithm(t *testing.T) {
	t.Parallel()
	for _, version := range []string{"1", "2"} {
		for _, algorithm := range []string{"sha256", "sha512", "sha3-256", "sha3-512"} {
			t.Run(algorithm+" in version "+version, func(t *testing.T) {
				t.Parallel()
				u := serveCargoIndex(t, "algorithms: "+algorithm+", info_version: "+version)

				want := fmt.Sprintf(`(?s)archive for \S+ with %s\..*binary for \S+ with %[1]s\.`,
					strings.ReplaceAll(algorithm, "-", "_"))
				u.prebuilt("--hash-bins --target="+gnuTarget+" hello", want)
			})
		}
	}
}

// The client reads only the first member of a gzip file, and this program is compressed in several chunks.
func TestCargoPrebuiltInstallsAProgramThatRuns(t *testing.T) {
	fixture.Need(t, "gcc")
	t.Parallel()
	u := serveCargoIndex(t, "algorithms: sha256")
	fixture.Run(t, u.dir, nil, "gcc", "-static", "-o", "hello", probeSource(t))
	u.replaceDist("2.0.0", "hello-linux.tar.gz top/README=text top/bin/hello=@"+u.path("hello"))

	u.prebuilt("--hash-bins hello", "Installed hello@2.0.0")
	u.probe(filepath.Join(u.binFolder(), "hello"))
}

func TestCargoPrebuiltInstallsAPinnedVersion(t *testing.T) {
	t.Parallel()
	eachInfoVersion(t, func(u cargoUser) {
		u.replaceDist("1.3.0", "hello-linux-amd64 linux/amd64/glibc")
		u.replaceDist("2.0.0-rc.1", "hello-linux-amd64.tar.gz hello=linux/amd64 helper=linux/amd64")

		u.prebuilt("--target="+gnuTarget+" hello", "Installed hello@1.3.0")
		u.expectInstalled("hello", "linux/amd64/glibc")

		u.prebuilt("--target="+gnuTarget+" hello@1.2.3", "Installed hello@1.2.3")
		u.expectInstalled("hello", "linux/amd64")

		u.prebuilt("--hash-bins --target="+gnuTarget+" hello@2.0.0-rc.1", "Installed hello@2.0.0-rc.1")
		u.expect(`ls ~/.cargo/bin`, `\Ahello\nhelper\n\z`)
	})
}

func TestCargoPrebuiltFetchesTheReports(t *testing.T) {
	t.Parallel()
	eachInfoVersion(t, func(u cargoUser) {
		const flags = "--reports=license,deps,audit,info_json --report-path=reports"
		u.prebuilt(flags+" --target="+gnuTarget+" hello", "Installed hello@1.2.3")

		u.expect(`cat reports/hello/1.2.3/license.report`, `\AThe terms\z`)
		u.expect(`cat reports/hello/1.2.3/deps.report`, `\ANo deps report was supplied`)
		u.expect(`cat reports/hello/1.2.3/audit.report`, `\ANo audit report was supplied`)
		u.expect(`cat reports/hello/1.2.3/info.json`, `"rustc": "1.70"`)
	})
}

// relgen's note on a release without a minisign key names this flag.
func TestCargoPrebuiltTakesAnUnsignedIndexOnlyWithNoSig(t *testing.T) {
	t.Parallel()
	eachInfoVersion(t, func(u cargoUser) {
		u.expect(`sed -i '/^sign:/,$d' relgen.yaml`, "")
		u.replaceDist("2.0.0", "hello-linux-amd64 linux/amd64")

		u.prebuilt("--target="+gnuTarget+" hello", `!info.json.minisig: status code 404`)
		u.expectNothingInstalled()

		u.prebuilt("--no-sig --target="+gnuTarget+" hello", `Verified \S+ archive`)
		u.expectInstalled("hello", "linux/amd64")
	})
}

func TestCargoPrebuiltRefusesWhatWasChanged(t *testing.T) {
	t.Parallel()

	// Each script runs in the release's folder.
	const (
		swapArchive = "cp aarch64-unknown-linux-gnu.tar.gz " + gnuTarget + ".tar.gz"
		changeInfo  = "sed -i s/Greets/Grabs/ info.json"
		// The 40th letter of the second line lies in the signature itself, after the key's id.
		changeSignature = "sed -i -E '2 { s/^(.{39})A/\\1B/; t; s/^(.{39})./\\1A/ }' "
	)
	for _, test := range []struct{ name, version, script, reason string }{
		{"archive", "1", swapArchive, "hashes do not match for " + gnuTarget + " archive"},
		{"archive", "2", swapArchive, "hashes do not match for " + gnuTarget + " archive"},
		{"info", "1", changeInfo, "Could not verify info.json"},
		{"info", "2", changeInfo, "Could not verify info.json"},
		{"signature of the info", "1", changeSignature + "info.json.minisig", "Could not verify info.json"},
		{"signature of the info", "2", changeSignature + "info.json.minisig", "Could not verify info.json"},
		{"hashes", "1", "sed -i s/x86_64-apple/i686-apple/ hashes.json", "Could not verify hashes.json"},
		{"signature of the hashes", "1", changeSignature + "hashes.json.minisig", "Could not verify hashes.json"},
	} {
		t.Run(test.name+" in version "+test.version, func(t *testing.T) {
			t.Parallel()
			u := serveCargoIndex(t, "info_version: "+test.version)
			u.expect("cd out/cargo-prebuilt/hello-1.2.3; "+test.script, "")

			u.prebuilt("--target="+gnuTarget+" hello", "!"+test.reason)
			u.expectNothingInstalled()
		})
	}
}
