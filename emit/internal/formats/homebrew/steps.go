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

// installer writes the lines of Ruby that install one build.
type installer struct {
	pick.Build
	*Section
	// keepsTree is set where all of the archive goes into libexec.
	keepsTree bool
	// entered is the archive's only folder, which Homebrew enters, if the tree does without it.
	entered string
}

func (s *Section) installSteps(b pick.Build) []string {
	// A link would be moved without its target.
	hasLink := slices.ContainsFunc(b.Programs, func(p build.Program) bool { return p.IsLink })
	isWrapped := slices.ContainsFunc(b.Programs, s.needsEnvironment)
	i := installer{
		Build:     b,
		Section:   s,
		keepsTree: hasLink || isWrapped || !b.StandsAlone(),
		entered:   b.Contents.OnlyFolder,
	}

	var steps []string
	switch {
	case b.IsJar():
		steps = i.jarSteps()
	case i.keepsTree:
		steps = i.treeSteps()
		steps = append(steps, i.commandSteps()...)
	default:
		steps = i.programSteps()
	}

	return slices.Concat(steps, i.manualSteps(), i.completionSteps())
}

// programSteps move the programs out of their archive.
func (i *installer) programSteps() (steps []string) {
	for _, p := range i.Programs {
		steps = append(steps, "bin.install "+renaming(i.staged(cmp.Or(p.Path, i.File.Name)), p.Name))
	}

	return steps
}

func (i *installer) jarSteps() []string {
	jar := text.Ruby(i.File.Name)
	wrapper := "bin.write_jar_script libexec/" + jar + ", " + text.Ruby(i.Programs[0].Name)
	if version, _ := i.java(); version != "" {
		wrapper += ", java_version: " + text.Ruby(version)
	}

	return append(intoLibexec(jar), wrapper)
}

// intoLibexec moves files to the top of libexec, and sees that they stay there. Unless the prefix has a
// document of its own, Homebrew takes away each file that is named like one, such as todo or about.html.
func intoLibexec(files string) []string {
	return []string{
		"libexec.install " + files,
		`(prefix/"README").write "The files of this package are in libexec.\n"`,
	}
}

// treeSteps move the whole archive into libexec, with its hidden entries. Where the folder that Homebrew
// has entered is part of the tree, they make it again.
func (i *installer) treeSteps() []string {
	const children = `buildpath.children.reject { |entry| entry.basename.to_s == ".brew_home" }`

	if i.IsBare() {
		return intoLibexec(renaming(i.File.Name, i.Programs[0].Name))
	}

	folder := i.entered
	hasHiddenNeighbors := folder != "" && i.Contents.Folder == ""
	if !hasHiddenNeighbors && folder != "bin" && !strings.HasSuffix(folder, ".app") {
		return intoLibexec(children)
	}

	i.entered = ""
	steps := []string{"(libexec/" + text.Ruby(folder) + ").install " + children}
	if hasHiddenNeighbors {
		steps = append(steps, "libexec.install buildpath.parent.children - [buildpath]")
	}

	return steps
}

// commandSteps lead from bin to the programs in libexec.
func (i *installer) commandSteps() (steps []string) {
	needsNeighbors := !i.StandsAlone()
	for _, p := range i.Programs {
		file := cmp.Or(i.staged(p.Path), p.Name)
		if !p.Executable {
			steps = append(steps, "(libexec/"+text.Ruby(file)+").chmod 0755")
		}

		switch {
		case i.needsEnvironment(p):
			steps = append(steps, fmt.Sprintf("(bin/%s).write_env_script libexec/%s, %s",
				text.Ruby(p.Name), text.Ruby(file), i.environment()))
		case needsNeighbors && path.Base(file) == p.Name: // it may look beside the path that it was called by
			steps = append(steps, "bin.write_exec_script libexec/"+text.Ruby(file))
		case needsNeighbors: // this wrapper can have another name than its program
			const wrapper = "(bin/%s).write_env_script libexec/%s, {}"
			steps = append(steps, fmt.Sprintf(wrapper, text.Ruby(p.Name), text.Ruby(file)))
		default:
			steps = append(steps, "bin.install_symlink libexec/"+renaming(file, p.Name))
		}
	}

	return steps
}

// staged is a member's path from the folder that the steps work in.
func (i *installer) staged(member string) string { return strings.TrimPrefix(member, i.entered+"/") }

// place puts a member into one of Homebrew's folders. In a kept tree it stays, since the program may read it.
func (i *installer) place(folder, member, name string) string {
	if i.keepsTree {
		return folder + ".install_symlink libexec/" + renaming(i.staged(member), name)
	}

	return folder + ".install " + renaming(i.staged(member), name)
}

func (i *installer) manualSteps() (steps []string) {
	seen := map[string]bool{}
	for _, file := range nearestFirst(i.Contents.Manuals) {
		if m := manualSection.FindStringSubmatch(file); m != nil && !seen[path.Base(file)] {
			seen[path.Base(file)] = true
			steps = append(steps, i.place("man"+m[1], file, path.Base(file)))
		}
	}

	return steps
}

// completionSteps install the archive's completions. Those that a command prints take their place.
func (i *installer) completionSteps() (steps []string) {
	for _, shell := range shells {
		files := completionsByCommand(i.Build, i.Contents.Completions[shell.name])
		for _, command := range i.Names() {
			if isPrinted := cmp.Or(i.Completions...) == command; files[command] != "" && !isPrinted {
				steps = append(steps, i.place(shell.name+"_completion", files[command], fmt.Sprintf(shell.pattern, command)))
			}
		}
	}
	if len(i.Completions) == 0 {
		return steps
	}

	// Homebrew makes what is in bin executable only after the formula has run the command.
	for _, command := range i.Names() {
		steps = append(steps, "(bin/"+text.Ruby(command)+").chmod 0755")
	}

	var words []string
	for _, word := range i.Completions {
		words = append(words, text.Ruby(word))
	}
	if i.Completions[0] != i.Name {
		words = append(words, "base_name: "+words[0])
	}

	return append(steps, "generate_completions_from_executable(bin/"+strings.Join(words, ", ")+")")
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

// shells have the name under which each looks for a command's completions.
var shells = []struct{ name, pattern string }{
	{name: "bash", pattern: "%s"},
	{name: "zsh", pattern: "_%s"},
	{name: "fish", pattern: "%s.fish"},
}

var (
	aroundCommand = regexp.MustCompile(`^_|([-_.](auto)?complet\w+|\.(ba|z|fi)?sh)+$`)
	onlyShell     = regexp.MustCompile(`^(|(ba|z|fi)sh|(auto)?complet\w+)$`)
)

// completionsByCommand takes the file named for each command, or for a lone command one named only
// for its purpose. Other files for a shell may be key bindings or plug-ins.
func completionsByCommand(b pick.Build, files []string) map[string]string {
	byCommand := map[string]string{}
	generic := ""
	for _, file := range nearestFirst(files) {
		stem := aroundCommand.ReplaceAllString(path.Base(file), "")
		byCommand[stem] = cmp.Or(byCommand[stem], file)
		if onlyShell.MatchString(stem) {
			generic = cmp.Or(generic, file)
		}
	}

	if only := b.Programs[0].Name; len(b.Programs) == 1 {
		byCommand[only] = cmp.Or(byCommand[only], generic)
	}

	return byCommand
}
