package xpm

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/emit/internal/pick"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/trait"
)

// isLibrary reports whether the xPack is a library's, so that an archive needs no command.
func (s *Section) isLibrary(in format.Input, files []build.File) bool {
	if len(in.Bins) > 0 {
		return false
	}

	withCommands := slices.DeleteFunc(slices.Clone(files), func(f build.File) bool { return !holdsCommands(in, f) })
	if len(withCommands) == 0 {
		return s.existing == nil || !s.existing.hasExecutables()
	}

	return !slices.ContainsFunc(withCommands, isApplication)
}

func holdsCommands(in format.Input, f build.File) bool {
	return pick.WhyNoPlatform(f) == "" && pick.HasCommands(in.Release, f)
}

// configScript matches the name of a script that prints a library's compiler flags, such as hello-config.
var configScript = regexp.MustCompile(`[-_]config$`)

// isApplication reports whether a build with commands is more than a library with its config scripts.
func isApplication(f build.File) bool {
	isOwnCommand := func(p build.Program) bool {
		isConfigScript := p.Script && configScript.MatchString(p.Name)

		return p.Command && !isConfigScript
	}

	return !f.Contents.HasLibrary || slices.ContainsFunc(f.Contents.Programs, isOwnCommand)
}

// withScripts returns those of a library's archives whose scripts xpm can start. On other platforms, xpm passes
// over an executable that is not there.
func withScripts(in format.Input, files []build.File) []build.File {
	return slices.DeleteFunc(slices.Clone(files), func(f build.File) bool {
		return f.OS == trait.Windows || !holdsCommands(in, f)
	})
}

// libraryClient is [client] for a library, among whose archives some may have a config script.
func libraryClient(in format.Input, files []build.File) pick.Client {
	scripted := withScripts(in, files)

	c := client()
	c.NeedsNoProgram = true
	c.OnlyExe = false // an archive for Windows is of use without its script
	c.Accepts = func(f build.File, out *format.Result) bool {
		if f.Contents != nil && !f.Contents.HasLibrary {
			out.LeaveOut(f, "there is no program or library inside")

			return false
		}

		return sharesDepth(f, scripted, out) && unpacks(f, out)
	}

	return c
}

// sharesDepth reports whether an archive can go by the "skip" of those with scripts. It makes a note if not.
func sharesDepth(f build.File, scripted []build.File, out *format.Result) bool {
	isAsDeep := func(other build.File) bool { return len(wrappers(other)) == len(wrappers(f)) }
	if len(scripted) == 0 || slices.ContainsFunc(scripted, isAsDeep) {
		return true
	}

	out.Report(finding.WrongLayout.New("left out: its library lies at another depth than in %s", scripted[0].Name).
		WithHint(`pack them alike, since xpm takes one "skip" for all platforms`).
		For(f.Name).
		AsNote())

	return false
}

// libraryLayout returns the layout that puts a library's own folders at the top, on all platforms.
func (s *Section) libraryLayout(files []build.File) (layout, error) {
	if s.Skip != nil {
		return layout{skip: *s.Skip}, nil
	}

	skip := len(wrappers(files[0]))
	differs := func(f build.File) bool { return len(wrappers(f)) != skip }
	if !slices.ContainsFunc(files, differs) {
		return layout{skip: skip}, nil
	}

	var listing strings.Builder
	for _, f := range files {
		listing.WriteString("\n  " + f.Name + ": " + cmp.Or(strings.Join(wrappers(f), "/"), "no folder around it"))
	}

	const problem = `xpm takes one "skip" for all platforms, but the library lies at different depths:%s`

	return layout{}, finding.WrongLayout.New(problem, listing.String()).
		WithHint(`pack them alike, or leave some out with "exclude" under %s`, key)
}

// ownFolders are those in which users look for a library's files.
var ownFolders = []string{"bin", "include", "lib", "lib32", "lib64", "share"}

// wrappers lists the folders around all of a library's files, from the outermost one.
func wrappers(f build.File) (folders []string) {
	if f.Contents == nil {
		return nil
	}

	for folder := range strings.SplitSeq(cmp.Or(f.Contents.Folder, f.Contents.OnlyFolder), "/") {
		isOwn := slices.Contains(ownFolders, strings.ToLower(folder)) || strings.HasSuffix(folder, ".framework")
		if folder == "" || isOwn {
			break
		}

		folders = append(folders, folder)
	}

	return folders
}
