package emit

import (
	"reflect"

	"github.com/relgen/relgen/emit/internal/formats/apt"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/emit/internal/formats/cargoprebuilt"
	"github.com/relgen/relgen/emit/internal/formats/checksums"
	"github.com/relgen/relgen/emit/internal/formats/cmake"
	"github.com/relgen/relgen/emit/internal/formats/downloads"
	"github.com/relgen/relgen/emit/internal/formats/homebrew"
	"github.com/relgen/relgen/emit/internal/formats/inqlude"
	"github.com/relgen/relgen/emit/internal/formats/installscript"
	"github.com/relgen/relgen/emit/internal/formats/npm"
	"github.com/relgen/relgen/emit/internal/formats/powershell"
	"github.com/relgen/relgen/emit/internal/formats/pypi"
	"github.com/relgen/relgen/emit/internal/formats/scoop"
	usertemplates "github.com/relgen/relgen/emit/internal/formats/templates"
	"github.com/relgen/relgen/emit/internal/formats/texlive"
	"github.com/relgen/relgen/emit/internal/formats/winget"
	"github.com/relgen/relgen/emit/internal/formats/xpm"
	"github.com/relgen/relgen/emit/internal/run"
	"github.com/relgen/relgen/emit/internal/signing"
	"github.com/relgen/relgen/internal/destination"
	"github.com/relgen/relgen/internal/starter"
	"github.com/relgen/relgen/templates"
)

// formats is the table of formats. One that another requires must come after it.
type formats struct {
	CMake         *cmake.Section         `key:"cmake" doc:"CMake's File Table v1. It turns checksums on too."`
	XPM           *xpm.Section           `key:"xpm" doc:"The package.json of a binary xPack."`
	CargoPrebuilt *cargoprebuilt.Section `key:"cargo-prebuilt" doc:"An index for cargo-prebuilt, with repacked archives."`
	Inqlude       *inqlude.Section       `key:"inqlude" doc:"The manifest of a Qt library."`
	TeXLive       *texlive.Section       `key:"texlive" doc:"A repository for tlmgr."`
	InstallScript *installscript.Section `key:"install-script" doc:"An install.sh for curl and sh. It turns checksums on too."`
	PowerShell    *powershell.Section    `key:"powershell-script" doc:"An install.ps1 for irm and iex. It turns checksums on too."`
	Homebrew      *homebrew.Section      `key:"homebrew" doc:"A formula for a Homebrew tap."`
	Scoop         *scoop.Section         `key:"scoop" doc:"A manifest for a Scoop bucket."`
	Winget        *winget.Section        `key:"winget" doc:"The three manifests for winget."`
	NPM           *npm.Section           `key:"npm" doc:"A launcher package for npm, and a package per platform."`
	PyPI          *pypi.Section          `key:"pypi" doc:"A wheel per platform, for pip, pipx and uvx."`
	APT           *apt.Section           `key:"apt" doc:"A flat apt repository over the debs, served by the release page."`
	Downloads     *downloads.Section     `key:"downloads" doc:"A Markdown page for release notes."`
	Templates     *usertemplates.Section `key:"templates" doc:"Your own Go templates."`
	Checksums     *checksums.Section     `key:"checksums" doc:"Hash files for sha256sum and its kin."`
}

// starterOrder is the order in which "relgen init" presents the formats. A new format needs no place here:
// it follows these, in the table's order.
var starterOrder = starter.Order{
	Lines: []string{
		"checksums", "cmake", "downloads", "install-script", "powershell-script", "homebrew", "scoop", "apt",
		"winget", "npm", "pypi", "xpm", "cargo-prebuilt", "inqlude", "texlive",
	},
	Suggestions: []string{
		"cmake", "downloads", "cargo-prebuilt", "xpm", "texlive", "apt",
		"install-script", "homebrew", "powershell-script", "scoop",
	},
}

// sections are the description's keys that emit owns.
type sections struct {
	Formats formats          `key:"formats,names" doc:"What to write. A key turns its format on, even with no value. Default: checksums and cmake."`
	Sign    *signing.Section `key:"sign,names" doc:"Who signs. A key turns its signer on, even with no value."`
	// Only "relgen publish" acts on this one. It is read here, so that its faults show before a release is built.
	Publish destination.Section `key:"publish,names" doc:"Where relgen publish sends the release. A key turns its destination on, even with no value. Default: release."`
}

// ShareDestinations implements [run.Sections]. Homebrew's commands depend on where the tap is.
func (s *sections) ShareDestinations() {
	if s.Formats.Homebrew != nil && s.Publish.Homebrew != nil {
		s.Formats.Homebrew.PublishTo(string(s.Publish.Homebrew.Repository))
	}
}

// Table implements [run.Sections].
func (s *sections) Table(r *build.Release) []run.Entry {
	table := s.Formats.orDefault(r).list()
	for i := range table {
		table[i].IsDefault = s.Formats == formats{}
	}
	return table
}

// Signing implements [run.Sections].
func (s *sections) Signing() *signing.Section { return s.Sign }

// Check implements [run.Sections]. It tries the path of the notes, also where no version is known.
func (s *sections) Check(r *build.Release) error {
	_, err := s.Publish.NotesFile(r, map[string]string{"Version": r.Version, "Tag": r.Tag})

	return err
}

// orDefault turns the default formats on where none is, but for one that the
// description sets to false.
func (f formats) orDefault(r *build.Release) formats {
	if f != (formats{}) {
		return f
	}

	if !r.Has("formats.checksums") {
		f.Checksums = &checksums.Section{}
	}
	if f.Checksums != nil && !r.Has("formats.cmake") {
		f.CMake = &cmake.Section{}
	}

	return f
}

// list gives the formats that are off an empty section.
func (f formats) list() []run.Entry {
	var all []run.Entry
	for field, section := range reflect.ValueOf(f).Fields() {
		on := !section.IsNil()
		if !on {
			section = reflect.New(field.Type.Elem())
		}
		all = append(all, run.Entry{Format: section.Interface().(format.Format), Name: field.Tag.Get("key"), IsOn: on})
	}

	return all
}

// Formats lists the names of the formats.
func Formats() (names []string) {
	for _, f := range (formats{}).list() {
		names = append(names, f.Name)
	}
	return names
}

// Catalog returns what the formats say of themselves in a first description, for a [templates.Project].
func Catalog() *templates.Catalog { return catalogOf(formats{}.list()) }

func catalogOf(table []run.Entry) *starter.Catalog {
	var all []starter.Format
	for _, entry := range table {
		introduction := entry.Format.(format.Introducer).Starter()
		introduction.Name = entry.Name
		all = append(all, introduction)
	}

	return starter.NewCatalog(all, starterOrder)
}

// Schema returns the JSON Schema of the description.
func Schema() ([]byte, error) { return build.Schema(&sections{}) }
