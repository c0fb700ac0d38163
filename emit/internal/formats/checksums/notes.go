package checksums

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/emit/internal/verify"
	"github.com/relgen/relgen/internal/disk"
	"github.com/relgen/relgen/internal/finding"
)

// noteWeakness adds a note if every hash file uses an algorithm that can be
// forged.
func (s *Section) noteWeakness(out *format.Result) {
	if slices.ContainsFunc(s.HashFiles, func(h format.HashFile) bool { return !verify.IsBroken(h.Algorithm) }) {
		return
	}

	out.Report(finding.WeakHash.New("MD5 and SHA-1 can be forged, and verify warns of a release that has no other").
		WithHint(`add sha256 to "algorithms"`).
		AsNote())
}

// noteRebuilt compares the built files with the list that an earlier run of this version has left.
func (s *Section) noteRebuilt(in format.Input, out *format.Result) {
	const limit = 64 << 20

	h := s.HashFiles[0]
	data, _ := disk.ReadStart(filepath.Join(in.Out, h.Name), limit) // a first run has none

	earlier := map[string]string{}
	isSameVersion := strings.Contains(h.Name, in.Version)
	for e := range parse(data) {
		if len(e.sum) == 2*h.Algorithm.Size() {
			earlier[e.name] = e.sum
			isSameVersion = isSameVersion || strings.Contains(e.name, in.Version)
		}
	}

	for _, f := range in.Files {
		if sum, wasListed := earlier[f.Name]; isSameVersion && wasListed && sum != f.Sums[h.Algorithm] {
			out.Report(finding.Rebuilt.New("changed since the last run of this version").
				WithHint("if that run was published, those who have its hashes will refuse the new files").
				For(f.Name))
		}
	}
}
