package gitrepo

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/relgen/relgen/publish/internal/token"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/publish/internal/retry"
)

// clone is the newest commit of a remote, without a checkout. Files' contents are fetched only when they
// are read, so a huge repository costs no more than its listings.
type clone struct {
	remote      string
	dir         string
	token       token.Token
	permission  string // that the token needs
	isForPull   bool   // it pushes only the branch of a pull request
	longestPush time.Duration

	commits []string // those that the clone is known to hold
	// justCloned is the default branch, until the first look for a tip. That look need not ask the remote again.
	justCloned string
	answers    map[string]string // those of readObjects, by the command
}

// longestPush is ample for a few manifests, and lets git's own limit on a silent server come first. git waits
// for ever on an answer of under four bytes, such as a proxy's {}.
const longestPush = 150 * time.Second

// git runs a command in the clone.
func (c *clone) git(ctx context.Context, args ...string) (string, error) {
	return c.gitIn(ctx, c.dir, args...)
}

// gitWithRetries is [clone.git] for a command that reads from the remote. It repeats that after a passing fault.
func (c *clone) gitWithRetries(ctx context.Context, args ...string) (output string, err error) {
	err = retry.Do(ctx, func() error {
		output, err = c.git(ctx, args...)

		return err
	})

	return output, err
}

// readObjects is [clone.gitWithRetries] for a command that names what it reads by a hash. The answer cannot change,
// so git is asked only once.
func (c *clone) readObjects(ctx context.Context, args ...string) (string, error) {
	command := strings.Join(args, "\x00")
	if answer, isKnown := c.answers[command]; isKnown {
		return answer, nil
	}

	answer, err := c.gitWithRetries(ctx, args...)
	if err != nil {
		return "", err
	}

	if c.answers == nil {
		c.answers = map[string]string{}
	}
	c.answers[command] = answer

	return answer, nil
}

func (c *clone) gitIn(ctx context.Context, dir string, args ...string) (string, error) {
	command := job.Command{Program: "git", Args: args, Dir: dir, Env: c.environment(), Token: c.token}
	output, err := command.Run(ctx)
	if failure, isFailure := errors.AsType[job.Failure](err); isFailure {
		err = c.explain(args[0], failure.Words)
	}

	return output, err
}

// droppedVariable matches what git must not inherit. Most of these would tie it to the repository of a hook that
// runs relgen, and the last would let a trace show the token.
var droppedVariable = regexp.MustCompile(`^GIT_(DIR|WORK_TREE|INDEX_FILE|OBJECT_DIRECTORY|COMMON_DIR|PREFIX|TRACE_REDACT)=`)

// environment gives git its settings. The token goes there too, as a header for this remote alone, so that
// it is on no command line and in no file.
func (c *clone) environment() []string {
	settings := [][2]string{
		{"core.autocrlf", "false"},
		{"core.safecrlf", "false"},
		{"gc.auto", "0"},
		{"maintenance.auto", "false"},
	}
	if c.token.Secret != "" {
		own := "http." + c.remote + "."
		settings = append(settings,
			[2]string{"credential.helper", ""},
			[2]string{own + "followRedirects", "false"},
			[2]string{own + "extraHeader", ""}, // the empty value drops any that the user has set
			[2]string{own + "extraHeader", "Authorization: " + c.token.Basic()},
		)
	}

	env := slices.DeleteFunc(os.Environ(), droppedVariable.MatchString)
	count, _ := strconv.Atoi(os.Getenv("GIT_CONFIG_COUNT")) // unset means none
	for _, setting := range settings {
		env = append(env, fmt.Sprintf("GIT_CONFIG_KEY_%d=%s", count, setting[0]))
		env = append(env, fmt.Sprintf("GIT_CONFIG_VALUE_%d=%s", count, setting[1]))
		count++
	}

	return append(env,
		"GIT_CONFIG_COUNT="+strconv.Itoa(count),
		"GIT_TERMINAL_PROMPT=0",
		"GIT_LITERAL_PATHSPECS=1",
		"GIT_HTTP_LOW_SPEED_LIMIT=1",
		"GIT_HTTP_LOW_SPEED_TIME=120",
		"LC_ALL=C", // its words are read below
	)
}

