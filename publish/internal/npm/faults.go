package npm

import (
	"encoding/json"
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/text"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/publish/internal/retry"
)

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

var (
	printedCode = regexp.MustCompile(`npm (?:error|ERR!) code (\w+)`)
	passingCode = regexp.MustCompile(
		`^(E5\d\d|E408|E429|ETIMEDOUT|ECONN\w+|EPIPE|EAI_AGAIN|ERR_SOCKET_\w+|E\w*TIMEOUT|FETCH_ERROR)$`,
	)
	duplicateWords = regexp.MustCompile(`(?i)previously published|cannot publish over|already (present|exists)`)
	stagingWords   = regexp.MustCompile(`(?i)E_STAGE_REQUIRED|npm stage publish|staging area`)
)

// isUnsaved reports the 409 that packages draw when they are sent close together. The registry has stored nothing.
func (e npmError) isUnsaved() bool { return strings.Contains(e.Summary, "Failed to save packument") }

// isDuplicate reports whether the registry has refused a version because it has it.
func isDuplicate(err error) bool {
	failure, _ := errors.AsType[npmError](err)
	if failure.isUnsaved() {
		return false
	}

	return failure.Code == "E409" || failure.Code == "EPUBLISHCONFLICT" || duplicateWords.MatchString(failure.Summary)
}

// explain turns a failed run of npm into a passing fault or a refusal. Without JSON in the output, it goes by
// npm's words.
func (c *client) explain(output string, failure job.Failure) error {
	var report struct {
		Error npmError `json:"error"`
	}
	if json.Unmarshal([]byte(output), &report) != nil || report.Error == (npmError{}) {
		report.Error = npmError{Summary: failure.Words}
		if match := printedCode.FindStringSubmatch(failure.Words); match != nil {
			report.Error.Code = match[1]
		}
	}

	reported := report.Error
	reported.Summary = text.OneLine(c.token.Hide(reported.Summary))
	if passingCode.MatchString(reported.Code) || reported.isUnsaved() {
		return retry.Later(reported)
	}

	return c.refusal(reported)
}

const waysToPublish = `use trusted publishing in CI, or run "npm login" and then relgen publish on a terminal, ` +
	"where npm can ask for the second factor"

func (c *client) refusal(failure npmError) error {
	refusal := finding.Refused.New("%w", failure)
	switch {
	case stagingWords.MatchString(failure.Error()):
		return refusal.WithHint("this login may only stage a version; %s", waysToPublish)
	case failure.Code == "EOTP":
		return refusal.WithHint("%s", waysToPublish)
	case failure.Code == "E402":
		return refusal.WithHint(`a private package needs a paid account; for a public one, set "access: public"`)
	case !slices.Contains([]string{"E401", "E403", "E404", "ENEEDAUTH"}, failure.Code):
		return refusal
	case c.token.Secret != "":
		return refusal.WithHint("%s must be valid, and needs write permission for each package", c.token)
	}

	return refusal.WithHint(`run "npm login", or set NPM_TOKEN; trusted publishing needs npm %s, `+
		`"id-token: write", and each package set up for it`, oldestTrusted)
}
