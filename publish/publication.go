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
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/publish/internal/release"
)

// publication is one run.
type publication struct {
	project project
	only    []string
	keys    trust.Keys
	record  record.Record
	scratch string
	meter   *work.Meter

	files    map[string][]job.File // by destination
	localErr error                 // of the description, the flags and the files on disk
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
	p.localErr = errors.Join(err, p.readFiles(ctx, chosen))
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

	err := t.destination.Plan(ctx)

	// Where another tool uploads the assets, they must be there already.
	if p.release() == nil && t.Log.HasWork() {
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
	page := p.release()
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

// release returns the target of the release page, or nil.
func (p *publication) release() *target {
	if len(p.targets) > 0 && p.targets[0].name() == "release" {
		return p.targets[0]
	}

	return nil
}

// waitsAtDraft reports whether the release page is a draft that a person must publish.
func (p *publication) waitsAtDraft() bool {
	if p.release() == nil {
		return false
	}

	page, isSetUp := p.release().destination.(*release.Release)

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
	r := &Report{Name: p.record.Name, Version: p.record.Version, Tag: p.record.Tag, Prerelease: p.record.Prerelease}
	isWaiting := p.waitsAtDraft() && p.errors() == nil
	if isWaiting {
		r.Findings = append(r.Findings, *finding.NotPublished.New("the release stops at its draft, and all else waits for it").
			WithHint("publish the draft on its page, and run relgen publish again"))
	}

	for _, t := range p.targets {
		for _, step := range t.Log.Steps() {
			if isWaiting && t != p.release() && step.Action == job.Planned {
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

	if p.hasOutputsFor("texlive") {
		r.Steps = append(r.Steps, Step{Destination: "texlive", Item: "texlive/", Action: Skipped})
		r.Findings = append(r.Findings, *finding.NotPublished.New("relgen does not upload TeX Live's repository").
			WithHint("copy the folder %s to your web server", filepath.Join(p.project.Out, "texlive")))
	}

	var unserved []string
	for _, d := range destinations(p.project) {
		if !d.isOn && d.name != "release" && p.hasOutputsFor(d.name) {
			unserved = append(unserved, d.name)
		}
	}
	if len(unserved) > 0 {
		r.Findings = append(r.Findings, *finding.NotPublished.New("the outputs of %s are not published", finding.List(unserved)).
			WithHint(`add each under "publish" in the description`))
	}
}

func (p *publication) hasOutputsFor(name string) bool {
	return slices.ContainsFunc(p.record.Files(), func(f record.File) bool { return f.Destination == name })
}
