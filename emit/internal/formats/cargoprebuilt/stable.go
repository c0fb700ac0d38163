package cargoprebuilt

import (
	"errors"
	"io/fs"
	"path"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/internal/disk"
	"github.com/relgen/relgen/internal/dotted"
	"github.com/relgen/relgen/internal/finding"
)

const stableFolder = "stable-index"

var stableVersion = regexp.MustCompile(`^([\d.]*)(?:\+.*)?$`)

// advanceStable writes the stable index, unless this is a pre-release or out has a later release.
func (s *Section) advanceStable(in format.Input, out *format.Result) error {
	own := stableVersion.FindStringSubmatch(in.Version)
	if own == nil {
		return nil
	}

	file := path.Join(name, stableFolder, s.ID)
	data, err := disk.ReadStart(filepath.Join(in.Out, file), disk.HeadSize)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}

	latest := strings.TrimSpace(string(data))
	if old := stableVersion.FindStringSubmatch(latest); old != nil && dotted.Compare(old[1], own[1]) > 0 {
		out.Report(finding.OlderRelease.New("%s stays at %s, which is later than this release", file, latest))
		return nil
	}

	out.Add(format.Output{Path: file, Data: []byte(in.Version)})

	return nil
}
