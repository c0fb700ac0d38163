package starter

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/internal/text"
	"github.com/relgen/relgen/internal/trait"
)

// Project is what a format may look at, to tell whether it suits.
type Project struct {
	Name string
	// Tap and Bucket are those that another release tool has served so far.
	Tap, Bucket Remote

	Files []File // the built files
	// ReadManifest returns a file of the project's own folder, such as Cargo.toml. A file that init
	// tries to read itself, and cannot make sense of, counts as missing.
	ReadManifest func(name string) (data []byte, exists bool)
}

// Remote is a git repository that takes a channel's manifests.
type Remote struct {
	URL      string // empty if there is none
	TokenEnv string // the variable with its token, or empty

	// Name is that of the formula or the app there. It is empty where the project's name serves.
	Name string
	// Branch takes the commit, or with PullRequest the request. It is empty for the default branch.
	Branch      string
	PullRequest bool
	// Obstacle says why relgen cannot publish there as the other tool did, or is empty.
	Obstacle string
}

// FormatLine returns the line under "formats", with the name and a further key such as "tap: a/b", which may be
// empty. It returns nil if there is nothing to state.
func (r Remote) FormatLine(format, key, comment string) []string {
	var keys []string
	if r.Name != "" {
		keys = append(keys, "name: "+text.YAML(r.Name))
	}
	if key != "" {
		keys = append(keys, key)
	}
	if keys == nil {
		return nil
	}

	return []string{format + ": {" + strings.Join(keys, ", ") + "}  # " + comment}
}

// PublishLine returns the line under "publish" that sends a format to the repository. With an obstacle, it is
// a comment.
func (r Remote) PublishLine(format string) string {
	keys := "repository: " + text.YAML(r.URL)
	if r.Branch != "" {
		keys += ", branch: " + text.YAML(r.Branch)
	}
	if r.PullRequest {
		keys += ", pull_request: true"
	}
	if r.TokenEnv != "" {
		keys += ", token_env: " + r.TokenEnv
	}

	line := format + ": {" + keys + "}"
	if r.Obstacle != "" {
		return "# " + line + "  # off, since " + r.Obstacle
	}

	return line + "  # let no other tool push there too"
}

var notInPackageName = regexp.MustCompile(`[^a-z0-9]+`)

// PackageName returns the project's name as every registry takes it, or "name" if nothing is left of it.
func (p Project) PackageName() string {
	name := notInPackageName.ReplaceAllString(strings.ToLower(p.Name), "-")

	return cmp.Or(strings.Trim(name, "-"), "name")
}

// File is a built file.
type File struct{ Name, OS string }

// HasManifest reports whether ReadManifest finds a file.
func (p Project) HasManifest(name string) bool {
	_, exists := p.ReadManifest(name)

	return exists
}

// HasFileEndingIn reports whether the name of a built file has this ending.
func (p Project) HasFileEndingIn(ending string) bool {
	return slices.ContainsFunc(p.Files, func(f File) bool { return strings.HasSuffix(f.Name, ending) })
}

// HasBuildFor reports whether a built file is for one of the systems, or for any system.
func (p Project) HasBuildFor(systems ...string) bool {
	return slices.ContainsFunc(p.Files, func(f File) bool {
		return f.OS == trait.AnySystem || slices.Contains(systems, f.OS)
	})
}

// AnyProject is the Suits of a format that is always worth a try.
func AnyProject(Project) bool { return true }

// BuildsForUnix is the Suits of a format for Linux, macOS and the common BSDs.
func BuildsForUnix(p Project) bool {
	return p.HasBuildFor(trait.Linux, trait.MacOS, trait.FreeBSD, trait.NetBSD, trait.OpenBSD)
}

// BuildsForWindows is the Suits of a format for Windows.
func BuildsForWindows(p Project) bool { return p.HasBuildFor(trait.Windows) }