var (
	lostRace     = regexp.MustCompile(`fetch first|non-fast-forward|cannot lock ref|failed to update ref|incorrect old value`)
	passingFault = regexp.MustCompile(
		`(?i)(error:|HTTP) (5\d\d|429|408)|timed out|too slow|connection (reset|refused|closed)|` +
			`failed to connect|couldn't connect|empty reply|early EOF|unexpected disconnect|hung up unexpectedly|transfer closed`,
	)
	refusedAccess = regexp.MustCompile(
		`(?i)(error:|HTTP) 40[134]|denied|not found|authentication|username|protected|not allowed|permission`,
	)
	// foreignAnswer matches what git says of an answer that no git server gives.
	foreignAnswer = regexp.MustCompile(`bad line length character|is this a git repository`)
	// guardedBranch matches how GitHub, GitLab and Gitea keep direct pushes off a branch.
	guardedBranch = regexp.MustCompile(`(?i)GH013|GH006|protected branch`)
	// usersName matches an address, a server, a path or a branch, in which any of those words may stand.
	usersName = regexp.MustCompile(`-> \S+|\S*\w[./]\w\S*`)
)

const proxyHint = "check the address, and whether a proxy answers in the server's place"

// explain tells a fault that may pass from a refusal, by git's words.
func (c *clone) explain(command, words string) error {
	const problem = "git %s with %s: %s"
	refusal := finding.Refused.New(problem, command, c.remote, words)
	said := usersName.ReplaceAllString(words, "")

	switch isRefused := refusedAccess.MatchString(said); {
	case foreignAnswer.MatchString(said):
		return refusal.WithHint(proxyHint)
	case lostRace.MatchString(said), passingFault.MatchString(said) && !isRefused:
		return retry.Later(refusal)
	case guardedBranch.MatchString(said) && !c.isForPull:
		return refusal.WithHint(`the branch has rules; if they demand a pull request, set "pull_request: true"`)
	case isRefused && c.token.Secret != "":
		return refusal.WithHint("the repository must exist, and %s needs %s", c.token, c.permission)
	case isRefused:
		return refusal.WithHint(
			`the repository must exist, and git's own login needs the permission to push; or name a token as "token_env"`,
		)
	}

	return refusal
}

// create clones the remote, and returns the name of its default branch.
func (c *clone) create(ctx context.Context) (string, error) {
	err := retry.Do(ctx, func() error {
		_, err := c.gitIn(ctx, filepath.Dir(c.dir), "clone", "--quiet", "--depth=1", "--filter=blob:none", "--no-checkout",
			"--no-tags", "--no-local", "--template=", "--origin=origin", "--", c.remote, c.dir)

		return err
	})
	if err != nil {
		return "", err
	}

	// The clone has one branch, or none if the remote's default one has no commit.
	only, err := c.git(ctx, "for-each-ref", "--format=%(objectname) %(refname)", "refs/heads/")
	if err != nil {
		return "", err
	}

	commit, branch, hasCommit := strings.Cut(only, " refs/heads/")
	if !hasCommit {
		return c.git(ctx, "symbolic-ref", "--short", "HEAD")
	}

	c.commits = []string{commit}
	c.justCloned = branch

	return branch, nil
}

// heads returns the lines of the remote's branches that match a pattern.
func (c *clone) heads(ctx context.Context, pattern string) (string, error) {
	return c.gitWithRetries(ctx, "ls-remote", "--heads", "origin", "refs/heads/"+pattern)
}

// tip returns the newest commit of a branch, and fetches it if the clone lacks it. It returns "" if there is no
// such branch.
func (c *clone) tip(ctx context.Context, branch string) (string, error) {
	isJustCloned := c.justCloned != "" && branch == c.justCloned
	c.justCloned = ""
	if isJustCloned {
		return c.commits[0], nil
	}

	line, err := c.heads(ctx, branch)
	if line == "" || err != nil {
		return "", err
	}

	commit, ref, _ := strings.Cut(line, "\t")
	if ref == "refs/heads/"+branch && slices.Contains(c.commits, commit) {
		return commit, nil
	}

	return c.fetch(ctx, branch)
}

