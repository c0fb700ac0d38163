package classify

import (
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/build/internal/archive"
	"github.com/relgen/relgen/internal/trait"
)

// runtime is an interpreter or a virtual machine that an application may bring along.
type runtime struct {
	// main matches the program that shows it to be there, and programs all that come with it.
	main, programs *regexp.Regexp
	// projects matches the names under which the runtime itself is released.
	projects *regexp.Regexp
}

func newRuntime(main, others, projects string) runtime {
	return runtime{
		main:     regexp.MustCompile(`^(` + main + `)$`),
		programs: regexp.MustCompile(`^(` + main + `|` + others + `)$`),
		projects: regexp.MustCompile(`(^|[-_.])(` + projects + `)[\d.]*($|[-_.])`),
	}
}

var runtimes = []runtime{
	newRuntime(`node|nodejs`, `npm|npx|corepack|nodevars`, `node|nodejs`),
	newRuntime(`deno`, `denort`, `deno`),
	newRuntime(`bun`, `bunx`, `bun`),
	newRuntime(`javaw?`, `keytool|kinit|klist|ktab|rmid|rmiregistry|serialver|java(c|p|doc|ws)|jar|jarsigner|`+
		`j(abswitch|access\w+|cmd|console|db|deprscan|deps|fr|hsdb|image|info|js|link|map|mod|nativescan|package|ps|`+
		`runscript|shell|stack|statd?|webserver)`, `java|(open)?j(dk|re)`),
	newRuntime(`pythonw?[\d.]*`, `(pip|idle|pydoc|2to3-?)[\d.]*|python[\d.]*-config`, `c?python|pypy`),
	newRuntime(`rubyw?`, `gem|irb|erb|rake|rdoc|ri|bundler?|racc|rbs`, `ruby`),
	newRuntime(`perl[\d.]*`, `cpan|perldoc|prove|pod2\w+`, `perl`),
	newRuntime(`php`, `php-(cgi|fpm|config)|phpize|phpdbg|phar`, `php`),
	newRuntime(`dotnet|createdump`, `singlefilehost`, `dotnet`),
	newRuntime(`chrome[-_](sandbox|crashpad_handler)|crashpad_handler`, `qtwebengineprocess`, `crashpad`),
}

// withoutRuntimes drops the programs of a runtime that only came along with the project's own commands.
func (r *inspectedFile) withoutRuntimes(commands entryList) entryList {
	nameOf := func(e archive.Entry) string { return strings.ToLower(trait.CommandOf(path.Base(e.Path))) }
	project := strings.ToLower(r.project.Name)

	for _, each := range runtimes {
		isThere := slices.ContainsFunc(commands, func(e archive.Entry) bool { return each.main.MatchString(nameOf(e)) })
		own := func(e archive.Entry) bool { return nameOf(e) == project || !each.programs.MatchString(nameOf(e)) }
		isTheProject := each.projects.MatchString(project) && !slices.ContainsFunc(commands, func(e archive.Entry) bool {
			return nameOf(e) == project && !each.programs.MatchString(project)
		})
		if isThere && !isTheProject {
			commands = commands.prefer(own)
		}
	}

	return commands
}
