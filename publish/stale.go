package publish

import (
	"strings"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/host"
)

// checkStale finds a release that an earlier emit has left in out, where another is meant. It returns an error if
// emit went by the description too. Otherwise the version may have come from --version, and it is only a warning.
func (p *publication) checkStale() (warning *finding.Finding, err error) {
	rival := p.rivalVersion()
	if rival == "" {
		return nil, nil
	}

	const problem = "%s holds version %s, but %s"
	const hint = "run relgen emit first, or pass --version %s if that is meant"
	found := p.release.Version
	if p.release.IsVersionDescribed {
		return nil, finding.NoRecord.New(problem, p.project.Out, found, rival).WithHint(hint, found)
	}

	return finding.OtherVersion.New(problem, p.project.Out, found, rival).WithHint(hint, found), nil
}

// rivalVersion says what asks for another version than the record's, or returns "".
func (p *publication) rivalVersion() string {
	if p.project.chosenVersion != "" {
		return ""
	}
	if stated := p.project.Version; stated != "" && stated != p.release.Version {
		return "the description says " + stated
	}

	// Another product's tag, or a moving one, says nothing of this release.
	own := host.Release{Name: p.release.Name, Version: p.release.Version, Tag: p.release.Tag}
	tag := host.BuildingTag()
	version := own.VersionOf(tag)
	isOwn := tag == own.Tag || version == own.Version
	isMoving := strings.HasPrefix(own.Version, version+".") // as v1 and v1.2 are for 1.2.3
	if version == "" || isOwn || isMoving {
		return ""
	}

	return "this job is for the tag " + tag
}
