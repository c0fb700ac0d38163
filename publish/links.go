package publish

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"net/url"
	"path"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/relgen/relgen/internal/disk"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/host"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/publish/internal/web"
)

// link is an address in a manifest, from which users will download a file of the release.
type link struct {
	address string
	file    job.File
}

// addressInText leaves out Scoop's patterns for later versions, which hold a $.
var addressInText = regexp.MustCompile(`"https?://[^\s"$]+"`)

// linksOf finds the links in a destination's manifests. Packages hold their programs, and have none.
func (p *publication) linksOf(t *target) (all []link) {
	const longestManifest = 1 << 20
	if t.name() == "release" {
		return nil
	}

	assets := map[string]job.File{}
	for _, f := range p.files["release"] {
		assets[f.Name] = f
	}

	for _, f := range t.Files {
		data, _ := disk.ReadStart(f.Path, longestManifest) // the check of the files reports this
		if f.Signed != nil || !utf8.Valid(data) {
			continue
		}

		for _, address := range append(addressInText.FindAllString(string(data), -1), xPackLinks(data)...) {
			address, _, _ = strings.Cut(strings.Trim(address, `"`), "#")
			if parsed, err := url.Parse(address); err == nil && assets[path.Base(parsed.Path)].Name != "" {
				all = append(all, link{address: address, file: assets[path.Base(parsed.Path)]})
			}
		}
	}

	slices.SortFunc(all, func(a, b link) int { return strings.Compare(a.address, b.address) })

	return slices.Compact(all)
}

// xPackLinks returns those of an xPack's package.json, which gives folder and name apart.
func xPackLinks(data []byte) (addresses []string) {
	type place struct {
		Folder string `json:"baseUrl"`
		Name   string `json:"fileName"`
	}
	var manifest struct {
		XPack struct {
			Binaries struct {
				place
				Platforms map[string]place `json:"platforms"`
			} `json:"binaries"`
		} `json:"xpack"`
	}
	_ = json.Unmarshal(data, &manifest) // any other file has none

	binaries := manifest.XPack.Binaries
	for _, platform := range binaries.Platforms {
		addresses = append(addresses, strings.TrimSuffix(cmp.Or(platform.Folder, binaries.Folder), "/")+"/"+platform.Name)
	}

	return addresses
}

// checkLinks follows a destination's links as a user would, without a token. Each address is fetched once
// in a run.
func (p *publication) checkLinks(ctx context.Context, t *target) error {
	return job.Each(ctx, t.links, func(l link) error {
		check, _ := p.linkChecks.LoadOrStore(l.address, sync.OnceValue(func() error { return p.follow(ctx, l) }))
		err := check.(func() error)()
		if !finding.Is(err, finding.Refused) {
			return err
		}

		if p.hasCompared(l) {
			t.Log.Report(finding.PrivateLink.New("the release's files cannot be downloaded without a login").
				WithHint("make the repository public, unless your users log in"))

			return nil
		}

		return finding.DeadLink.New("it links to a file that users cannot download: %v", errors.Unwrap(err)).
			WithHint("publish the release's assets first, and check download_url")
	})
}

// hasCompared reports whether a link leads to an asset that this run has compared with the record.
func (p *publication) hasCompared(l link) bool {
	folder := p.project.repository.Downloads(host.Release{Name: p.record.Name, Version: p.record.Version, Tag: p.record.Tag})

	return p.release() != nil && l.address == folder+"/"+host.EscapePath(l.file.Name)
}

// follow downloads a file and compares its hash. Of one that was compared already, the answer's start is enough.
func (p *publication) follow(ctx context.Context, l link) error {
	anyone := web.Client{Meter: p.meter}
	if p.hasCompared(l) {
		return anyone.Get(ctx, web.Request{URL: l.address, IsDownload: true})
	}

	sum, err := anyone.Hash(ctx, web.Request{URL: l.address})
	if err == nil && sum != l.file.SHA256 {
		address, _, _ := strings.Cut(l.address, "?")

		return finding.DeadLink.New("%s serves other content than the record states for %s", address, l.file.Name).
			WithHint("upload the files that relgen emit has read, or run it on those that were uploaded")
	}

	return err
}
