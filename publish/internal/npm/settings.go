package npm

import (
	"cmp"
	"context"
	"encoding/json"

	"github.com/relgen/relgen/internal/finding"
)

// settings is what matters here of npm's configuration, from its files and variables.
type settings struct {
	registry      string // of the packages' scope, or else the general one
	access        string
	hasProvenance bool
}

// readSettings asks npm for its configuration. It is the first run of npm, so it also clears away what in the
// project would keep npm from running. npm stays in the project, whose .npmrc must count.
func (c *client) readSettings(ctx context.Context) (settings, error) {
	output, err := c.run(ctx, "config", "list")
	if codeOf(err) == "ENOWORKSPACES" {
		if err := c.moveToWorkspaceRoot(ctx); err != nil {
			return settings{}, err
		}
		output, err = c.run(ctx, "config", "list")
	}
	if codeOf(err) == "EBADDEVENGINES" {
		c.ignoresEngines = true
		output, err = c.run(ctx, "config", "list")
	}
	if err != nil {
		return settings{}, err
	}

	var values map[string]json.RawMessage
	if err := json.Unmarshal([]byte(output), &values); err != nil {
		return settings{}, finding.Refused.New(`"npm config list --json" has printed no settings`)
	}

	setting := func(key string) (value string) {
		_ = json.Unmarshal(values[key], &value) // what is no text counts as unset

		return value
	}

	return settings{
		registry:      cmp.Or(setting(c.scope+":registry"), setting("registry")),
		access:        setting("access"),
		hasProvenance: string(values["provenance"]) == "true",
	}, nil
}

// moveToWorkspaceRoot leaves a member of a workspace, where "npm config" does not run. The root's .npmrc is the one
// that counts in both.
func (c *client) moveToWorkspaceRoot(ctx context.Context) error {
	root, err := c.execute(ctx, c.command("prefix", "--json=false", "--force"))
	if err != nil {
		return finding.Refused.New("npm: %w", err)
	}
	c.dir = root

	return nil
}
