package member

import (
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/build/internal/program"
)

// maxListed bounds the paths that are kept for each role.
const maxListed = 1000

// Census counts the members of an archive by their roles.
type Census struct {
	counts      [roles]int
	paths       [roles][]string
	buildScript string // the one that lies highest
}

var sampleFolder = regexp.MustCompile(
	`(?i)(^|/)_*(tests?|testdata|testsuite|testing|fixtures?|examples?|samples?|corpus)_*/`)

// IsSample reports whether a path below the shared folders is test material,
// which says nothing of the archive itself.
func IsSample(file string) bool { return sampleFolder.MatchString(file) }

// Add counts a member.
func (c *Census) Add(file string, kind program.Kind) {
	role := RoleOf(file, kind)
	c.counts[role]++
	if len(c.paths[role]) < maxListed {
		c.paths[role] = append(c.paths[role], file)
	}

	if role == BuildScript && (c.buildScript == "" || strings.Count(file, "/") < strings.Count(c.buildScript, "/")) {
		c.buildScript = file
	}
}

// Count is the number of members that have one of the roles.
func (c *Census) Count(wanted ...Role) (n int) {
	for _, role := range wanted {
		n += c.counts[role]
	}

	return n
}

// Total is the number of all members.
func (c *Census) Total() (n int) {
	for _, count := range c.counts {
		n += count
	}

	return n
}

// Only reports whether there is a member of the roles, and beside those only boilerplate.
func (c *Census) Only(wanted ...Role) bool {
	return c.Count(wanted...) > 0 && c.Count(wanted...)+c.counts[Boilerplate] == c.Total()
}

// Paths lists the first members of the roles, in order.
func (c *Census) Paths(wanted ...Role) []string {
	var all []string
	for _, role := range wanted {
		all = append(all, c.paths[role]...)
	}
	slices.Sort(all)

	return slices.Compact(all)
}

// BuildScriptIn returns the name of a build script that lies right in the folder, or "".
func (c *Census) BuildScriptIn(folder string) string {
	if c.buildScript == "" || path.Dir(c.buildScript) != path.Clean(folder) {
		return ""
	}
	return path.Base(c.buildScript)
}
