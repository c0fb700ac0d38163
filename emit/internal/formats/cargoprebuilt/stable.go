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
	"github.com/relgen/relgen/internal/disk"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/internal/versions"
)

const stableFolder = "stable-index"

// versionAlone matches the content of a stable index.
var versionAlone = regexp.MustCompile(`^[a-zA-Z-]*\d[\w.+~-]*$`)

// advanceStable writes the stable index, unless this is a pre-release or out has a later release.
func (s *Section) advanceStable(in format.Input, out *format.Result) error {
	file := path.Join(name, stableFolder, s.ID)
	data, err := disk.ReadStart(filepath.Join(in.Out, file), disk.HeadSize)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}

	latest := strings.TrimSpace(string(data))
	hasLatest := versionAlone.MatchString(latest)
	if in.Prerelease && hasLatest {
		out.Report(finding.Prerelease.New("%s stays at %s, since this is a pre-release", file, latest))
	}
	if in.Prerelease {
		return nil
	}

	if !hasLatest || versions.Replaces(in.Version, latest) {
		out.Add(record.CargoPrebuilt, format.Output{Path: file, Data: []byte(in.Version), Role: record.Pointer})

		return nil
	}

	out.Report(finding.OlderRelease.New("%s stays at %s, which is later than this release", file, latest).
		WithHint("if this one should be the latest, remove that file and run relgen emit again"))
	if doubt := s.whyUnproven(in, latest); doubt != "" {
		out.Report(finding.UnprovenInput.New("%s names the release %s, but %s", file, latest, doubt).
			WithHint("restore that release's folder in out, or remove the file if there is no such release"))
	}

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
