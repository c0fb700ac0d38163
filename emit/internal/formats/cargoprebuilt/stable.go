package cargoprebuilt

import (
	"encoding/json"
	"errors"
	"io/fs"
	"path"
	"path/filepath"
	"strings"

	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/emit/internal/verify"
	"github.com/relgen/relgen/internal/disk"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/internal/versions"
)

const stableFolder = "stable-index"

// stableNumbers returns a version without its build data. It reports false for one that is more than
// numbers and dots.
func stableNumbers(version string) (string, bool) {
	numbers, _, _ := strings.Cut(version, "+")

	return numbers, strings.Trim(numbers, "0123456789.") == ""
}

// advanceStable writes the stable index, unless this is a pre-release or out has a later release.
func (s *Section) advanceStable(in format.Input, out *format.Result) error {
	own, isStable := stableNumbers(in.Version)
	if !isStable {
		return nil
	}

	file := path.Join(name, stableFolder, s.ID)
	data, err := disk.ReadStart(filepath.Join(in.Out, file), disk.HeadSize)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}

	latest := strings.TrimSpace(string(data))
	if old, isStable := stableNumbers(latest); isStable && versions.CompareNumbers(old, own) > 0 {
		out.Report(finding.OlderRelease.New("%s stays at %s, which is later than this release", file, latest))
		if doubt := s.whyUnproven(in, latest); doubt != "" {
			out.Report(finding.UnprovenInput.New("%s names the release %s, but %s", file, latest, doubt).
				WithHint("restore that release's folder in out, or remove the file if there is no such release"))
		}
		return nil
	}

	out.Add(record.CargoPrebuilt, format.Output{Path: file, Data: []byte(in.Version), Role: record.Pointer})

	return nil
}

// whyUnproven says why the release of a version in out may not be the publisher's, or returns "".
func (s *Section) whyUnproven(in format.Input, version string) string {
	file := filepath.Join(in.Out, name, s.ID+"-"+version, infoFile)
	data, _ := disk.ReadStart(file, verify.MaxJSON) // what cannot be read is no release

	var stated infoStart
	if json.Unmarshal(data, &stated) != nil || stated.ID != s.ID || stated.Version != version {
		return "out has no " + infoFile + " of it"
	}

	doubt, err := s.Provenance(file)
	if err != nil {
		return "its " + infoFile + " was changed after it was signed"
	}

	return doubt
}
