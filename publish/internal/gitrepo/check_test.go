package gitrepo

import (
	"testing"

	"github.com/relgen/relgen/internal/destination"
	"github.com/relgen/relgen/internal/dev/forgetest"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/publish/internal/jobtest"
	"github.com/relgen/relgen/testdata/fixture"
)

func TestThePlanTriesThePush(t *testing.T) {
	server := jobtest.Server(t)
	server.AddGit(t, "example/tap")
	t.Setenv("GITHUB_TOKEN", forgetest.ReaderToken)

	for _, asPull := range []bool{false, true} {
		j := jobtest.New(t, server.URL, "github", jobtest.File(t, "Formula/hello.rb", "a formula"))
		d, err := New(j, Homebrew, destination.Git{Repository: destination.Remote(server.URL + "/example/tap"), PullRequest: asPull}, "")
		fixture.Must(t, err)

		fixture.MustFail(t, jobtest.Plan(t, d), `needs the permission "contents: write"`)
	}
}

func TestUpstreamMayHaveTheVersionWithOtherContent(t *testing.T) {
	const manifest = "manifests/e/Example/Hello/1.2.3/Example.Hello.yaml"
	server := jobtest.Server(t)
	server.AddGit(t, "microsoft/pkgs")
	server.Commit(t, "microsoft/pkgs", manifest, "theirs")

	j := jobtest.New(t, server.URL, "github", jobtest.File(t, manifest, "ours\n"))
	section := destination.Git{Repository: destination.Remote(server.URL + "/microsoft/pkgs"), PullRequest: true}
	d, err := New(j, Winget, section, destination.Remote(server.URL+"/example/pkgs"))
	fixture.Must(t, err)

	fixture.MustFail(t, d.Read(t.Context()), manifest+" is already at")
}

func TestAReplacedFileGetsItsNewSignature(t *testing.T) {
	const signature = "untrusted comment: of the new file"
	server := jobtest.Server(t)
	server.AddGit(t, "example/data")
	server.Commit(t, "example/data", "hello.manifest", "old")
	server.Commit(t, "example/data", "hello.manifest.minisig", "untrusted comment: of the old file")

	manifest := jobtest.File(t, "hello.manifest", "new")
	manifest.Role = record.Pointer
	signs := jobtest.File(t, "hello.manifest.minisig", signature)
	signs.Signed = &manifest
	j := jobtest.New(t, server.URL, "github", manifest, signs)
	d, err := New(j, Inqlude, destination.Git{Repository: destination.Remote(server.URL + "/example/data")}, "")
	fixture.Must(t, err)
	fixture.Must(t, jobtest.Publish(t, d, j.Log))

	if got := server.Git(t, "example/data", `git -C "$BARE" show main:hello.manifest.minisig`); got != signature {
		t.Errorf("the signature is %s", got)
	}
}
