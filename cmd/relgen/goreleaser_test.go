package main

import (
	"bytes"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/relgen/relgen/internal/dev/forgetest"
	"github.com/relgen/relgen/testdata/fixture"
)

const signedDescription = `
repository: URL/example/hello
host: github
publish: {inqlude: {repository: URL/example/manifests}}
summary: Greets you
license: MIT
formats:
  checksums: {sidecars: .sha}
  cmake:
  xpm:
  cargo-prebuilt:
  inqlude: {flavor: proprietary-release, topics: Text}
  downloads:
description: Greets you.
sign: {openpgp: {key_env: PUBLISHER_KEY}, minisign: , artifacts: true}
`

const furtherPackages = `
source: {enabled: true}
nfpms: [{formats: [deb, rpm], maintainer: team@example.org}]
srpm: {enabled: true, spec_file: hello.spec}
makeselfs: [{script: setup.sh, goos: [linux]}]
`

// goReleaserProject is a Go project with the example's configuration.
type goReleaserProject struct {
	*forge
	dir, keys string
	env       []string
}

func newGoReleaserProject(t *testing.T, description, more string, edits ...string) *goReleaserProject {
	t.Helper()
	fixture.Need(t, "goreleaser", "git", "makeself")

	p := &goReleaserProject{forge: newForge(t), dir: t.TempDir(), keys: t.TempDir()}
	makeKeys(t, p.keys)

	config := strings.NewReplacer(edits...).Replace(string(fixture.Read(t, "../../goreleaser-example.yaml")))
	config += more + fmt.Sprintf("\ngithub_urls: {api: %q, upload: %[2]q, download: %[2]q}\n", p.URL+"/api/v3/", p.URL)
	for file, text := range map[string]string{
		"go.mod":           "module example.org/hello\n\ngo 1.26\n",
		"main.go":          string(fixture.Read(t, "../../testdata/hello/main.go")),
		"hello.spec":       "Name: hello\n",
		"setup.sh":         "#!/bin/sh\n",
		".gitignore":       "dist\n",
		descriptionFile:    "name: hello\n" + strings.ReplaceAll(description, "URL", p.URL),
		".goreleaser.yaml": config,
	} {
		fixture.Write(t, filepath.Join(p.dir, file), []byte(text))
	}

	p.env = []string{
		"GITHUB_TOKEN=" + forgetest.Token,
		"PUBLISHER_KEY=" + string(fixture.Read(t, filepath.Join(p.keys, "openpgp.key"))),
		"RELGEN_MINISIGN_KEY=" + string(fixture.Read(t, filepath.Join(p.keys, "minisign.key"))),
	}
	fixture.Run(t, p.dir, nil, "sh", "-ec", `
		git init -q; git add .; git -c user.name=Test -c user.email=test@example.org commit -qm first
		git remote add origin https://github.com/example/hello.git`)

	return p
}

// release checks that the hash file lists exactly the built files that were uploaded, and returns its names.
func (p *goReleaserProject) release(tag string) []string {
	t := p.t
	t.Helper()
	fixture.Run(t, p.dir, nil, "git", "tag", tag)
	fixture.Run(t, p.dir, p.env, "goreleaser", "release", "--clean")

	var listed, uploaded []string
	for line := range strings.Lines(string(fixture.Read(t, filepath.Join(p.assets(), "hello-1.2.3-SHA-256.txt")))) {
		listed = append(listed, strings.Fields(line)[1])
	}

	for name := range readTree(t, p.assets()) {
		isOutput := exists(filepath.Join(p.dir, "dist/relgen", name)) && name != "hello-1.2.3-files-v1.json"
		isOfRecord := strings.HasPrefix(name, "hello-1.2.3.json")
		if !isOutput && !isOfRecord && name != "hello_1.2.3_checksums.txt" {
			uploaded = append(uploaded, name)
		}
	}
	p.expectUploadedRecord("hello-1.2.3.json")

	if slices.Sort(uploaded); !slices.Equal(listed, uploaded) {
		t.Errorf("hashed   %q\nuploaded %q", listed, uploaded)
	}

	fixture.Run(t, p.dir, p.env, "relgen", "emit", "--strict", "--out", "dist/later")
	later := fixture.Read(t, filepath.Join(p.dir, "dist/later/hello-1.2.3-SHA-256.txt"))
	if !bytes.Equal(later, fixture.Read(t, filepath.Join(p.assets(), "hello-1.2.3-SHA-256.txt"))) {
		t.Errorf("a run after GoReleaser has ended lists\n%s", later)
	}

	fixture.Run(t, p.assets(), nil, "relgen", "verify")

	return listed
}

// expectUploadedRecord checks that the release page has these files of out's hidden folder, under their own names.
func (p *goReleaserProject) expectUploadedRecord(names ...string) {
	p.t.Helper()

	uploads := readTree(p.t, p.assets())
	for _, name := range names {
		if !bytes.Equal(uploads[name], fixture.Read(p.t, filepath.Join(p.dir, "dist/relgen/.relgen", name))) {
			p.t.Errorf("as %s, the release has %q", name, uploads[name])
		}
	}
}

func TestGoReleaserSigned(t *testing.T) {
	t.Parallel()

	p := newGoReleaserProject(t, signedDescription, "")
	fixture.Run(t, p.dir, p.env, "goreleaser", "release", "--snapshot")
	fixture.Run(t, p.dir, nil, "relgen", "verify", "dist")

	p.release("1.2.3")
	p.expectUploadedRecord("hello-1.2.3.json.asc", "hello-1.2.3.json.minisig")
	p.checkLinks(filepath.Join(p.dir, "dist/relgen"))

	manifests := p.GitFolder("example/manifests")
	fixture.Run(t, p.dir, nil, "git", "init", "-q", "--bare", manifests)
	_, publishing, _ := strings.Cut(manualJob(t, "GoReleaser"), "\n")
	fixture.Run(t, p.dir, p.env, "sh", "-ec", publishing)
	if files := fixture.Run(t, manifests, nil, "git", "ls-tree", "-r", "HEAD"); !bytes.Contains(files, []byte(".manifest.asc")) {
		t.Errorf("the repository holds %s", files)
	}
	fixture.Run(
		t,
		p.keys,
		nil,
		"relgen",
		"verify",
		p.assets(),
		"--openpgp-key=openpgp.pub",
		"--minisign-key=minisign.pub",
	)
}

func TestGoReleaserBarePrograms(t *testing.T) {
	t.Parallel()

	bare := "- name_template: '{{ .Os }}.{{ .Arch }}'\n    formats: [binary]"
	listed := newGoReleaserProject(t, "", "", "- formats: [tar.gz]", bare).release("v1.2.3")
	if !slices.Contains(listed, "linux.arm64") || !slices.Contains(listed, "windows.amd64.zip") {
		t.Errorf("listed %q", listed)
	}
}

func TestGoReleaserPackages(t *testing.T) {
	t.Parallel()

	listed := newGoReleaserProject(t, "", furtherPackages, "formats: [zip]", "formats: [binary]").release("v1.2.3")
	for _, ending := range []string{".exe", ".deb", ".src.rpm", ".run"} {
		if !slices.ContainsFunc(listed, func(name string) bool { return strings.HasSuffix(name, ending) }) {
			t.Errorf("no %s among %q", ending, listed)
		}
	}
}
