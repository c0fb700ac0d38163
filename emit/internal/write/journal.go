package write

import (
	"cmp"
	"encoding/json"
	"io/fs"
	"os"
	"path/filepath"
)

const journalName = "journal.json"

// move is a step as the journal has it, with paths from the output folder.
type move struct {
	From string `json:"from,omitempty"`
	Path string `json:"path"`
}

// writeJournal records the steps inside the output folder. Without it, what a
// killed run leaves could not be told from a forgery.
func (f *Folder) writeJournal(steps []step) error {
	dir := filepath.Dir(f.Stage)

	var moves []move
	for _, s := range steps {
		target, err := filepath.Rel(dir, s.path)
		if err != nil || !filepath.IsLocal(target) {
			continue
		}

		source, _ := filepath.Rel(dir, s.from) // it lies in the stage, or beside the target
		if s.from == "" {
			source = ""
		}

		moves = append(moves, move{From: source, Path: target})
	}

	data, err := json.Marshal(moves)
	if err != nil {
		return err
	}

	return os.WriteFile(filepath.Join(f.Stage, journalName), data, 0o666)
}

// finish takes the steps that a killed run did not get to. It trusts the journal
// with nothing outside dir, and leaves any trouble to the checks of this run.
func finish(dir, stage string) {
	root, err := os.OpenRoot(dir)
	if err != nil {
		return
	}
	defer func() { _ = root.Close() }()

	var moves []move
	data, _ := root.ReadFile(filepath.Join(stage, journalName))
	if json.Unmarshal(data, &moves) != nil {
		return
	}

	next := 0
	for i, m := range moves {
		if _, err := root.Lstat(m.From); m.From != "" && err != nil {
			next = i + 1
		}
	}

	for _, m := range moves[next:] {
		if m.From == "" {
			_ = root.Remove(m.Path) // mostly there is none
		} else if cmp.Or(root.MkdirAll(filepath.Dir(m.Path), 0o777), root.Rename(m.From, m.Path)) != nil {
			return
		}
	}
}

// Unfinished reports whether a run was killed while it changed the files in dir.
func Unfinished(dir string) bool {
	journals, _ := fs.Glob(os.DirFS(dir), stagePrefix+"*/"+journalName) // the pattern is valid

	return len(journals) > 0
}
