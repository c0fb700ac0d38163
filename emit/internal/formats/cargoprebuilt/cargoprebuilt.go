// Package cargoprebuilt writes an index for cargo-prebuilt, in its versions 1 and 2.
//
// Start at [Section.Render]. index.go has the files' shapes, and check.go verifies
// them.
package cargoprebuilt

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/emit/internal/pick"
	"github.com/relgen/relgen/emit/internal/section"
	"github.com/relgen/relgen/internal/disk"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/internal/text"
	"github.com/relgen/relgen/sign"
)

const (
	name = "cargo-prebuilt"
	key  = "formats." + name

	// ownNames matches the files of a version's folder.
	ownNames = `info\.json|hashes\.json|\w+\.report|\w+(?:-\w+){2,3}\.tar\.gz`
)

// Section is formats.cargo-prebuilt.
type Section struct {
	ID          string            `key:"id" doc:"The name that users install by. Default: the project's name."`
	InfoVersion *int              `key:"info_version" doc:"The index's version: 1, the default, or 2."`
	Algorithms  []build.Algorithm `key:"algorithms" doc:"Some of sha256, sha512, sha3-256 and sha3-512. Default: all four."`
	Info        map[string]string `key:"info" doc:"Free text that the client shows, by key."`
	Reports     struct {
		License string `key:"license" doc:"A file on the licenses of the project and its dependencies."`
		Deps    string `key:"deps" doc:"A file that lists the dependencies."`
		Audit   string `key:"audit" doc:"A file with the result of a security audit."`
	} `key:"reports" doc:"The files that users can ask the client for."`
	build.Filter

	format.Repacking
	format.Signing

	reports map[string][]byte
}

var (
	idForm      = regexp.MustCompile(`^\w[\w.-]*$`)
	ownName     = regexp.MustCompile(`^(?:` + ownNames + `)$`)
	reportKinds = []string{"license", "deps", "audit"}
)

// OutputPatterns implements [format.Format].
func (*Section) OutputPatterns(*build.Release) []format.OutputPattern {
	return format.Patterns(
		name+`/stable-index/[^/]+`,
		name+`/[^/]+/(?:`+ownNames+`)`,
	)
}

// Wrote implements [format.Recognizer]. The archives and reports have no mark, so the info.json
// beside them speaks for them.
func (s *Section) Wrote(_ *build.Release, file string) bool {
	folder := filepath.Dir(file)
	if filepath.Base(folder) == stableFolder {
		return versionAlone.Match(bytes.TrimSpace(disk.Head(file)))
	}

	isOwnName := ownName.MatchString(filepath.Base(file))

	return isOwnName && format.StartHas(filepath.Join(folder, infoFile), `"info_version"`, `"id": `+text.Quote(s.ID))
}

// Plan implements [format.Format].
func (s *Section) Plan(r *build.Release) (format.Plan, error) {
	s.ID = cmp.Or(s.ID, r.Name)
	s.InfoVersion = cmp.Or(s.InfoVersion, new(1))
	if len(s.Algorithms) == 0 {
		s.Algorithms = algorithms
	}

	plan := format.Plan{Files: true, Contents: true, Repacks: pick.MayUse(s.Filter), NameKey: "id"}
	err := errors.Join(
		r.NeedVersion(),
		section.NeedContents(r, name),
		section.Need(r, name, "summary", cmp.Or(r.Summary, r.Description), "What it does, in one line"),
		section.Need(r, name, "license", r.License, "MIT"),
		section.Need(r, name, "repository", r.Repository, "https://github.com/OWNER/NAME"),
		s.checkValues(r),
		s.readReports(r, &plan),
	)

	return plan, err
}

func (s *Section) checkValues(r *build.Release) error {
	var errs []error
	if s.ID != "" && !idForm.MatchString(s.ID) {
		errs = append(errs, finding.BadValue.New("%q cannot be an id for %s", s.ID, name).
			WithHint(`set "id" under %s, with letters, digits, - and _`, key).
			At(r, key+".id"))
	}

	if strings.ContainsAny(r.Version, " #?%") {
		const problem = "%s puts the version into a URL as it is, which %q does not allow"
		errs = append(errs, finding.BadValue.New(problem, name, r.Version).
			WithHint("write it as 1.2.3 or 1.2.3-rc.1").
			At(r, "version"))
	}

	if *s.InfoVersion != 1 && *s.InfoVersion != 2 {
		errs = append(errs, finding.BadValue.New("info_version is %d", *s.InfoVersion).
			WithHint("use 1 or 2").
			At(r, key+".info_version"))
	}

	for _, algorithm := range s.Algorithms {
		if !slices.Contains(algorithms, algorithm) {
			errs = append(errs, finding.BadValue.New("%s refuses the algorithm %s", name, algorithm).
				WithHint("use some of %s", algorithms).
				At(r, key+".algorithms"))
		}
	}

	return errors.Join(errs...)
}

