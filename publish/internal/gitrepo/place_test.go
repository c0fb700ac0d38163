package gitrepo

import (
	"strings"
	"testing"

	"github.com/relgen/relgen/internal/destination"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/publish/internal/jobtest"
	"github.com/relgen/relgen/testdata/fixture"
)

func TestAFormulaInASubfolderIsTheFormula(t *testing.T) {
	server := jobtest.Server(t)
	server.AddGit(t, "example/tap")
	server.Commit(t, "example/tap", "Formula/h/hello.rb", `version "1.0.0"`)
	server.Commit(t, "example/tap", "Casks/hello.rb", `version "9.0.0"`)

	formula := jobtest.File(t, "Formula/hello.rb", `version "1.2.3"`)
	formula.Role = record.Pointer
	signature := jobtest.File(t, "Formula/hello.rb.minisig", "untrusted comment: signed")
	signature.Signed = &formula

	j := jobtest.New(t, server.URL, "github", formula, signature)
	d, err := New(j, Homebrew, destination.Git{Repository: destination.Remote(server.URL + "/example/tap")}, "")
	fixture.Must(t, err)
	fixture.Must(t, jobtest.Publish(t, d, j.Log))

	got := server.Git(t, "example/tap", `git -C "$BARE" diff --name-status main~ main`)
	if got != "M\tFormula/h/hello.rb\nA\tFormula/h/hello.rb.minisig\n" {
		t.Errorf("the commit has changed\n%s", got)
	}

	notes := j.Log.Findings()
	if len(notes) != 1 || notes[0].Level != finding.Note || !strings.Contains(notes[0].Error(), "cask Casks/hello.rb") {
		t.Errorf("the findings are %v", notes)
	}
}