// fetch brings the newest commit of a branch into the clone, and returns its hash.
func (c *clone) fetch(ctx context.Context, branch string) (string, error) {
	const fetched = "refs/relgen/tip"

	refspec := "+refs/heads/" + branch + ":" + fetched
	if _, err := c.gitWithRetries(ctx, "fetch", "--quiet", "--depth=1", "--no-tags", "origin", refspec); err != nil {
		return "", err
	}

	return c.noteCommit(c.git(ctx, "rev-parse", fetched))
}

// noteCommit passes on the result of a command that has printed a commit of the clone.
func (c *clone) noteCommit(commit string, err error) (string, error) {
	if err == nil {
		c.commits = append(c.commits, commit)
	}

	return commit, err
}

// list returns the names at a path of a commit. The commit may be "", for none.
func (c *clone) list(ctx context.Context, commit, path string) ([]string, error) {
	if commit == "" {
		return nil, nil
	}

	names, err := c.readObjects(ctx, "ls-tree", "-z", "--name-only", commit, "--", path)

	return splitAtNUL(names), err
}

// read returns a file of a commit, without white space at its ends.
func (c *clone) read(ctx context.Context, commit, path string) (content string, exists bool, err error) {
	if names, err := c.list(ctx, commit, path); len(names) == 0 || err != nil {
		return "", false, err
	}

	content, err = c.readObjects(ctx, "cat-file", "blob", commit+":"+path)

	return content, true, err
}

// history returns the commits that have changed a file, from one of the clone's backwards. It fetches them first.
func (c *clone) history(ctx context.Context, commit, path string) ([]string, error) {
	// This is git's own number for "all". Unlike --unshallow, it also suits a clone that is complete.
	const everything = "--depth=2147483647"

	if _, err := c.gitWithRetries(ctx, "fetch", "--quiet", everything, "--no-tags", "origin", commit); err != nil {
		return nil, err
	}
	commits, err := c.gitWithRetries(ctx, "rev-list", commit, "--", path)

	return strings.Fields(commits), err
}

// commit makes a commit with the files, whose names are their paths, and returns its hash. parent may be "".
func (c *clone) commit(ctx context.Context, parent, message string, files []job.File) (string, error) {
	tree, err := c.treeWith(ctx, parent, "", files)
	if err != nil {
		return "", err
	}

	command := append(c.identity(ctx), "commit-tree", "-m", message, tree)
	if parent != "" {
		command = append(command, "-p", parent)
	}

	return c.noteCommit(c.git(ctx, command...))
}

// identity returns the options that name an author, where git knows of none.
func (c *clone) identity(ctx context.Context) []string {
	for _, role := range []string{"GIT_AUTHOR_IDENT", "GIT_COMMITTER_IDENT"} {
		if _, err := c.git(ctx, "-c", "user.useConfigOnly=true", "var", role); err != nil {
			return []string{"-c", "user.name=relgen", "-c", "user.email=relgen@relgen.invalid"}
		}
	}

	return nil
}

// push makes one attempt to move a branch to a commit. options are further ones of git push.
func (c *clone) push(ctx context.Context, commit, branch string, options ...string) error {
	command := slices.Concat(
		[]string{"push", "--quiet", "--no-verify"},
		options,
		[]string{"origin", commit + ":refs/heads/" + branch},
	)
	limited, stop := context.WithTimeout(ctx, c.longestPush)
	defer stop()

	_, err := c.git(limited, command...)
	if hasStalled := err != nil && limited.Err() != nil && ctx.Err() == nil; hasStalled {
		return finding.Unavailable.New("git push with %s has not ended in %s", c.remote, c.longestPush).WithHint(proxyHint)
	}

	return err
}
