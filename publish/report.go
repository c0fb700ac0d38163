package publish

import (
	"path/filepath"
	"slices"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/publish/internal/order"
	"github.com/relgen/relgen/publish/internal/release"
)

// report gathers what the targets have logged. further are more findings, of which any may be nil.
func (p *publication) report(targets []*order.Target, hasFailed bool, further ...*finding.Finding) *Report {
	r := &Report{Name: p.release.Name, Version: p.release.Version, Tag: p.release.Tag, Prerelease: p.release.Prerelease}
	for _, f := range further {
		if f != nil {
			r.Findings = append(r.Findings, *f)
		}
	}

	for _, t := range targets {
		// After an error, what remains waits for a second run, and not for a person.
		if awaited := t.Awaited(); awaited != nil && !hasFailed {
			r.Findings = append(r.Findings, *awaited)
		}

		if page, hasNotes := t.Destination.(*release.Release); hasNotes {
			r.Notes = page.Notes.Text()
		}

		r.addSteps(t, t.IsBehindGate() && !hasFailed)
		r.Findings = append(r.Findings, t.Log.Findings()...)
	}

	if len(p.only) == 0 {
		p.reportUntaken(r)
	}
	r.Findings = finding.Allow(finding.Merge(r.Findings), p.project.Allow)

	return r
}

func (r *Report) addSteps(t *order.Target, isHeldBack bool) {
	for _, step := range t.Log.Steps() {
		if isHeldBack && step.Action == job.Planned {
			step.Action = job.Skipped
		}

		r.Steps = append(r.Steps, Step{Destination: t.Name(), Item: step.Item, Action: Action(step.Action), URL: step.URL})
	}
}

// reportUntaken says which sets no destination of the description takes. The assets are not among them, since
// another tool may upload those.
func (p *publication) reportUntaken(r *Report) {
	if p.release.Has(record.TeXLive) {
		folder := string(record.TeXLive)
		r.Steps = append(r.Steps, Step{Destination: folder, Item: folder + "/", Action: Skipped})
		r.Findings = append(r.Findings, *finding.NotPublished.New("relgen does not upload TeX Live's repository").
			WithHint("copy the folder %s to your web server", filepath.Join(p.project.Out, folder)))
	}

	var taken []record.Set
	for _, d := range destinations(p.project) {
		if d.isOn {
			taken = append(taken, d.sets...)
		}
	}

	var off []string
	for _, set := range p.release.Sets() {
		needsNone := set == record.Assets || set == record.TeXLive || set == record.None
		if !needsNone && !slices.Contains(taken, set) {
			off = append(off, string(set))
		}
	}
	if len(off) > 0 {
		r.Findings = append(r.Findings, *finding.NotPublished.New("the outputs of %s are not published", finding.List(off)).
			WithHint(`add each under "publish" in the description`))
	}
}
