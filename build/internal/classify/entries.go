package classify

import (
	"path"
	"slices"
	"strings"

	"github.com/relgen/relgen/build/internal/archive"
	"github.com/relgen/relgen/build/internal/member"
	"github.com/relgen/relgen/build/internal/program"
)

type entryList []archive.Entry

func (all entryList) where(keep func(archive.Entry) bool) entryList {
	return slices.DeleteFunc(slices.Clone(all), func(e archive.Entry) bool { return !keep(e) })
}

// prefer returns the entries that keep chooses, or all if it chooses none.
func (all entryList) prefer(keep func(archive.Entry) bool) entryList {
	if some := all.where(keep); len(some) > 0 {
		return some
	}
	return all
}

func isExecutable(e archive.Entry) bool { return e.Kind == program.Executable }
func isNative(e archive.Entry) bool     { return isExecutable(e) || e.Kind == program.Library }

// archiveRoot tells where in an archive an entry stands.
type archiveRoot struct{ folder string }

func (l archiveRoot) below(file string) string {
	return strings.TrimPrefix(strings.TrimPrefix(file, l.folder), "/")
}

func (l archiveRoot) isShipped(e archive.Entry) bool { return !member.IsSample(l.below(e.Path)) }

func (l archiveRoot) atTop(e archive.Entry) bool { return !strings.Contains(l.below(e.Path), "/") }

func (l archiveRoot) inBin(e archive.Entry) bool {
	folder := path.Dir(l.below(e.Path))
	if folder == "." {
		folder = path.Base(l.folder)
	}

	// An app inside an app is its helper.
	inApp := strings.HasSuffix(path.Dir(e.Path), ".app/Contents/MacOS") && strings.Count(e.Path, ".app/") == 1
	isAmongBatches := folder == "bat" && isBatch(e)

	return inApp || isAmongBatches || slices.Contains([]string{"bin", "usr/bin", "usr/local/bin"}, folder)
}

func (l archiveRoot) isCommand(e archive.Entry) bool { return l.atTop(e) || l.inBin(e) }

// essential narrows programs and libraries to those that the archive is there for.
func (l archiveRoot) essential(all entryList) entryList {
	return all.prefer(isExecutable).prefer(l.isCommand)
}
