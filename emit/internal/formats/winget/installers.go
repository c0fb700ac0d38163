package winget

import (
	"errors"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/emit/internal/pick"
	"github.com/relgen/relgen/internal/outside"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/internal/text"
	"github.com/relgen/relgen/internal/trait"
)

// installer is an entry of the installer manifest.
type installer struct {
	record.Link
	Architecture, SHA256 string
	Type, NestedType     string
	Files                []nestedFile // in a zip
	Command              string       // of a bare program
	Dependencies         []string
	DependsOnPath        bool
}

type nestedFile struct{ Path, Alias string }

const portable = "portable"

var (
	architectures = map[string]string{"amd64": "x64", "386": "x86", "arm64": "arm64", "arm": "arm"}
	// installerTypes are those whose silent switches winget knows.
	installerTypes = map[string]string{"nsis": "nullsoft", "inno": "inno", "burn": "burn", "msi": "msi"}
)

func slots(f build.File) pick.Slots { return pick.OnWindows(f, architectures) }

var client = pick.Client{
	Slots:    slots,
	Packings: []string{"", "zip"},
	OnlyExe:  true,
	Declares: func(p outside.Package) bool { return p.VisualCPP != "" },
}

// findInstallers takes one entry for each architecture and type.
func findInstallers(in format.Input, out *format.Result, files []build.File) ([]installer, error) {
	var setups, others []build.File
	for _, f := range pick.LeaveOutOtherProducts(in, out, files) {
		if f.Class == trait.Installer && f.OS == trait.Windows {
			setups = append(setups, f)
		} else {
			others = append(others, f)
		}
	}

	first, noSetups := fromSetups(in, out, setups)
	second, noPrograms := fromPrograms(in, out, others)
	if err := errors.Join(noSetups, noPrograms); err != nil {
		return nil, err
	}

	if len(first)+len(second) == 0 {
		return nil, format.Nothing(name, "a zip, a program or a known installer for Windows")
	}

	return append(first, second...), nil
}

func newInstaller(r *build.Release, f build.File, architecture, kind string) installer {
	downloads, _ := r.DownloadURL() // Plan has checked it
	i := installer{
		Architecture: architecture,
		Link:         format.LinkTo(downloads, f.Name),
		SHA256:       strings.ToUpper(f.Sums["sha256"]),
		Type:         kind,
	}

	if f.Packing == "zip" {
		i.Type = "zip"
		i.NestedType = kind
	}

	return i
}

func linksOf(installers []installer) (links []record.Link) {
	for _, i := range installers {
		links = append(links, i.Link)
	}

	return links
}

func fromPrograms(in format.Input, out *format.Result, files []build.File) ([]installer, error) {
	winners, err := client.Choose(in, out, files)
	if err != nil || len(winners) == 0 {
		return nil, err
	}

	builds, err := pick.BuildsBySlot(in, out, winners)
	if err != nil {
		return nil, err
	}

	var all []installer
	for _, architecture := range winners.Slots() {
		b := builds[architecture]
		i := newInstaller(in.Release, b.File, architecture, portable)

		for _, needed := range outside.Packages(b.System) {
			i.Dependencies = append(i.Dependencies, "Microsoft.VCRedist."+needed.VisualCPP+"."+architecture)
		}

		i.DependsOnPath = dependsOnPath(out, b)

		for _, p := range b.Programs {
			if b.IsBare() {
				i.Command = p.Name
			} else {
				i.Files = append(i.Files, nestedFile{Path: text.WindowsPath(p.Path), Alias: p.Name})
			}
		}

		all = append(all, i)
	}

	return all, nil
}

func fromSetups(in format.Input, out *format.Result, files []build.File) ([]installer, error) {
	var offers []pick.Offer
	for _, f := range files {
		if reason := whyUnusable(f); reason != "" {
			out.LeaveOut(f, reason)

			continue
		}

		offer := pick.Offer{File: f, Slots: pick.Slots{}}
		for architecture := range slots(f) {
			offer.Slots[architecture+" "+installerTypes[f.Installer]] = 0
		}

		offers = append(offers, offer)
	}

	winners, err := pick.Fill(in, out, offers, pick.Prefer(func(f build.File) bool { return f.Packing == "" }))

	var all []installer
	for _, slot := range winners.Slots() {
		f := winners[slot]
		architecture, kind, _ := strings.Cut(slot, " ")

		i := newInstaller(in.Release, f, architecture, kind)
		if f.Packing == "zip" {
			i.Files = []nestedFile{{Path: text.WindowsPath(f.Contents.Installers[0])}}
		}

		all = append(all, i)
	}

	return all, err
}

func whyUnusable(f build.File) string {
	isZipped := f.Packing == "zip" && f.Contents != nil && len(f.Contents.Installers) == 1

	switch {
	case pick.WhyNoPlatform(f) != "":
		return pick.WhyNoPlatform(f)
	case len(slots(f)) == 0:
		return pick.NoSuchPlatform
	case f.Evidence.Doubt != "" && f.Installer != "":
		return `it may be no installer; state its "class" under "files"`
	case installerTypes[f.Installer] == "":
		return "only installers of NSIS, Inno Setup, WiX Burn and MSI are known to run silently"
	case f.Packing != "" && !isZipped:
		return "winget takes an installer only bare, or alone in a zip"
	}

	return ""
}
