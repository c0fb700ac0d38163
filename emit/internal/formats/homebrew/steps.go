package homebrew

import (
	"cmp"
	"fmt"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/pick"
	"github.com/relgen/relgen/internal/text"
)

// steps are the lines of Ruby that install a build.
func steps(b pick.Build) []string {
	all := slices.Concat(manualSteps(b), completionSteps(b))
	// A link would be moved without its target.
	if b.StandsAlone() && !slices.ContainsFunc(b.Programs, func(p build.Program) bool { return p.IsLink }) {
		var programs []string
		for _, p := range b.Programs {
			programs = append(programs, "bin.install "+renaming(source(b, p), p.Name))
		}

		return append(programs, all...)
	}

	all = append(all, `libexec.install Dir["*"]`)
	for _, p := range b.Programs {
		// A program may look for its data beside the path that it was called by.
		if b.Contents.Data != "" && path.Base(p.Path) == p.Name {
			all = append(all, "bin.write_exec_script libexec/"+text.Ruby(staged(b, p.Path)))
		} else {
			all = append(all, "bin.install_symlink libexec/"+renaming(staged(b, p.Path), p.Name))
		}
	}

	return all
}

// source is the file of a program that is moved out of its archive.
func source(b pick.Build, p build.Program) string {
	if b.IsBare() {
		return b.Name
	}

	return staged(b, p.Path)
}

// staged is a member's path once Homebrew has entered an archive's only folder.
func staged(b pick.Build, member string) string {
	return strings.TrimPrefix(member, b.Contents.OnlyFolder+"/")
}

func renaming(file, name string) string {
	if path.Base(file) == name {
		return text.Ruby(file)
	}

	return text.Ruby(file) + " => " + text.Ruby(name)
}

var manualSection = regexp.MustCompile(`\.([1-8])[a-z]*(\.gz)?$`)

// nearestFirst sorts files by their depth, which puts a manual page before its
// translations.
func nearestFirst(files []string) []string {
	depth := func(file string) int { return strings.Count(file, "/") }

	return slices.SortedStableFunc(slices.Values(files), pick.Lowest(depth))
}

func manualSteps(b pick.Build) (all []string) {
	seen := map[string]bool{}
	for _, file := range nearestFirst(b.Contents.Manuals) {
		if m := manualSection.FindStringSubmatch(file); m != nil && !seen[path.Base(file)] {
			seen[path.Base(file)] = true
			all = append(all, "man"+m[1]+".install "+text.Ruby(staged(b, file)))
		}
	}

	return all
}

// shells have the name under which each looks for a command's completions.
var shells = []struct{ name, pattern string }{
	{name: "bash", pattern: "%s"},
	{name: "zsh", pattern: "_%s"},
	{name: "fish", pattern: "%s.fish"},
}

func completionSteps(b pick.Build) (all []string) {
	for _, shell := range shells {
		for _, command := range b.Names() {
			if file := completionOf(command, b, b.Contents.Completions[shell.name]); file != "" {
				installed := fmt.Sprintf(shell.pattern, command)
				all = append(all, shell.name+"_completion.install "+renaming(staged(b, file), installed))
			}
		}
	}

	return all
}

var (
	aroundCommand = regexp.MustCompile(`^_|([-_.](auto)?complet\w+|\.(ba|z|fi)?sh)+$`)
	onlyShell     = regexp.MustCompile(`^(|(ba|z|fi)sh|(auto)?complet\w+)$`)
)

// completionOf takes the file named for the command, or for a lone command one
// named only for its purpose. Other files for a shell may be key bindings or plug-ins.
func completionOf(command string, b pick.Build, files []string) string {
	generic := ""
	for _, file := range nearestFirst(files) {
		stem := aroundCommand.ReplaceAllString(path.Base(file), "")
		if stem == command {
			return file
		}

		if len(b.Programs) == 1 && onlyShell.MatchString(stem) {
			generic = cmp.Or(generic, file)
		}
	}

	return generic
}
