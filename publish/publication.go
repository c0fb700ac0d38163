package publish

import (
	"context"
	"errors"
	"path/filepath"
	"slices"
	"sync"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/internal/trust"
	"github.com/relgen/relgen/internal/work"
	"github.com/relgen/relgen/publish/internal/emitted"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/publish/internal/release"
)

// publication is one run.
type publication struct {
	project project
	only    []string
	keys    trust.Keys
	release emitted.Release
	scratch string
	meter   *work.Meter

	files    emitted.Files
	localErr error // of the description, the flags and the files on disk
	targets  []*target
	// linkChecks holds a func() error for each address that was followed.
	linkChecks sync.Map
}

// target is a destination in this run.
type target struct {
	job.Job
	destination job.Destination // nil if it could not be set up
	links       []link
	err         error
}

func (t *target) name() string { return t.Log.Destination }

// check reads the files and the destinations, and reports whether anything may be sent.
func (p *publication) check(ctx context.Context) bool {
	chosen, err := p.choose()

	var sent []record.Set
	for _, d := range chosen {
		sent = append(sent, d.sets...)
	}

	var badFiles error
	p.files, badFiles = p.release.Check(ctx, sent, p.keys, p.meter)
	p.localErr = errors.Join(err, badFiles)
	for _, d := range chosen {
		p.targets = append(p.targets, p.newTarget(d))
	}

	p.each(func(t *target) { t.err = errors.Join(t.err, p.plan(ctx, t)) })

	return p.localErr == nil && !slices.ContainsFunc(p.targets, func(t *target) bool { return isPermanent(t.err) })
}

func (p *publication) plan(ctx context.Context, t *target) error {
	if t.destination == nil {
		return nil
	}

	err := t.destination.Read(ctx)
	err = errors.Join(err, t.destination.Check(ctx))

	// Where another tool uploads the assets, they must be there already.
	if p.page() == nil && t.Log.HasWork() {
		err = errors.Join(err, p.checkLinks(ctx, t))
	}

	return err
}

// isPermanent reports whether an error is more than a service that is down.
func isPermanent(err error) bool {
	return slices.ContainsFunc(finding.Of(err), func(f finding.Finding) bool { return f.Code != finding.Unavailable.Name })
}

// send serves the release page, and then the others side by side. If the page is refused, the release may
// have to be made anew, so nothing else is sent.
func (p *publication) send(ctx context.Context) {
	page := p.page()
	if page != nil && page.err == nil {
		page.err = page.destination.Send(ctx)
	}
	if page != nil && (isPermanent(page.err) || p.waitsAtDraft()) {
		return
	}

	p.each(func(t *target) {
		if t == page || t.err != nil || !t.Log.HasWork() {
			return
		}

		if page != nil && len(t.links) > 0 {
			if page.err != nil {
				return
			}
			t.err = p.checkLinks(ctx, t)
		}
		if t.err == nil {
			t.err = t.destination.Send(ctx)
		}
	})
}

// page returns the target of the release page, or nil.
func (p *publication) page() *target {
	if len(p.targets) > 0 && p.targets[0].name() == "release" {
		return p.targets[0]
	}

	return nil
}

// waitsAtDraft reports whether the release page is a draft that a person must publish.
func (p *publication) waitsAtDraft() bool {
	if p.page() == nil {
		return false
	}

	page, isSetUp := p.page().destination.(*release.Release)

	return isSetUp && page.StopsAtDraft && !page.IsPublic()
}

func (p *publication) each(do func(*target)) {
	var running sync.WaitGroup
	for _, t := range p.targets {
		running.Go(func() { do(t) })
	}
	running.Wait()
}

func (p *publication) errors() error {
	errs := []error{p.localErr}
	for _, t := range p.targets {
		for _, f := range finding.Of(t.err) {
			errs = append(errs, f.From(t.name()))
		}
	}

	return errors.Join(errs...)
}

func (p *publication) report() *Report {
	r := &Report{Name: p.release.Name, Version: p.release.Version, Tag: p.release.Tag, Prerelease: p.release.Prerelease}
	isWaiting := p.waitsAtDraft() && p.errors() == nil
	if isWaiting {
		r.Findings = append(r.Findings, *finding.NotPublished.New("the release stops at its draft, and all else waits for it").
			WithHint("publish the draft on its page, and run relgen publish again"))
	}

	for _, t := range p.targets {
		for _, step := range t.Log.Steps() {
			if isWaiting && t != p.page() && step.Action == job.Planned {
				step.Action = job.Skipped
			}
			r.Steps = append(r.Steps, Step{Destination: t.name(), Item: step.Item, Action: Action(step.Action), URL: step.URL})
		}
		r.Findings = append(r.Findings, t.Log.Findings()...)
	}

	p.reportUnserved(r)
	r.Findings = finding.Allow(finding.Merge(r.Findings), p.project.Allow)

	return r
}

// reportUnserved says which outputs no destination of the description takes.
func (p *publication) reportUnserved(r *Report) {
	if len(p.only) > 0 {
		return
	}

	if p.release.Has(record.TeXLive) {
		r.Steps = append(r.Steps, Step{Destination: "texlive", Item: "texlive/", Action: Skipped})
		r.Findings = append(r.Findings, *finding.NotPublished.New("relgen does not upload TeX Live's repository").
			WithHint("copy the folder %s to your web server", filepath.Join(p.project.Out, "texlive")))
	}

	var unserved []string
	for _, d := range destinations(p.project) {
		if !d.isOn && d.name != "release" && p.hasFilesFor(d) {
			unserved = append(unserved, d.name)
		}
	}
	if len(unserved) > 0 {
		r.Findings = append(r.Findings, *finding.NotPublished.New("the outputs of %s are not published", finding.List(unserved)).
			WithHint(`add each under "publish" in the description`))
	}
}
