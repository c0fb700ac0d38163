// Package classify decides what a built file is: its class, its platform, the programs in it and
// what those need.
//
// Start at [File.ReadName], which goes by the name alone. [File.Inspect] then looks inside the file,
// and [File.Learn] weighs what it found against the name.
package classify

import (
	"github.com/relgen/relgen/build/internal/description"
	"github.com/relgen/relgen/build/internal/platform"
)

// Project is what a file's name and programs are read against.
type Project struct {
	Name, Version string
	Bins          []string // the description's list of programs to install
}

// File is what is known of a built file so far. Its fields mean the same as those of build.File,
// which is the promised copy of it. The same holds for the types below.
type File struct {
	Name string
	Size int64

	Class, OS            string
	Arch                 []string
	Libc, Variant        string
	Static, SoftFloat    bool
	MacOSMin, Deprecated string
	Installer, Packing   string
	Needs                Needs
	Evidence             Evidence
	Contents             *Contents

	Named  platform.Name          // what the name says
	Stated description.Correction // what the description says
}

// Evidence is what a file's class and platform rest on.
type Evidence struct {
	Reason, Doubt                          string
	NamesPlatform, NamesLibc, OtherVersion bool
}

// Needs are what programs load when they run.
type Needs struct {
	Libraries, System, Versions []string
	GlibcMin                    string
}

// Contents is what an archive or a bare program holds.
type Contents struct {
	Folder, OnlyFolder, Unusual, Data string
	Programs                          []Program
	Manuals, Archives, Installers     []string
	Completions                       map[string][]string
	HasRareZipMethod, HasLibrary      bool
}

// Program is a member of an archive that can be run.
type Program struct {
	Path, Name, Target                  string
	Index                               int
	Size                                int64
	Executable, Script, IsLink, Command bool
	HasCRLF                             bool
	Launches                            []string
	Needs                               *Needs
}
