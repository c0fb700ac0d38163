package write

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/relgen/relgen/testdata/fixture"
)

func TestTheNextRunCompletesAKilledOne(t *testing.T) {
	const stepCount = 4

	for done := range stepCount + 1 {
		dir := t.TempDir()
		in := func(name string) string { return filepath.Join(dir, name) }
		names := []string{"list", "list.sha512", "list.sha512.asc"}

		killed := &Folder{Stage: in(stagePrefix + "1")}
		steps := []step{{path: in(names[2]), backup: killed.next()}}
		for _, name := range names {
			fixture.Write(t, in(name), []byte("old"))
			staged := fixture.Write(t, killed.next(), []byte("new"))
			steps = append(steps, step{from: staged, path: in(name), backup: killed.next()})
		}

		fixture.Must(t, killed.writeJournal(steps))
		for i := range done {
			fixture.Must(t, killed.run(&steps[i]))
		}

		wasUnfinished := Unfinished(dir)
		next, err := Open(t.Context(), dir, nil)
		fixture.Must(t, err)
		next.Close()

		for _, name := range names {
			if got := string(fixture.Read(t, in(name))); got != "new" || !wasUnfinished || Unfinished(dir) {
				t.Errorf("after %d steps, %s is %s", done, name, got)
			}
		}
	}
}

func TestAJournalReachesNothingOutside(t *testing.T) {
	parent := t.TempDir()
	outside := fixture.Write(t, filepath.Join(parent, "outside"), nil)
	fixture.Write(t, filepath.Join(parent, "out", stagePrefix+"1", journalName), []byte(`[{"path": "../outside"}]`))

	next, err := Open(t.Context(), filepath.Join(parent, "out"), nil)
	fixture.Must(t, err)
	next.Close()

	_, err = os.Stat(outside)
	fixture.Must(t, err)
}
