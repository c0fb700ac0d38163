package npm

import (
	"context"
	"encoding/json"
	"errors"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/text"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/publish/internal/retry"
	"github.com/relgen/relgen/publish/internal/token"
)

// client runs the installed npm, which knows its user's logins, proxies and trusted publishing.
type client struct {
	dir      string
	token    token.Token
	registry string // with a final slash; empty until it is known
	scope    string // of the packages, with its @, or ""
}

// npmError is a failure that npm has reported.
type npmError struct {
	Code    string `json:"code"`
	Summary string `json:"summary"`
}

func (e npmError) Error() string { return strings.TrimSpace("npm: " + e.Code + " " + e.Summary) }

func codeOf(err error) string {
	failure, _ := errors.AsType[npmError](err)

	return failure.Code
}

var duplicateWords = regexp.MustCompile(`(?i)previously published|cannot publish over|already (present|exists)`)

// isDuplicate reports whether the registry has refused a version because it has it.
func isDuplicate(err error) bool {
	failure, _ := errors.AsType[npmError](err)

	return failure.Code == "E409" || failure.Code == "EPUBLISHCONFLICT" || duplicateWords.MatchString(failure.Summary)
}

// tokenVariable is how npm gets the token. Its command line only names the variable, which npm expands.
const tokenVariable = "RELGEN_NPM_TOKEN"

var passingCode = regexp.MustCompile(
	`^(E5\d\d|E408|E429|ETIMEDOUT|ECONN\w+|EPIPE|EAI_AGAIN|ERR_SOCKET_\w+|E\w*TIMEOUT|FETCH_ERROR)$`,
)

// run runs npm once. relgen repeats what fails, since npm would repeat an upload without looking.
func (c client) run(ctx context.Context, args ...string) (string, error) {
	args = append(args, "--json", "--fetch-retries=0", "--no-update-notifier", "--logs-max=0", "--ignore-scripts")
	env := os.Environ()
	if c.registry != "" {
		args = append(args, "--registry="+c.registry)
	}
	if c.registry != "" && c.scope != "" {
		args = append(args, "--"+c.scope+":registry="+c.registry)
	}
	if _, place, _ := strings.Cut(c.registry, ":"); place != "" && c.token.Secret != "" {
		args = append(args, "--"+place+":_authToken=${"+tokenVariable+"}")
		env = append(env, tokenVariable+"="+c.token.Secret)
	}

	output, err := job.Command{Program: "npm", Args: args, Dir: c.dir, Env: env, Token: c.token}.Run(ctx)
	if _, isFailure := errors.AsType[job.Failure](err); !isFailure {
		return output, err
	}

	var report struct {
		Error npmError `json:"error"`
	}
	if json.Unmarshal([]byte(output), &report) != nil || report.Error == (npmError{}) {
		return "", finding.Refused.New("npm: %w", err)
	}

	report.Error.Summary = text.OneLine(c.token.Hide(report.Error.Summary))
	if passingCode.MatchString(report.Error.Code) {
		return "", retry.Later(report.Error)
	}

	return "", c.refusal(report.Error)
}

func (c client) refusal(failure npmError) error {
	refusal := finding.Refused.New("%w", failure)
	switch {
	case !slices.Contains([]string{"E401", "E403", "E404", "ENEEDAUTH", "EOTP"}, failure.Code):
		return refusal
	case c.token.Secret != "":
		return refusal.WithHint(
			"%s must be valid, and needs write permission for each package, without a second factor",
			c.token,
		)
	}

	return refusal.WithHint("set NPM_TOKEN to a token with write permission; trusted publishing needs npm 11.5.1, " +
		`"id-token: write", and each package set up for it`)
}

// view reads what the registry says of a package. It reports false if there is no such package or version.
func (c client) view(ctx context.Context, target any, args ...string) (isFound bool, err error) {
	var output string
	err = retry.Do(ctx, func() error {
		output, err = c.run(ctx, slices.Concat([]string{"view", "--prefer-online"}, args)...)

		return err
	})

	switch {
	case codeOf(err) == "E404":
		return false, nil
	case err != nil || output == "":
		return false, err
	}

	// Of several matches npm prints a list, and newer versions do so even of one.
	var matches []json.RawMessage
	if json.Unmarshal([]byte(output), &matches) != nil {
		matches = []json.RawMessage{[]byte(output)}
	}
	if len(matches) == 0 {
		return false, nil
	}

	return true, json.Unmarshal(matches[0], target)
}

// findRegistry asks npm where it would publish the packages.
func (c client) findRegistry(ctx context.Context) (string, error) {
	for _, key := range []string{c.scope + ":registry", "registry"} {
		if key[0] == ':' {
			continue
		}

		value, err := c.run(ctx, "config", "get", key)
		if value = strings.Trim(value, `"`); err != nil || strings.Contains(value, "://") {
			return value, err
		}
	}

	return "", finding.MissingKey.New("npm knows no registry").WithHint(`set "registry" in this destination's section`)
}

// checkLogin returns an error if npm has no way to log in. Whether a login is good shows only on upload,
// since not every registry can be asked.
func (c client) checkLogin(ctx context.Context) error {
	mayBeTrusted := os.Getenv("ACTIONS_ID_TOKEN_REQUEST_URL")+os.Getenv("NPM_ID_TOKEN") != ""
	if c.token.Secret != "" || mayBeTrusted {
		return nil
	}

	if _, err := c.run(ctx, "whoami"); codeOf(err) == "ENEEDAUTH" {
		return finding.NoToken.New("there is no token for %s", c.registry).
			WithHint(`set NPM_TOKEN, or run "npm login"; for trusted publishing, give the job "id-token: write"`)
	}

	return nil
}
