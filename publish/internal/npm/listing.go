package npm

import (
	"context"
	"encoding/json"
	"maps"
	"slices"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/publish/internal/job"
)

// listing is what "npm view" prints: one version's manifest, with the package's tags and versions.
type listing struct {
	manifest
	Tags        map[string]string          `json:"dist-tags"`
	Versions    []string                   `json:"versions"`
	Deprecation json.RawMessage            `json:"deprecated"`
	Optional    map[string]json.RawMessage `json:"optionalDependencies"`
}

// deprecation returns the text with which the version is deprecated, or "".
func (l listing) deprecation() string {
	var words string
	if json.Unmarshal(l.Deprecation, &words) != nil && l.isDeprecated() {
		return string(l.Deprecation)
	}

	return words
}

func (l listing) isDeprecated() bool {
	return !slices.Contains([]string{"", `""`, "false", "null"}, string(l.Deprecation))
}

// reading is what the registry has shown of a package at one moment.
type reading struct {
	exists   bool
	tags     map[string]string
	versions []string

	// hasRelease is set if this release's version can be installed. What follows is about that version.
	hasRelease   bool
	deprecation  string
	address      string // of its tarball
	dependencies []string
}

// look reads a package. This release's version with other content is an error.
func (r *Registry) look(ctx context.Context, t *tarball) (reading, error) {
	var shown listing
	exists, err := r.client.view(ctx, &shown, t.Name+"@"+latestTag)
	if !exists || err != nil {
		return reading{}, err
	}

	// npm shows a package only by way of a version, and some registries give a pre-release no tag latest.
	lacksLatest := shown.Version == ""
	if lacksLatest {
		if _, err := r.client.view(ctx, &shown, t.Name+"@"+nextTag); err != nil {
			return reading{}, err
		}
	}

	mayHaveRelease := shown.Version == "" || slices.Contains(shown.Versions, t.listedVersion())
	if mayHaveRelease && shown.Version != t.listedVersion() {
		var own listing
		if _, err := r.client.view(ctx, &own, t.String()); err != nil {
			return reading{}, err
		}
		if own.Version != "" {
			shown = own
		}
	}

	now := reading{exists: true, tags: shown.Tags, versions: shown.Versions}
	if shown.Version != t.listedVersion() {
		return now, nil
	}
	if r.Task == job.Publishing && !t.isSameAs(shown.manifest) {
		return now, r.conflict(t)
	}

	now.hasRelease = true
	now.deprecation = shown.deprecation()
	now.address = shown.Dist.URL
	now.dependencies = slices.Sorted(maps.Keys(shown.Optional))

	return now, nil
}

func (r *Registry) conflict(t *tarball) error {
	if t.Version == t.listedVersion() {
		return job.Conflict(t.String(), r.client.registry)
	}

	const problem = "%s@%s is already at %s, with other content: npm ignores the build data after the + in %s"

	return finding.Conflict.New(problem, t.Name, t.listedVersion(), r.client.registry, t.Version).
		WithHint("release a version that differs before the +, or leave this destination out with --only")
}
