//go:build linux

package main

import (
	"regexp"
	"strings"
)

// This file has the later part of [TestAProjectsLifeOnRealServers].

// status runs that command in a folder with nothing but the description, without a token. It must have no fault,
// unless want starts with "!".
func (g *gitea) status(flags, want string) {
	g.t.Helper()
	const script = `project=$PWD; cd "$(mktemp -d)"; cp "$project/relgen.yaml" .; unset GITEA_TOKEN NPM_TOKEN
		relgen status --minisign-key "$project/minisign.pub" `
	g.expect(script+flags, want, g.env...)
}

// withdraw runs that command without the release's files.
func (g *gitea) withdraw(words, want string) {
	g.t.Helper()
	g.expect(`project=$PWD; cd "$(mktemp -d)"; cp "$project/relgen.yaml" .; relgen withdraw `+words, want, g.env...)
}

// expectNPMGives installs a package, whose command must print the version. The output must also match a pattern.
func (g *gitea) expectNPMGives(spec, version, pattern string) {
	g.t.Helper()
	script := `cd "$(mktemp -d)"; echo {} >package.json; npm install --prefer-online ` + spec + `; node_modules/.bin/hello`
	g.expect(script, "(?s)"+pattern+`.*\n`+regexp.QuoteMeta(version)+`\n\z`, g.env...)
}

func (g *gitea) withdrawAndFix() {
	const installLatest = `curl -fsSL $URL/example/hello/releases/download/latest/install.sh | sh >&2; ~/.local/bin/hello`
	const reason = `--reason='-It loses settings.'`

	g.build("2.0.0")
	g.publish("", "npm +sent")

	g.withdraw("2.0.0 "+reason, `(?s)withdrawn, and the newest release is 1.1.0.*release +manual +latest.*homebrew +sent.*`+
		`npm +sent +hello-linux-x64@2.0.0.*xpm +sent.*pypi +manual.*does not help those who have installed it`)
	g.call("repos/example/hello/releases/tags/v2.0.0", "", `"body":"\*\*Withdrawn:\*\* \\\\-It loses.*"prerelease":true`)
	g.expect(`curl -fsS $URL/example/tap/raw/branch/main/Formula/hello.rb`, `version "1.1.0"`)
	g.expect(`curl -fsSL $URL/example/index/releases/download/stable-index/hello`, `\A1.1.0\z`)
	g.expectNPMGives("hello", "1.1.0", "")
	g.expectNPMGives("hello@2.0.0", "2.0.0", "deprecated hello@2.0.0: -It loses settings.")
	g.expect(`curl -fsSL $URL/example/hello/releases/download/v2.0.0/install.sh | sh >&2; ~/.local/bin/hello`, `\n2.0.0\n\z`)
	g.status("", `(?s)hello 2.0.0 is withdrawn, and waits for someone to yank it.*hello 1.1.0: all that could`)
	g.publish("--only npm", "!hello 2.0.0 is withdrawn")

	g.withdraw("2.0.0 --undo --only release,npm", `(?s)restored.*npm +sent +hello@latest`)
	g.expect(`npm view hello deprecated version`, `\A(version = ')?2.0.0'?\n\z`, g.env...)
	g.withdraw("2.0.0 --only release,npm --json "+reason, `"fallback": "1.1.0"`)

	g.build("1.1.1")
	g.publish("", "homebrew +sent")
	g.expect(installLatest, `\n1.1.1\n\z`)
	g.expectNPMGives("hello", "1.1.1", "")
	g.status("--json", `(?s)"version": "1.1.1",\s+"tag": "v1.1.1",\s+"ok": true`)
}

// damage changes each destination behind relgen's back.
func (g *gitea) damage() {
	const script = `api() { method=$1 path=$2; shift 2
			curl -fsS -X "$method" -H "Authorization: token $GITEA_TOKEN" "$URL/api/v1/$path" "$@"; }
		release=repos/example/hello/releases/$(api GET repos/example/hello/releases/tags/v1.1.1 | jq .id)
		remove() { api DELETE "$release/assets/$(api GET "$release/assets" | jq ".[] | select(.name == \"$1\") | .id")"; }

		remove hello-1.1.1-windows-amd64.zip
		remove install.sh; sed s/hello/jello/ dist/install.sh >install.sh
		api POST "$release/assets?name=install.sh" -F attachment=@install.sh

		git clone -q "$URL/example/tap"; cd tap; git checkout -q HEAD~ Formula
		git -c user.name=A -c user.email=a@example.org commit -qm back
		git -c http.extraHeader="Authorization: token $GITEA_TOKEN" push -q

		api DELETE packages/example/pypi/hello/1.1.1
		registry=$(npm config get registry); echo "${registry#http:}:_authToken=$NPM_TOKEN" >>~/.npmrc
		npm dist-tag add hello@1.0.0 latest
		npm unpublish --force hello-win32-x64@1.1.1`
	g.expect(script, "", g.env...)

	faults := []string{
		"install.sh is not what the record states", "hello-1.1.1-windows-amd64.zip is missing",
		"Formula/hello.rb names 1.1.0, and not 1.1.1", "hello@latest names 1.0.0, and not 1.1.1",
		"hello-win32-x64@1.1.1 is missing", "win_amd64.whl is missing",
	}
	output := g.command("relgen status", g.env...)
	said, err := output.CombinedOutput()
	for _, fault := range faults {
		if err == nil || !strings.Contains(string(said), fault) {
			g.t.Errorf("%v, want %q in\n%s", err, fault, said)
		}
	}
}
