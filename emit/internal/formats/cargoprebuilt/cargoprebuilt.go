// Package cargoprebuilt writes an index for cargo-prebuilt, in its versions 1 and 2.
package cargoprebuilt

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/sign"
)

const (
	name = "cargo-prebuilt"
	key  = "formats." + name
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

	reports map[string][]byte
}

var idForm = regexp.MustCompile(`^\w[\w.-]*$`)

// Claims implements [format.Format].
func (*Section) Claims(*build.Release) []format.Claim {
	return format.Claims(name + `/stable-index/[^/]+|` + name + `/[^/]+/(?:info\.json|hashes\.json|\w+\.report|\w+(?:-\w+){2,3}\.tar\.gz)`)
}

// Plan implements [format.Format].
func (s *Section) Plan(r *build.Release) (format.Plan, error) {
	plan := format.Plan{Files: true, Contents: true}
	errs := []error{
		r.NeedVersion(), format.NeedContents(r, name),
		format.Need(r, name, "summary", cmp.Or(r.Summary, r.Description), "What it does, in one line"),
		format.Need(r, name, "license", r.License, "MIT"),
		format.Need(r, name, "repository", r.Repository, "https://github.com/OWNER/NAME"),
	}
	if s.ID = cmp.Or(s.ID, r.Name); s.ID != "" && !idForm.MatchString(s.ID) {
		errs = append(errs, finding.BadValue.New("%q cannot be an id for %s", s.ID, name).
			WithHint(`set "id" under %s, with letters, digits, - and _`, key).
			At(r, key+".id"))
	}
	if strings.ContainsAny(r.Version, " #?%") {
		errs = append(errs, finding.BadValue.New("%s puts the version into a URL as it is, which %q does not allow", name, r.Version).
			WithHint("write it as 1.2.3 or 1.2.3-rc.1").
			At(r, "version"))
	}
	if s.InfoVersion == nil {
		s.InfoVersion = new(1)
	} else if *s.InfoVersion != 1 && *s.InfoVersion != 2 {
		errs = append(errs, finding.BadValue.New("info_version is %d", *s.InfoVersion).
			WithHint("use 1 or 2").
			At(r, key+".info_version"))
	}
	if len(s.Algorithms) == 0 {
		s.Algorithms = algorithms
	}
	for _, a := range s.Algorithms {
		if !slices.Contains(algorithms, a) {
			errs = append(errs, finding.BadValue.New("%s refuses the algorithm %s", name, a).
				WithHint("use some of %s", algorithms).
				At(r, key+".algorithms"))
		}
	}
	s.reports = map[string][]byte{}
	for _, report := range [][2]string{{"license", s.Reports.License}, {"deps", s.Reports.Deps}, {"audit", s.Reports.Audit}} {
		kind, file := report[0], report[1]
		data, err := fmt.Appendf(nil, "No %s report was supplied for %s %s.\n", kind, s.ID, r.Version), error(nil)
		if file != "" {
			data, err = format.ReadInput(r, key+".reports."+kind, file)
			plan.Inputs = append(plan.Inputs, r.Path(file))
		}
		s.reports[kind+".report"], errs = data, append(errs, err)
	}
	return plan, errors.Join(errs...)
}

// Render implements [format.Format].
func (s *Section) Render(ctx context.Context, job *format.Job) error {
	packs, bins, err := s.repackAll(ctx, job)
	if err != nil {
		return err
	}
	folder := name + "/" + s.ID + "-" + job.Version + "/"
	targets := slices.Sorted(maps.Keys(packs))
	files, all := map[string]string{}, map[string]hashes{}
	for _, target := range targets {
		files[target], all[target] = target+".tar.gz", packs[target].hashes
		job.Add(format.Output{Path: folder + files[target], Scratch: packs[target].file})
	}
	for _, report := range slices.Sorted(maps.Keys(s.reports)) {
		job.Add(format.Output{Path: folder + report, Data: s.reports[report]})
	}
	if release, _, _ := strings.Cut(job.Version, "+"); !strings.ContainsFunc(release, func(r rune) bool { return r != '.' && (r < '0' || r > '9') }) {
		job.Add(format.Output{Path: name + "/stable-index/" + s.ID, Data: []byte(job.Version)})
	}

	// The client trims these files before it checks their signatures.
	add := func(file string, v any) error {
		data, err := format.JSON(v)
		job.Add(format.Output{Path: folder + file, Data: bytes.TrimSpace(data), Signed: true})
		return err
	}
	head := head{
		InfoVersion: fmt.Sprint(*s.InfoVersion), ID: s.ID, Version: job.Version, License: job.License, Git: job.Repository,
		Description: cmp.Or(job.Summary, strings.TrimSpace(job.Description)), Bins: bins, Info: map[string]string{},
		Archive: packaging{Compression: "gz"}, Files: companions{License: "license.report", Deps: "deps.report", Audit: "audit.report"},
	}
	maps.Copy(head.Info, s.Info)
	if *s.InfoVersion == 2 {
		head.Archive.Package = "tar"
		return add(infoFile, infoV2{head, files, all})
	}
	head.Archive.Ext, head.Files.Hash = "tar.gz", hashesFile
	if slices.Contains(job.Signatures, sign.MinisignExtension) {
		head.Files.SigInfo, head.Files.SigHash = infoFile+sign.MinisignExtension, hashesFile+sign.MinisignExtension
	}
	return errors.Join(add(hashesFile, hashesV1{"1", all}), add(infoFile, infoV1{head, targets}))
}
