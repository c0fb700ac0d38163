package npm

import (
	"context"
	"slices"
	"time"

	"github.com/relgen/relgen/internal/destination"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/versions"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/publish/internal/retry"
)

// change is one command of npm that a withdrawal needs.
type change struct {
	item   string
	args   []string
	isDone func(reading) bool
}

// Withdraw implements [job.Withdrawer]. The launcher goes first, since users install that.
func (r *Registry) Withdraw(ctx context.Context, w job.Withdrawal) error {
	if err := r.lookAtAll(ctx); err != nil {
		return err
	}

	packages := slices.Clone(r.packages)
	slices.SortStableFunc(packages, launcherFirst)

	planned := map[*tarball][]change{}
	for _, t := range packages {
		planned[t] = r.planWithdrawal(t, w)
	}

	// Without a login, a private package looks like one that is not there.
	isExpected := r.section.Visibility == destination.Restricted || !r.Files[0].IsStandIn()
	mayBeHidden := isExpected && !packages[0].planned.exists
	if !r.Log.HasWork() && !mayBeHidden {
		return nil
	}
	if err := r.needLogin(ctx); err != nil || r.IsDryRun {
		return err
	}

	for _, t := range packages {
		for _, c := range planned[t] {
			if err := r.apply(ctx, t, c); err != nil {
				return err
			}
		}
	}

	return nil
}

func launcherFirst(a, b *tarball) int {
	if a.isLauncher == b.isLauncher {
		return 0
	}
	if a.isLauncher {
		return -1
	}

	return 1
}

// planWithdrawal logs a package's steps, and returns those that remain.
func (r *Registry) planWithdrawal(t *tarball, w job.Withdrawal) (remaining []change) {
	r.log(t, job.Skipped)

	for _, c := range slices.Concat(r.tagChanges(t, w), r.deprecationChanges(t, w)) {
		action := job.Present
		if !c.isDone(t.planned) {
			action = job.Planned
			remaining = append(remaining, c)
		}
		r.Log.Step(c.item, action, r.client.registry+t.Name)
	}

	return remaining
}

// deprecationChanges leaves a text that someone else has given the version.
func (r *Registry) deprecationChanges(t *tarball, w job.Withdrawal) []change {
	if !t.planned.hasRelease {
		return nil
	}

	// After --, a reason may start with a dash.
	c := change{item: t.String(), args: []string{"deprecate", "--", t.Name + "@" + t.listedVersion(), w.Reason}}
	c.isDone = func(now reading) bool { return now.deprecation != "" }
	if !w.IsUndo {
		return []change{c}
	}

	if old := t.planned.deprecation; old != "" && old != w.Reason {
		note := finding.Manual.New("%s stays deprecated, since the text is not that of the withdrawal", t).
			WithHint(`to clear it, run: npm deprecate %s "" --registry=%s`, t, r.client.registry)
		r.LeaveToUser(c.item, r.client.registry+t.Name, note)

		return nil
	}

	c.args[len(c.args)-1] = ""
	c.isDone = func(now reading) bool { return now.hasRelease && now.deprecation == "" }

	return []change{c}
}

// tagChanges moves latest to the newest release that the package has. The tag next follows only if it names a
// withdrawn version, and goes back to a pre-release whose withdrawal is undone.
func (r *Registry) tagChanges(t *tarball, w job.Withdrawal) (changes []change) {
	for _, tag := range []string{latestTag, nextTag} {
		listed, hasTag := t.planned.tags[tag]
		holder := r.releaseOf(listed)
		successor := r.MovesTo(w, holder, r.hasIn(t.planned))

		isBack := w.IsUndo && r.IsPrerelease && t.planned.hasRelease && versions.IsHigher(r.Version, holder)
		if tag == nextTag && isBack {
			successor = r.Version
		} else if tag == nextTag && !r.Standing.IsWithdrawn(holder) {
			continue
		}

		item := t.Name + "@" + tag
		if successor == "" && r.Standing.IsWithdrawn(holder) && t.isLauncher {
			r.LeaveStranded(item, r.client.registry+t.Name, holder)
		}
		if successor == "" || !hasTag {
			continue
		}
		if tag == latestTag && t.isLauncher {
			r.LeaveBehindNewest(successor, r.client.registry+t.Name)
		}

		changes = append(changes, change{
			item: item,
			args: []string{"dist-tag", "add", t.Name + "@" + r.listed(successor), tag},
			isDone: func(now reading) bool {
				named := r.releaseOf(now.tags[tag])

				return named == successor || (named != holder && !r.Standing.Outranks(successor, named))
			},
		})
	}

	return changes
}

// needLogin is [Registry.checkLogin] for a withdrawal, which trusted publishing does not cover.
func (r *Registry) needLogin(ctx context.Context) error {
	state := r.client.judgeLogin(ctx)
	if state == absent {
		return finding.NoToken.New("there is no token for %s", r.client.registry).
			WithHint(`set NPM_TOKEN, or run "npm login"; trusted publishing cannot deprecate a package`)
	}
	if state == invalid {
		return r.client.invalidLogin()
	}

	return nil
}

// apply runs a command, and reads its result back. It looks first, since another run may have moved a tag since the
// plan.
func (r *Registry) apply(ctx context.Context, t *tarball, c change) error {
	isDone := func() (bool, error) {
		now, err := r.look(ctx, t)

		return err == nil && c.isDone(now), err
	}

	if wasDone, err := isDone(); wasDone || err != nil {
		if wasDone {
			r.Log.Step(c.item, job.Present, "")
		}

		return err
	}
	if err := retry.Write(ctx, func() error { return r.client.write(ctx, c.args...) }, isDone); err != nil {
		return err
	}

	// A registry's cache may show the old state for a moment.
	const looks = 5
	for i := range looks {
		if err := retry.Sleep(ctx, time.Duration(i)*time.Second, "the registry does not show the change yet"); err != nil {
			return err
		}

		hasWorked, err := isDone()
		if hasWorked {
			r.Log.Step(c.item, job.Sent, "")
		}
		if hasWorked || err != nil {
			return err
		}
	}

	return finding.Refused.New("%s takes the change to %s, but does not show it", r.client.registry, c.item).
		WithHint("check whether a proxy answers in the registry's place")
}
