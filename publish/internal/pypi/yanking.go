package pypi

import (
	"context"
	"slices"
	"strings"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/host"
	"github.com/relgen/relgen/internal/versions"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/publish/internal/web"
)

// audit gives each wheel a state. It also says which withdrawn versions pip still prefers.
func (x *Index) audit(ctx context.Context) error {
	listed, err := x.list(ctx)
	if err != nil {
		return err
	}

	for _, version := range x.Standing.Withdrawn {
		isPreferred := !versions.IsPrerelease(version) && !versions.IsHigher(x.Version, version)
		if isPreferred && slices.ContainsFunc(filesOf(listed, version), isOffered) {
			x.Log.Step(x.itemOf(version), job.Skipped, x.yankingPage(version))
			x.Log.Judge(x.itemOf(version), job.Unchecked, "is withdrawn, and waits for someone to yank it")
		}
	}

	if x.Files[0].IsStandIn() {
		x.auditByVersion(listed)

		return nil
	}

	for _, f := range x.Files {
		x.Log.Step(f.Name, job.Planned, x.page)
	}

	return job.Each(ctx, x.Files, func(f job.File) error { return x.auditWheel(ctx, f, listed) })
}

func (x *Index) auditWheel(ctx context.Context, f job.File, listed []listedFile) error {
	isThere, err := x.isAmong(ctx, f, listed)
	isYanked := slices.ContainsFunc(listed, func(other listedFile) bool { return other.Name == f.Name && other.isYanked() })

	switch {
	case finding.Is(err, finding.Conflict):
		return x.Differs(f.Name, err)
	case err != nil:
		return err
	case !isThere:
		x.Log.Judge(f.Name, job.Missing, "")
	case isYanked && !x.Standing.IsWithdrawn(x.Version):
		x.Log.Judge(f.Name, job.Stale, "is yanked, although the release is not withdrawn")
		x.Log.Advise(f.Name, "withdraw the release, or take the yank back at "+x.yankingPage(x.Version))
	default:
		x.Log.Judge(f.Name, job.OK, "")
	}

	return nil
}

func (x *Index) auditByVersion(listed []listedFile) {
	if x.Standing.IsWithdrawn(x.Version) {
		return
	}

	action := job.Skipped
	if len(filesOf(listed, x.Version)) > 0 {
		action = job.Present
	} else if x.IsExpectedEverywhere() {
		action = job.Planned
	}
	x.Log.Step(x.itemOf(x.Version), action, x.page)
}

// Withdraw implements [job.Withdrawer]. No index lets a program yank a release, or take that back.
func (x *Index) Withdraw(ctx context.Context, w job.Withdrawal) error {
	listed, err := x.list(ctx)
	if err != nil {
		return err
	}

	own := filesOf(listed, x.Version)
	item := x.itemOf(x.Version)
	page := x.yankingPage(x.Version)
	switch {
	case len(own) == 0:
		x.Log.Step(item, job.Skipped, x.page)
	case w.IsUndo && slices.ContainsFunc(own, listedFile.isYanked):
		x.LeaveToUser(item, page, finding.Manual.New("%s is still yanked", item).WithHint("take that back at %s", page))
	case !w.IsUndo && slices.ContainsFunc(own, isOffered):
		note := finding.Manual.New("pip still offers %s", item).
			WithHint("yank it at %s, if that index can; deleting it would break those who have pinned it", page)
		x.LeaveToUser(item, page, note)
	default:
		x.Log.Step(item, job.Present, x.page)
	}

	return nil
}

func isOffered(f listedFile) bool { return !f.isYanked() }

func (x *Index) itemOf(version string) string { return x.Package() + " " + version }

// spellings returns how Python may spell a release's version. The second is for one that is only stated to be a
// pre-release.
func spellings(version string) []string {
	return []string{versions.Python(version, versions.IsPrerelease(version)), versions.Python(version, true)}
}

// filesOf returns the wheels of a release. Their names have the version in second place.
func filesOf(listed []listedFile, version string) []listedFile {
	for _, spelling := range spellings(version) {
		own := slices.DeleteFunc(slices.Clone(listed), func(f listedFile) bool {
			_, rest, _ := strings.Cut(f.Name, "-")

			return !strings.HasPrefix(rest, spelling+"-")
		})
		if len(own) > 0 {
			return own
		}
	}

	return nil
}

// yankingPage is where a person manages a release. Only PyPI's is known, so elsewhere it is the project's page.
func (x *Index) yankingPage(version string) string {
	server := "https://pypi.org"
	if web.IsSameServer(x.upload, testUpload) {
		server = "https://test.pypi.org"
	} else if !web.IsSameServer(x.upload, publicUpload) {
		return x.page
	}

	return server + "/manage/project/" + host.EscapePath(x.Package()) + "/release/" + spellings(version)[0] + "/"
}
