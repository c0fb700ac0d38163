package git

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"

	"github.com/relgen/relgen/internal/text"
)

// Clone is a folder in a work tree, whose history can be read. Its methods use git's plumbing, which a user's
// settings for "git log" do not reach. They never fetch, not even what a partial clone lacks.
type Clone string

// Commit is a commit's place in the history.
type Commit struct {
	Hash    string
	Parents []string
}

// Message is what a commit says.
type Message struct{ Subject, Body string }

var historyVariables = []string{
	// A host shows the commits as they are.
	"GIT_NO_REPLACE_OBJECTS=1",
	// An older git knows only the second of these.
	"GIT_NO_LAZY_FETCH=1", "GIT_ALLOW_PROTOCOL=none",
	"GIT_LITERAL_PATHSPECS=0", "GIT_GLOB_PATHSPECS=0", "GIT_NOGLOB_PATHSPECS=0", "GIT_ICASE_PATHSPECS=0",
	// git would otherwise write each commit to the pipe on its own.
	"GIT_FLUSH=0",
}

// read runs git with some lines as its input. An error has git's own words.
func (c Clone) read(ctx context.Context, input []string, args ...string) (string, error) {
	cmd := command(ctx, string(c), args...)
	cmd.Env = append(os.Environ(), historyVariables...)
	cmd.Stdin = strings.NewReader(strings.Join(input, "\n") + "\n")

	out, err := cmd.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok && len(exit.Stderr) > 0 {
		return "", fmt.Errorf("git: %s", text.OneLine(strings.TrimPrefix(string(exit.Stderr), "fatal: ")))
	}

	return string(out), err
}

// IsShallow reports whether the clone's history is cut off. It fails where there is no clone.
func (c Clone) IsShallow(ctx context.Context) (bool, error) {
	answer, err := c.read(ctx, nil, "rev-parse", "--is-shallow-repository")

	return strings.TrimSpace(answer) == "true", err
}

// IsPartial reports whether the clone has left some objects on its remote.
func (c Clone) IsPartial(ctx context.Context) bool {
	return Ask(ctx, string(c), "config", "--get-regexp", `^remote\..*\.promisor$`, "true") != ""
}

// NoTagsSetting returns the name of the setting that "git clone --no-tags" has left, or "".
func (c Clone) NoTagsSetting(ctx context.Context) string {
	found := Ask(ctx, string(c), "config", "--local", "--get-regexp", `^remote\..*\.tagopt$`, "^--no-tags$")
	name, _, _ := strings.Cut(found, " ")

	return name
}

// Tags returns the hash of what each tag leads to, by the tag's name.
func (c Clone) Tags(ctx context.Context) (map[string]string, error) {
	out, err := c.read(ctx, nil, "show-ref", "--tags", "--dereference")
	if exit, ok := errors.AsType[*exec.ExitError](err); ok && exit.ExitCode() == 1 {
		return nil, nil // there are none
	}

	// An annotated tag has a second line, with what it leads to.
	hashes := map[string]string{}
	for line := range strings.Lines(out) {
		hash, name, _ := strings.Cut(strings.TrimSuffix(line, "\n"), " refs/tags/")
		hashes[strings.TrimSuffix(name, "^{}")] = hash
	}

	return hashes, err
}

// Ancestry returns a commit and all its ancestors, each before its parents. The commits of a merged branch follow
// their merge.
func (c Clone) Ancestry(ctx context.Context, hash string) ([]Commit, error) {
	out, err := c.read(ctx, nil, "rev-list", "--topo-order", "--parents", hash, "--")

	var all []Commit
	for line := range strings.Lines(out) {
		hashes := strings.Fields(line)
		all = append(all, Commit{Hash: hashes[0], Parents: hashes[1:]})
	}

	return all, err
}

// Messages returns those of some commits, by their hashes.
func (c Clone) Messages(ctx context.Context, commits []Commit) (map[string]Message, error) {
	if len(commits) == 0 {
		return nil, nil
	}

	var hashes []string
	for _, commit := range commits {
		hashes = append(hashes, commit.Hash)
	}

	const format = "--format=%x00%H%x00%s%x00%b%x00"
	out, err := c.read(ctx, hashes, "rev-list", "--no-walk=unsorted", "--encoding=UTF-8", format, "--stdin", "--")

	// Each commit starts with a line of git's own, and a line end follows the last.
	const fieldsOfEach = 4
	messages := make(map[string]Message, len(commits))
	for fields := range slices.Chunk(strings.Split(out, "\x00"), fieldsOfEach) {
		if len(fields) == fieldsOfEach {
			messages[fields[1]] = Message{Subject: fields[2], Body: fields[3]}
		}
	}

	return messages, err
}

// Touching returns the hashes of the commits that differ from their first parent under one of the paths.
func (c Clone) Touching(ctx context.Context, commits []Commit, paths []string) (map[string]bool, error) {
	var pairs []string
	for _, commit := range commits {
		pair := commit.Hash
		if len(commit.Parents) > 0 {
			pair += " " + commit.Parents[0]
		}
		pairs = append(pairs, pair)
	}

	args := []string{"diff-tree", "--stdin", "-r", "--root", "--no-patch", "--ignore-submodules=none", "--"}
	out, err := c.read(ctx, pairs, append(args, paths...)...)

	isTouching := map[string]bool{}
	for hash := range strings.FieldsSeq(out) {
		isTouching[hash] = true
	}

	return isTouching, err
}

// HasHad reports whether a commit or one of its ancestors has something under a path.
func (c Clone) HasHad(ctx context.Context, hash, path string) (bool, error) {
	out, err := c.read(ctx, nil, "rev-list", "--max-count=1", "--full-history", hash, "--", path)

	return out != "", err
}
