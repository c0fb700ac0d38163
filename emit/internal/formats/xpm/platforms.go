package xpm

import (
	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/emit/internal/node"
	"github.com/relgen/relgen/emit/internal/pick"
	"github.com/relgen/relgen/internal/finding"
)

func platforms(f build.File) pick.Slots {
	slots := pick.Slots{}
	for _, platform := range node.Platforms(f) {
		slots[platform] = pick.LibcDistance(f)
	}

	return slots
}

// client describes xpm as it installs programs.
func client() pick.Client {
	return pick.Client{
		Slots:    platforms,
		Packings: []string{"tar", "tar.gz", "tar.bz2", "zip"},
		Criteria: []pick.Criterion[build.File]{pick.Avoid(pick.NeedsMusl)},
		OnlyExe:  true,
		Accepts:  unpacks,
	}
}

// unpacks reports whether xpm can unpack an archive. It warns of one that it
// cannot, since that is hardly meant.
func unpacks(f build.File, out *format.Result) bool {
	if f.Contents == nil || f.Contents.Unusual == "" {
		return true
	}

	out.Report(finding.UnusualArchive.New("left out: xpm fails on %s", f.Contents.Unusual).
		WithHint(`pack it again, with "tar --hard-dereference -czf" or "zip -r"`).
		For(f.Name))

	return false
}
