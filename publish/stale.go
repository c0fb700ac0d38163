package publish

import (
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
	if version := own.VersionOf(tag); tag != own.Tag && version != "" && version != own.Version {
		return "this job is for the tag " + tag
	}

	return ""
}
