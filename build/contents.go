package build

import "github.com/relgen/relgen/build/internal/classify"

// Needs are what programs load when they run, directly or through the archive's libraries.
type Needs struct {
	Libraries []string // the paths of the archive's own, with the links on the way
	System    []string // the names of the others
	Versions  []string // those asked of the others' symbols, such as GLIBCXX_3.4.29
	GlibcMin  string   // as major.minor
}

// Contents is what an archive or a bare program holds. Paths are from the archive's top.
type Contents struct {
	Folder   string    // the folders that all members lie in, as "a/b"
	Programs []Program // those that can run on the file's platform
	// OnlyFolder is set if the top holds one folder, and beside it only hidden entries.
	OnlyFolder string
	// Unusual names a feature that simple unpackers lack, such as "hard links".
	Unusual string
	// HasRareZipMethod is set for a zip with a member that is neither stored nor deflated.
	HasRareZipMethod bool
	// HasLibrary is set if it holds a header, or a static or shared library.
	HasLibrary bool

	Manuals     []string
	Completions map[string][]string // by shell: bash, zsh or fish
	Archives    []string
	Installers  []string
	// Data is a member that the commands may read or load, if there is any.
	// Documents, manuals and completions are none.
	Data string
	// Launches has, by a script's path, the programs and the code of the archive that the script names.
	Launches map[string][]string
}

// Program is a member that can be run. For a link, all but Path and Name
// describe its target.
type Program struct {
	Path string // empty for a bare program
	// Name is without folder and .exe, .cmd, .bat or .ps1,
	//  and without a platform as in hello-linux-amd64.
	Name       string
	Target     string // Path, or for a link the path of the file that it leads to
	Index      int    // as in [Member]
	Size       int64
	Executable bool // it has an execute bit
	Script     bool
	IsLink     bool   // a symbolic one
	Command    bool   // it stands where users look for commands
	HasCRLF    bool   // it is a script whose first line ends as on Windows
	Needs      *Needs // nil for a script
}

// contentsOf copies what package classify has found into the promised types.
func contentsOf(found *classify.Contents) *Contents {
	if found == nil {
		return nil
	}
	contents := &Contents{
		Folder:      found.Folder,
		OnlyFolder:  found.OnlyFolder,
		Unusual:     found.Unusual,
		Manuals:     found.Manuals,
		Completions: found.Completions,
		Archives:    found.Archives,
		Installers:  found.Installers,
		Data:        found.Data,
		Launches:    map[string][]string{},

		HasRareZipMethod: found.HasRareZipMethod,
		HasLibrary:       found.HasLibrary,
	}
	for _, p := range found.Programs {
		if len(p.Launches) > 0 {
			contents.Launches[p.Path] = p.Launches
		}
		contents.Programs = append(contents.Programs, Program{
			Path:       p.Path,
			Name:       p.Name,
			Target:     p.Target,
			Index:      p.Index,
			Size:       p.Size,
			Executable: p.Executable,
			Script:     p.Script,
			IsLink:     p.IsLink,
			Command:    p.Command,
			HasCRLF:    p.HasCRLF,
			Needs:      (*Needs)(p.Needs),
		})
	}
	return contents
}
