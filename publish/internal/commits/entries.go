package commits

import (
	"context"
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/internal/git"
)

// entry is one line of the list: a commit, or the merge of a pull request.
type entry struct {
	hash, subject     string
	pull              string // the number of the pull request that it merges, such as #12, or ""
	hasBreakingFooter bool
}

var breakingFooter = regexp.MustCompile(`(?m)^BREAKING[ -]CHANGE:`)

// readEntries returns the entries of some commits, in their order. The commits of a merged pull request are listed
// beside its title, but for a last one that only repeats the title.
func readEntries(ctx context.Context, clone git.Clone, commits []git.Commit, filter Filter) ([]entry, error) {
	commits, err := underPaths(ctx, clone, commits, filter.Paths)
	if err != nil {
		return nil, err
	}

	messages, err := clone.Messages(ctx, commits)
	if err != nil {
		return nil, err
	}

	var entries []entry
	isRepetition := map[string]bool{}
	for _, commit := range commits {
		message := messages[commit.Hash]
		e, isListed := entryOf(commit, message)
		if !isListed || filter.excludes(e.subject) || isRepetition[commit.Hash] {
			continue
		}

		if e.pull != "" {
			last := commit.Parents[1]
			if messages[last].Subject == e.subject {
				isRepetition[last] = true
				e.hasBreakingFooter = e.hasBreakingFooter || breakingFooter.MatchString(messages[last].Body)
			}
		}
		entries = append(entries, e)
	}

	return entries, nil
}

// underPaths keeps the commits that change something under one of the paths, or all if there is none.
func underPaths(ctx context.Context, clone git.Clone, commits []git.Commit, paths []string) ([]git.Commit, error) {
	if len(paths) == 0 || len(commits) == 0 {
		return commits, nil
	}

	isTouching, err := clone.Touching(ctx, commits, paths)

	return slices.DeleteFunc(commits, func(commit git.Commit) bool { return !isTouching[commit.Hash] }), err
}

func (f Filter) excludes(subject string) bool {
	return slices.ContainsFunc(f.Exclude, func(pattern *regexp.Regexp) bool { return pattern.MatchString(subject) })
}

// entryOf returns a commit's entry. A merge has one only if it is that of a pull request.
func entryOf(commit git.Commit, message git.Message) (e entry, isListed bool) {
	e = entry{hash: commit.Hash, subject: message.Subject, hasBreakingFooter: breakingFooter.MatchString(message.Body)}
	if isMerge := len(commit.Parents) > 1; !isMerge {
		return e, true
	}

	e.subject, e.pull = pullRequestOf(message)

	return e, e.pull != ""
}

// How the hosts word the merge of a pull request.
var (
	gitHubSubject = regexp.MustCompile(`^Merge pull request (#\d+) from (\S+)`)
	giteaSubject  = regexp.MustCompile(`^Merge pull request '(.*)' \(([#!]\d+)\) from `)
	gitLabFooter  = regexp.MustCompile(`(?m)^See merge request (?:\S*!|\S+/merge_requests/)(\d+)\s*$`)
	// titleAsSubject is what GitHub writes if the repository's settings ask for the title.
	titleAsSubject = regexp.MustCompile(`^(.+) \(([#!]\d+)\)$`)
)

// pullRequestOf returns the title and the number in the message of a merge. Both are empty if it names no request.
func pullRequestOf(message git.Message) (title, number string) {
	if m := giteaSubject.FindStringSubmatch(message.Subject); m != nil {
		return m[1], m[2]
	}
	if m := gitHubSubject.FindStringSubmatch(message.Subject); m != nil {
		return firstLine(message.Body, m[2]), m[1]
	}
	if m := gitLabFooter.FindStringSubmatch(message.Body); m != nil {
		return gitLabTitle(message), "!" + m[1]
	}
	if m := titleAsSubject.FindStringSubmatch(message.Subject); m != nil {
		return m[1], m[2]
	}

	return "", ""
}

// gitLabTitle takes the title from the body, unless the project's own template has made it the subject.
func gitLabTitle(message git.Message) string {
	if !strings.HasPrefix(message.Subject, "Merge branch ") {
		return message.Subject
	}

	return firstLine(gitLabFooter.ReplaceAllString(message.Body, ""), message.Subject)
}

// firstLine returns the first line of a body that is not blank, or else the fallback.
func firstLine(body, fallback string) string {
	for line := range strings.Lines(body) {
		if words := strings.TrimSpace(line); words != "" {
			return words
		}
	}

	return fallback
}
