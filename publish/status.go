package publish

import (
	"cmp"
	"context"
	"errors"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/text"
	"github.com/relgen/relgen/internal/work"
	"github.com/relgen/relgen/publish/internal/emitted"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/publish/internal/order"
	"github.com/relgen/relgen/publish/internal/retry"
	"github.com/relgen/relgen/publish/internal/web"
)

// StatusOptions are the flags of "relgen status". The zero value checks the newest full release of relgen.yaml.
type StatusOptions struct {
	Description string
	Version     string
	Only        []string // a part of the description's destinations

	// Keys are as in [Options]. With any, the release must have a record that one key of each kind has signed.
	Keys map[string][]string
	// Waiting is as in [Options].
	Waiting func(build.Finding)
}

// StatusReport says whether users get what was released.
type StatusReport struct {
	// Version and Tag are empty if the run has found no release.
	Name, Version, Tag string

	Steps    []StatusStep
	Findings []build.Finding // the warnings and notes
}

// StatusStep is one item of one destination.
type StatusStep struct {
	Destination string `json:"destination"`
	Item        string `json:"item"`
	State       State  `json:"state"`
	URL         string `json:"url"`
}

// State is what [Status] has found of an item.
type State string

// The states.
const (
	StateOK        State = "ok"
	StateMissing   State = "missing"
	StateChanged   State = "changed"
	StateStale     State = "stale"     // a pointer names the wrong version
	StateSkipped   State = "skipped"   // this release does not go there
	StateUnchecked State = "unchecked" // it waits for a person, or could not be read
)

// Status compares what the destinations hold with a release's record, which it reads from the release page. It needs
// no file but the description, and no token for what is public. It never writes to a service.
//
// It returns an error if anything is missing, changed or stale, or could not be read. The report is never nil.
func Status(ctx context.Context, o StatusOptions) (*StatusReport, error) {
	project, badDescription := loadPublished(o.Description, o.Version)
	keys, badKeys := readKeys(o.Keys)
	if err := errors.Join(badDescription, badKeys); err != nil {
		return &StatusReport{}, err
	}

	p := &publication{project: project, task: job.Auditing, only: o.Only, keys: keys, meter: work.NewMeter(nil)}
	report := &StatusReport{Name: project.Name}
	audit := func(ctx context.Context) error { return p.audit(ctx, report) }
	err := p.inScratch(retry.Announcing(ctx, o.Waiting), audit)
	report.Findings = finding.Allow(finding.Merge(report.Findings), project.Allow)

	return report, err
}

func (p *publication) audit(ctx context.Context, report *StatusReport) error {
	chosen, err := p.choose()
	if err != nil {
		return err
	}

	if err := p.findAudited(ctx, report); err != nil {
		return err
	}

	recorded, err := p.download(ctx)
	if err != nil {
		return err
	}

	files, unrecorded := p.withStandIns(recorded, chosen)
	if len(unrecorded) > 0 {
		const note = "no record lists the files for %s, so only versions were checked there, and no content"
		report.note(finding.Unchecked.New(note, finding.List(unrecorded)).
			WithHint("a release has a record once relgen publish has made it, or another uploader has added that"))
	}

	var targets []*order.Target
	for _, d := range chosen {
		if canOpen(d, files) {
			targets = append(targets, p.newTarget(ctx, d, files))
		} else {
			unknown := StatusStep{Destination: d.name, Item: p.release.Title(), State: StateUnchecked}
			report.Steps = append(report.Steps, unknown)
		}
	}

	sequence := order.New(targets)
	sequence.Audit(ctx, p.isOwnAddress)

	errs := []error{sequence.Errors()}
	for _, t := range targets {
		errs = append(errs, report.add(t))
	}

	return errors.Join(errs...)
}

