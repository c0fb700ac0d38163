package classify

import (
	"path"
	"slices"
	"strings"

	"github.com/relgen/relgen/build/internal/archive"
	"github.com/relgen/relgen/build/internal/member"
	"github.com/relgen/relgen/build/internal/program"
)

type entries []archive.Entry

func (all entries) where(keep func(archive.Entry) bool) entries {
	return slices.DeleteFunc(slices.Clone(all), func(e archive.Entry) bool { return !keep(e) })
}

// prefer narrows the entries unless that would leave none.
func (all entries) prefer(keep func(archive.Entry) bool) entries {
	if some := all.where(keep); len(some) > 0 {
		return some
	}
	return all
}

func isExecutable(e archive.Entry) bool { return e.Kind == program.Executable }
func isNative(e archive.Entry) bool     { return isExecutable(e) || e.Kind == program.Library }

// layout tells where in an archive an entry stands.
type layout struct{ folder string }

func (l layout) below(file string) string {
	return strings.TrimPrefix(strings.TrimPrefix(file, l.folder), "/")
}

func (l layout) isShipped(e archive.Entry) bool { return !member.IsSample(l.below(e.Path)) }

func (l layout) atTop(e archive.Entry) bool { return !strings.Contains(l.below(e.Path), "/") }

func (l layout) inBin(e archive.Entry) bool {
	folder := path.Dir(l.below(e.Path))
	if folder == "." {
		folder = path.Base(l.folder)
	}

	inApp := strings.HasSuffix(path.Dir(e.Path), ".app/Contents/MacOS")

	return inApp || slices.Contains([]string{"bin", "usr/bin", "usr/local/bin"}, folder)
}

func (l layout) isCommand(e archive.Entry) bool { return l.atTop(e) || l.inBin(e) }

// main narrows programs and libraries to those that the archive is there for.
func (l layout) main(all entries) entries { return all.prefer(isExecutable).prefer(l.isCommand) }