// maxReport is what the client reads into memory.
const maxReport = 10 << 20

func (s *Section) readReports(r *build.Release, plan *format.Plan) error {
	files := map[string]string{"license": s.Reports.License, "deps": s.Reports.Deps, "audit": s.Reports.Audit}
	s.reports = map[string][]byte{}

	var errs []error
	for _, kind := range reportKinds {
		s.reports[kind] = fmt.Appendf(nil, "No %s report was supplied for %s %s.\n", kind, s.ID, r.Version)
		if files[kind] == "" {
			continue
		}

		data, err := section.ReadInput(r, key+".reports."+kind, files[kind])
		errs = append(errs, err)
		plan.Inputs = append(plan.Inputs, r.Path(files[kind]))

		if len(data) > maxReport {
			const problem = "%s is over 10 MiB, and the client fails on such a report"
			errs = append(errs, finding.OverLimit.New(problem, files[kind]).
				WithHint("shorten it, or leave it out").
				At(r, key+".reports."+kind))
		}

		// GitHub refuses an empty file.
		if len(bytes.TrimSpace(data)) > 0 {
			s.reports[kind] = data
		}
	}

	return errors.Join(errs...)
}

// Render implements [format.Format].
func (s *Section) Render(ctx context.Context, in format.Input) (out format.Result, err error) {
	packs, err := s.repackAll(ctx, in, &out)
	if err != nil {
		return out, err
	}

	folder := name + "/" + s.ID + "-" + in.Version + "/"
	for _, target := range slices.Sorted(maps.Keys(packs)) {
		out.Add(record.CargoPrebuilt, format.Output{
			Path:    folder + archiveName(target),
			Scratch: packs[target].Scratch(),
		})
	}
	for _, kind := range reportKinds {
		out.Add(record.CargoPrebuilt, format.Output{Path: folder + kind + ".report", Data: s.reports[kind]})
	}

	if err := s.advanceStable(in, &out); err != nil {
		return out, err
	}

	for _, m := range s.manifests(in, section.SPDX(in.Release, &out), packs) {
		data, err := text.JSON(m.content)
		if err != nil {
			return out, err
		}

		// The client trims these files before it checks their signatures.
		out.Add(record.CargoPrebuilt, format.Output{
			Path:   folder + m.name,
			Data:   bytes.TrimSpace(data),
			Signed: true,
		})
	}

	for i := range out.Outputs {
		out.Outputs[i].Package = s.ID
	}

	out.Exclusive = []string{folder + "*.tar.gz", folder + hashesFile}
	s.warnOfNoSignature(&out)

	return out, nil
}

func (s *Section) warnOfNoSignature(out *format.Result) {
	if s.Signs(sign.MinisignExtension) {
		return
	}

	doubt := finding.NoMinisign.New("the client checks only minisign signatures, so its users must pass --no-sig").
		WithHint(`add a minisign key; "relgen keygen minisign" makes one`)
	if len(s.Signers) == 0 {
		doubt = doubt.AsNote()
	}

	out.Report(doubt)
}

type manifest struct {
	name    string
	content any // infoV1, hashesV1 or infoV2
}

func (s *Section) manifests(in format.Input, license string, packs map[string]*flatArchive) []manifest {
	targets := slices.Sorted(maps.Keys(packs))
	archives := map[string]string{}
	sums := map[string]hashes{}
	for target, p := range packs {
		archives[target] = archiveName(target)
		sums[target] = p.hashes
	}

	start := infoStart{
		InfoVersion: strconv.Itoa(*s.InfoVersion),
		ID:          s.ID,
		Version:     in.Version,
		License:     license,
		Git:         in.Repository,
		Description: cmp.Or(in.Summary, strings.TrimSpace(in.Description)),
		Bins:        packs[targets[0]].bins,
		Info:        map[string]string{},
		Archive:     packaging{Compression: "gz"},
		Files:       fileNames{License: "license.report", Deps: "deps.report", Audit: "audit.report"},
	}
	maps.Copy(start.Info, s.Info)

	if *s.InfoVersion == 2 {
		start.Archive.Package = "tar"
		return []manifest{{name: infoFile, content: infoV2{infoStart: start, Targets: archives, Hashes: sums}}}
	}

	start.Archive.Ext = "tar.gz"
	start.Files.Hash = hashesFile
	if s.Signs(sign.MinisignExtension) {
		start.Files.SigInfo = infoFile + sign.MinisignExtension
		start.Files.SigHash = hashesFile + sign.MinisignExtension
	}

	return []manifest{
		{name: hashesFile, content: hashesV1{Version: "1", Hashes: sums}},
		{name: infoFile, content: infoV1{infoStart: start, Targets: targets}},
	}
}

func archiveName(target string) string { return target + ".tar.gz" }
