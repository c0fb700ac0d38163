package npm

import (
	"context"
	"encoding/json"
	"errors"
	"os"
	"slices"
	"strings"

	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/publish/internal/retry"
	"github.com/relgen/relgen/publish/internal/token"
)

// client runs the installed npm, which knows its user's logins, proxies and trusted publishing.
type client struct {
	execute  func(context.Context, job.Command) (string, error)
	dir      string
	token    token.Token
	registry string // with a final slash; empty until it is known
	scope    string // of the packages, with its @, or ""

	// ignoresEngines is set where the project's devEngines would keep npm from running.
	ignoresEngines bool
	// isAnonymous keeps every login from the registry.
	isAnonymous bool

	lendTerminal func() (giveBack func()) // nil if nobody can be asked
	// needsTerminal is set once the registry has asked for a second factor.
	needsTerminal bool
}

func runInstalled(ctx context.Context, command job.Command) (string, error) { return command.Run(ctx) }

// These variables give npm the token, and an empty value. Its command line only names them, and npm expands that.
const (
	tokenVariable = "RELGEN_NPM_TOKEN"
	emptyVariable = "RELGEN_NPM_EMPTY"
)

// command prepares a run of npm. relgen repeats what fails, since npm would repeat an upload without looking.
func (c *client) command(args ...string) job.Command {
	flags := []string{"--fetch-retries=0", "--no-update-notifier", "--logs-max=0", "--ignore-scripts"}
	env := os.Environ()
	if c.ignoresEngines {
		flags = append(flags, "--force")
	}
	if c.registry != "" {
		flags = append(flags, "--registry="+c.registry)
	}
	if c.registry != "" && c.scope != "" {
		flags = append(flags, "--"+c.scope+":registry="+c.registry)
	}

	_, place, _ := strings.Cut(c.registry, ":")
	if c.isAnonymous {
		flags = append(flags, emptyLogins(place)...)
		env = append(env, emptyVariable+"=")
	} else if place != "" && c.token.Secret != "" {
		flags = append(flags, "--"+place+":_authToken=${"+tokenVariable+"}")
		env = append(env, tokenVariable+"="+c.token.Secret)
	}

	return job.Command{Program: "npm", Args: withFlags(args, flags...), Dir: c.dir, Env: env, Token: c.token}
}

// withFlags adds flags to some arguments: at their end, or before a -- among them.
func withFlags(args []string, flags ...string) []string {
	end := slices.Index(args, "--")
	if end < 0 {
		end = len(args)
	}

	return slices.Concat(args[:end], flags, args[end:])
}

// emptyLogins returns the flags that override each login for a place such as //host/path/. npm also looks for
// one at each shorter path, with and without its slash.
func emptyLogins(place string) (flags []string) {
	for len(place) > len("//") {
		for _, key := range []string{"_authToken", "_auth", "_password", "keyfile"} {
			flags = append(flags, "--"+place+":"+key+"=${"+emptyVariable+"}")
		}

		if shorter, hasSlash := strings.CutSuffix(place, "/"); hasSlash {
			place = shorter
		} else {
			place = place[:strings.LastIndex(place, "/")+1]
		}
	}

	return flags
}

// run runs npm once, and returns its answer.
func (c *client) run(ctx context.Context, args ...string) (string, error) {
	output, err := c.execute(ctx, c.command(withFlags(args, "--json")...))
	if failure, isFailure := errors.AsType[job.Failure](err); isFailure {
		return "", c.explain(output, failure)
	}

	return output, err
}

// write is [client.run] for a change. Where the registry wants a second factor, npm gets the terminal to ask for it.
// It must not be called beside another method.
func (c *client) write(ctx context.Context, args ...string) error {
	args = withFlags(args, "--dry-run=false")
	if !c.needsTerminal {
		_, err := c.run(ctx, args...)
		c.needsTerminal = codeOf(err) == "EOTP" && c.lendTerminal != nil
		if !c.needsTerminal {
			return err
		}
	}

	// With --json, npm would hold its question back until it has ended.
	command := c.command(withFlags(args, "--json=false", "--loglevel=error", "--color=false")...)
	command.HasTerminal = true

	giveBack := c.lendTerminal()
	defer giveBack()

	_, err := c.execute(ctx, command)
	if failure, isFailure := errors.AsType[job.Failure](err); isFailure {
		return c.explain("", failure)
	}

	return err
}

// view reads what the registry says of NAME@VERSION or NAME@TAG. It reports false if there is no such package or
// version. For a package without the tag latest, it reports true and leaves the target as it is.
func (c *client) view(ctx context.Context, target *listing, spec string) (isFound bool, err error) {
	var output string
	err = retry.Do(ctx, func() error {
		output, err = c.run(ctx, "view", spec, "--prefer-online")

		return err
	})

	switch {
	case codeOf(err) == "E404":
		return false, nil
	case err != nil:
		return false, err
	case output == "":
		return true, nil
	}

	// Of several matches npm prints a list, and newer versions do so even of one.
	var matches []json.RawMessage
	if json.Unmarshal([]byte(output), &matches) != nil {
		matches = []json.RawMessage{[]byte(output)}
	}
	if len(matches) == 0 {
		return true, nil
	}

	return true, json.Unmarshal(matches[0], target)
}
