// Package pick chooses a built file for each platform of a client, finds the
// programs in it, and takes them out for repacking.
//
// Start at [Client.Builds]. order.go ranks the files, and programs.go finds the
// commands.
package pick

import (
	"errors"
	"maps"
	"slices"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/internal/finding"
)

// Slots are the places that a file fits, each with how far the file is from a
// build for exactly that place.
type Slots map[string]int

// Offer is a file with the slots that it fits.
type Offer struct {
	File  build.File
	Slots Slots
}

// Fill gives each slot the best file on offer, and leaves out those that get
// none. own are the format's criteria, which count before the distance.
func Fill(in format.Input, out *format.Result, offers []Offer, own ...Criterion[build.File]) (Winners, error) {
	rivals := bySlot(offers)
	winners := Winners{}
	ties := map[[2]string]bool{}
	var errs []error
	for _, slot := range slices.Sorted(maps.Keys(rivals)) {
		best, second, tied := bestTwo(slot, rivals[slot], own)
		winners[slot] = best

		if pair := [2]string{best.Name, second.Name}; tied && !ties[pair] {
			ties[pair] = true
			errs = append(errs, tie(in.Format, slot, best, second))
		}
	}
	if len(errs) > 0 {
		return nil, errors.Join(errs...)
	}

	winners.leaveOutLosers(out, offers)
	winners.noteEditions(out)

	return winners, nil
}

func bySlot(offers []Offer) map[string][]Offer {
	rivals := map[string][]Offer{}
	for _, offer := range offers {
		for slot := range offer.Slots {
			rivals[slot] = append(rivals[slot], offer)
		}
	}

	return rivals
}

func bestTwo(slot string, rivals []Offer, own []Criterion[build.File]) (best, second build.File, tied bool) {
	var files []build.File
	distances := map[string]int{}
	for _, rival := range rivals {
		files = append(files, rival.File)
		distances[identity(rival.File)] = rival.Slots[slot]
	}

	closest := Lowest(func(f build.File) int { return distances[identity(f)] })
	order := Order(FirstOf(own...), CurrentFirst, namedFirst, closest)
	slices.SortStableFunc(files, order)
	if len(files) == 1 {
		return files[0], build.File{}, false
	}

	// Packing and the like must not decide between two editions.
	for _, rival := range files[1:] {
		if rival.Edition != files[0].Edition && FirstOf(Tier, FirstOf(own...), closest)(files[0], rival) == 0 {
			return files[0], rival, true
		}
	}

	return files[0], files[1], order(files[0], files[1]) == 0
}

func tie(format, slot string, a, b build.File) error {
	return finding.Tie.New("%s has one place for %s, and %s and %s fit it equally well", format, slot, a.Name, b.Name).
		WithHint(`leave one out with "exclude" under formats.%s`, format).
		About(a.Name, b.Name)
}

// Winners are the files by the slots that they won.
type Winners map[string]build.File

// Slots lists the slots in order.
func (w Winners) Slots() []string { return slices.Sorted(maps.Keys(w)) }

// Files lists each file once, in order of their names.
func (w Winners) Files() []build.File {
	byName := map[string]build.File{}
	for _, f := range w {
		byName[identity(f)] = f
	}

	var files []build.File
	for _, name := range slices.Sorted(maps.Keys(byName)) {
		files = append(files, byName[name])
	}

	return files
}

func (w Winners) leaveOutLosers(out *format.Result, offers []Offer) {
	won := map[string]bool{}
	for _, f := range w {
		won[f.Name] = true
	}

	for _, offer := range offers {
		if won[offer.File.Name] {
			continue
		}

		won[offer.File.Name] = true // say it once, also of a file for any system
		slot := slices.Min(slices.Collect(maps.Keys(offer.Slots)))
		out.Omissions = append(out.Omissions, format.Omission{
			File:   offer.File.Name,
			Reason: Outranked,
			Detail: w[slot].Name + " fits " + slot + " better",
		})
	}
}
