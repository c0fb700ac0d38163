package emitted

import (
	"cmp"
	"encoding/json"
	"net/url"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/internal/disk"
	"github.com/relgen/relgen/internal/record"
)

// complete fills in the purpose of each entry that states only its destination, as the first records do. It goes
// by the files' names and text, which nothing else in publish may. A new format needs no line here.
//
// It works entry by entry, since "emit --only" carries old entries over into a new record.
func (r *Release) complete() {
	for i := range r.Built {
		r.Built[i].Set = record.Assets
	}

	for i, output := range r.Outputs {
		if output.Set == "" {
			r.Outputs[i].Purpose = r.purposeOf(output)
		}
	}
}

var (
	datedManifest  = regexp.MustCompile(`\.\d{4}-\d\d-\d\d\.manifest$`)
	wingetManifest = regexp.MustCompile(`(\.installer|\.locale\.en-US)?\.yaml$`)
)

func (r Release) purposeOf(output record.File) record.Purpose {
	p := record.Purpose{Set: record.Set(output.Destination)}
	if output.Destination == record.Assets.Destination() {
		p.Set = record.Assets
	}

	folder, name := path.Split(p.Set.PathIn(output.Path))
	switch {
	case p.Set == record.Assets && output.Format == "downloads":
		p.Role = record.PageText
	case p.Set == record.Homebrew, p.Set == record.Scoop, p.Set == record.Inqlude && !datedManifest.MatchString(name):
		p.Role = record.Pointer
	case p.Set == record.NPM && folder == "":
		p.Role = record.Last
	case p.Set == record.Winget:
		p.Package = wingetManifest.ReplaceAllString(name, "")
	case p.Set == record.PyPI:
		module, _, _ := strings.Cut(name, "-")
		p.Package = strings.ReplaceAll(module, "_", "-")
	case p.Set == record.CargoPrebuilt && folder == "stable-index/":
		p.Role = record.Pointer
		p.Package = name
	case p.Set == record.CargoPrebuilt:
		p.Package = strings.TrimSuffix(folder, "-"+r.Version+"/")
	}

	if slices.Contains([]record.Set{record.Homebrew, record.Scoop, record.Inqlude, record.Winget, record.XPM}, p.Set) {
		p.Links = r.linksIn(output)
	}

	return p
}

// quotedAddress leaves out Scoop's patterns for later versions, which hold a $.
var quotedAddress = regexp.MustCompile(`"https?://[^\s"$]+"`)

// linksIn finds the addresses in a manifest that end in the name of an asset.
func (r Release) linksIn(manifest record.File) (links []record.Link) {
	const longestManifest = 1 << 20
	data, _ := disk.ReadStart(r.inOut(manifest.Path), longestManifest) // the check of the files reports this

	addresses := append(quotedAddress.FindAllString(string(data), -1), xPackAddresses(data)...)
	slices.Sort(addresses)
	for _, address := range slices.Compact(addresses) {
		address, _, _ = strings.Cut(strings.Trim(address, `"`), "#")
		parsed, err := url.Parse(address)
		if err != nil {
			continue
		}

		name := path.Base(parsed.Path)
		isNamed := func(f record.File) bool {
			return f.Destination == record.Assets.Destination() && (f.LinkName() == name || slices.Contains(f.Signatures, name))
		}
		if slices.ContainsFunc(r.Files(), isNamed) {
			links = append(links, record.Link{URL: address, File: name})
		}
	}

	return links
}

// xPackAddresses returns those of an xPack's package.json, which gives folder and name apart.
func xPackAddresses(data []byte) (addresses []string) {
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
