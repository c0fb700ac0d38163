package cargoprebuilt

import (
	"encoding/json"
	"errors"
	"io/fs"
	"path"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/emit/internal/verify"
	"github.com/relgen/relgen/internal/destination"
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
		if doubt := s.doubtRelease(in, latest); doubt != "" {
			out.Report(finding.UnprovenInput.New("%s names the release %s, but %s", file, latest, doubt).
				WithHint("restore that release's folder in out, or remove the file if there is no such release"))
		}
		return nil
	}

	out.Add(destination.CargoPrebuilt, format.Output{Path: file, Data: []byte(in.Version)})

	return nil
}

// doubtRelease says why the release of a version in out may not be the publisher's, or returns "".
func (s *Section) doubtRelease(in format.Input, version string) string {
	file := filepath.Join(in.Out, name, s.ID+"-"+version, infoFile)
	data, _ := disk.ReadStart(file, verify.MaxJSON) // what cannot be read is no release

	var stated head
	if json.Unmarshal(data, &stated) != nil || stated.ID != s.ID || stated.Version != version {
		return "out has no " + infoFile + " of it"
	}

	doubt, err := s.Provenance(file)
	if err != nil {
		return "its " + infoFile + " was changed after it was signed"
	}

	return doubt
}
