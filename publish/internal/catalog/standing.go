package catalog

import (
	"cmp"
	"slices"

	"github.com/relgen/relgen/internal/versions"
	"github.com/relgen/relgen/publish/internal/job"
)

func (e Entry) isGood() bool { return e.IsFull && e.Withdrawal == nil }

// Standing ranks the releases. A higher version is the newer, and of two that are tied the later. Those that the user
// has passed over come last.
func (c Catalog) Standing() job.Standing {
	s := job.Standing{Tags: map[string]string{}}
	isPassedOver := c.passedOver()

	var last []string
	for _, e := range c {
		s.Tags[e.Version] = e.Tag
		switch {
		case e.Withdrawal != nil:
			s.Withdrawn = append(s.Withdrawn, e.Version)
			s.Fallbacks = append(s.Fallbacks, e.Withdrawal.Fallback)
		case e.IsFull && isPassedOver[e.Version]:
			last = insert(last, e.Version)
		case e.IsFull:
			s.Good = insert(s.Good, e.Version)
		}
	}
	s.Good = append(s.Good, last...)

	return s
}

// insert puts a version that was published last into a list that starts with the newest.
func insert(ranked []string, version string) []string {
	place := slices.IndexFunc(ranked, func(other string) bool { return versions.Replaces(version, other) })
	if place < 0 {
		place = len(ranked)
	}

	return slices.Insert(ranked, place, version)
}

// passedOver applies the user's choices in turn. Each passes over the releases that were out and had a better place.
func (c Catalog) passedOver() map[string]bool {
	isPassedOver := map[string]bool{}
	for _, chosen := range c.choices() {
		own := slices.IndexFunc(c, func(e Entry) bool { return e.Tag == chosen.Tag })
		lastOut := max(own, slices.IndexFunc(c, func(e Entry) bool { return e.Tag == chosen.Choice.After }))

		// The choice of a withdrawn release still holds if others have built on it, as after a change of scheme.
		if chosen.Withdrawal != nil && !slices.ContainsFunc(c[lastOut+1:], Entry.isGood) {
			continue
		}

		for _, e := range c[:lastOut+1] {
			if !versions.IsHigher(chosen.Version, e.Version) {
				isPassedOver[e.Version] = e.Version != chosen.Version
			}
		}
	}

	return isPassedOver
}

// choices lists the entries that the user has chosen, in that order.
func (c Catalog) choices() []Entry {
	chosen := slices.DeleteFunc(slices.Clone(c), func(e Entry) bool { return e.Choice == nil })
	slices.SortStableFunc(chosen, func(a, b Entry) int { return cmp.Compare(a.Choice.Round, b.Choice.Round) })

	return chosen
}

// Choose returns the mark that makes a version the newest. It returns nil if that is so already, or if the version is
// no good release.
func (c Catalog) Choose(product, version string) *Mark {
	if good := c.Standing().Good; slices.Index(good, version) <= 0 {
		return nil
	}

	mark := &Mark{Kind: Chosen, Product: product, Version: version, After: c[len(c)-1].Tag, Round: 1}
	if earlier := c.choices(); len(earlier) > 0 {
		mark.Round += earlier[len(earlier)-1].Choice.Round
	}

	return mark
}
