package publish

import (
	"context"
	"slices"
	"time"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/publish/internal/order"
	"github.com/relgen/relgen/publish/internal/release"
	"github.com/relgen/relgen/publish/internal/retry"
)

// askWhatIsWithdrawn keeps the withdrawn versions for the destinations. Its error has the code [finding.Withdrawn] if
// this release is among them. Any other says that the host has not answered.
func (p *publication) askWhatIsWithdrawn(ctx context.Context) error {
	if p.project.repository.Host == nil {
		return nil
	}

	// A release that lives in registries alone must not wait for the host.
	if usesPage := p.project.section.Release != nil || p.linksInto(p.downloadFolder()); !usesPage {
		const longest = 15 * time.Second

		var stop context.CancelFunc
		ctx, stop = context.WithTimeout(retry.Never(ctx), longest)
		defer stop()
	}

	releases, err := p.project.readCatalog(ctx, p.release.Record)
	if err != nil {
		return err
	}
	if own := releases.Find(p.release.Version); own != nil && own.Withdrawal != nil {
		return release.Refuse(*own.Withdrawal)
	}
	p.standing.Withdrawn = releases.Standing().Withdrawn

	return nil
}

// checkNotOvertaken returns an error if someone has withdrawn the release while this run sent it beyond the page. That
// withdrawal has then found nothing to move there.
func (p *publication) checkNotOvertaken(ctx context.Context, targets []*order.Target) error {
	hasSentElsewhere := func(t *order.Target) bool {
		isSent := func(step job.Step) bool { return step.Action == job.Sent }

		return !isPage(t) && slices.ContainsFunc(t.Log.Steps(), isSent)
	}
	if !slices.ContainsFunc(targets, hasSentElsewhere) {
		return nil
	}
	if !finding.Is(p.askWhatIsWithdrawn(retry.Never(ctx)), finding.Withdrawn) {
		return nil
	}

	return finding.Withdrawn.New("%s was withdrawn while this run sent it", p.release.Title()).
		WithHint("run relgen withdraw again, which moves what this run has moved")
}

const unansweredProblem = "the host does not say which releases are withdrawn: %s"

// holdBackPointers stops each target that has a pointer, if the host is down. Such a target could otherwise move its
// pointer to a withdrawn release.
func holdBackPointers(targets []*order.Target, unanswered error) {
	if !finding.Is(unanswered, finding.Unavailable) {
		return
	}

	cause := finding.Of(unanswered)[0]
	isPointer := func(f job.File) bool { return f.Role == record.Pointer }
	for _, t := range targets {
		pointer := slices.IndexFunc(t.Files, isPointer)
		if t.Err == nil && pointer >= 0 {
			t.Log.Step(t.Files[pointer].Name, job.Planned, "")
			t.Destination = nil
			t.Err = finding.Unavailable.New(unansweredProblem, cause.Message).WithHint("%s", cause.Hint)
		}
	}
}

// noteUnanswered returns a note if the host has not answered, and else nil. A run that serves the page needs none,
// since that target reports the host's fault itself.
func noteUnanswered(targets []*order.Target, unanswered error) *finding.Finding {
	if unanswered == nil || slices.ContainsFunc(targets, isPage) {
		return nil
	}

	return finding.Unchecked.New(unansweredProblem, finding.Of(unanswered)[0].Message)
}

func isPage(t *order.Target) bool { return slices.Contains(t.Sets, record.Assets) }