// findAudited settles the release: the chosen one, or else the newest full one. Where there is none of those, it is
// the one that was published last.
func (p *publication) findAudited(ctx context.Context, report *StatusReport) error {
	releases, err := p.project.readCatalog(ctx, p.release.Record)
	if err != nil {
		return err
	}
	p.standing = releases.Standing()

	version := cmp.Or(p.project.chosenVersion, p.standing.Newest())
	if version == "" && len(releases) > 0 {
		version = releases[len(releases)-1].Version
		report.note(finding.Unchecked.New("there is no full release that is not withdrawn, so %s is checked", version))
	}

	found := releases.Find(version)
	if found == nil {
		return p.project.noSuchRelease(version)
	}
	if err := p.project.checkChosenTag(*found); err != nil {
		return err
	}
	if found.Withdrawal != nil {
		report.note(finding.Withdrawn.New("%s is withdrawn: %s", version, found.Withdrawal.Reason).AsNote())
	}

	p.release = emitted.Release{Record: p.project.recordOf(*found)}
	report.Version = found.Version
	report.Tag = found.Tag

	return nil
}

// noSuchRelease takes an empty version if there is no release at all.
func (p project) noSuchRelease(version string) error {
	title := strings.TrimSpace(p.Name + " " + version)

	return finding.NoVersion.New("%s shows no public release of %s", p.repository.URL(), title).
		WithHint(`check the version; if its tag has a prefix, describe that with the key "tag"`)
}

// isOwnAddress reports whether an address is on a server that the description names for downloads.
func (p *publication) isOwnAddress(address string) bool {
	return web.IsSameServer(address, p.project.repository.Server) || web.IsSameServer(address, p.downloadFolder())
}

func (r *StatusReport) note(f *finding.Finding) { r.Findings = append(r.Findings, *f) }

// add takes over what a target has logged, and returns an error for each of its faults.
func (r *StatusReport) add(t *order.Target) error {
	var faults []error
	for _, step := range t.Log.Steps() {
		state := stateOf(step, t.HasAnswered())
		r.Steps = append(r.Steps, StatusStep{Destination: t.Name(), Item: step.Item, State: state, URL: step.URL})

		if state == StateUnchecked && step.Why != "" {
			r.note(finding.Unchecked.New("%s %s", step.Item, step.Why).From(t.Name()))
		}
		if fault := faultOf(t, step, state); fault != nil {
			faults = append(faults, fault.From(t.Name()))
		}
	}

	if len(t.Log.Steps()) == 0 {
		r.Steps = append(r.Steps, StatusStep{Destination: t.Name(), Item: t.Name(), State: StateUnchecked})
	}

	// Notes about what publishing would do have no place here.
	r.Findings = append(r.Findings, finding.At(t.Log.Findings(), finding.Warning)...)

	return errors.Join(faults...)
}

// stateOf calls an item missing only if the service has answered.
func stateOf(step job.Step, hasAnswered bool) State {
	switch {
	case step.State != "":
		return State(step.State)
	case step.Action == job.Present:
		return StateOK
	case step.Action == job.Skipped:
		return StateSkipped
	case hasAnswered:
		return StateMissing
	}

	return StateUnchecked
}

// faultOf returns the error of a step with its way out, or nil.
func faultOf(t *order.Target, step job.Step, state State) *finding.Finding {
	publishAgain := "with that release's folder, run: relgen publish --version " + text.Shell(t.Version)

	switch state {
	case StateMissing:
		return finding.Missing.New("%s %s", step.Item, cmp.Or(step.Why, "is missing")).
			WithHint("%s", cmp.Or(step.WayOut, publishAgain))
	case StateChanged:
		return finding.Changed.New("%s %s", step.Item, cmp.Or(step.Why, "is not what the record states")).
			WithHint("find out who changed it; withdraw the release, or remove that and, %s", publishAgain)
	case StateStale:
		return finding.Stale.New("%s %s", step.Item, step.Why).WithHint("%s", cmp.Or(step.WayOut, publishAgain))
	default:
		return nil
	}
}
