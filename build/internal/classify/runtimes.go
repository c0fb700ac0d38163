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

// ownProgramTest returns a function that is false for those among some programs that belong to a runtime which only
// came along with the project.
func (r *inspectedFile) ownProgramTest(programs entryList) func(archive.Entry) bool {
	nameOf := func(e archive.Entry) string { return strings.ToLower(trait.CommandOf(path.Base(e.Path))) }
	project := strings.ToLower(r.project.Name)
	hasOwnProgram := slices.ContainsFunc(programs, func(e archive.Entry) bool { return nameOf(e) == project })

	var bundled []runtime
	for _, each := range runtimes {
		isThere := slices.ContainsFunc(programs, func(e archive.Entry) bool { return each.main.MatchString(nameOf(e)) })
		isApplication := hasOwnProgram && !each.programs.MatchString(project)
		isTheProject := each.projects.MatchString(project) && !isApplication
		if isThere && !isTheProject {
			bundled = append(bundled, each)
		}
	}

	return func(e archive.Entry) bool {
		isPart := func(each runtime) bool { return each.programs.MatchString(nameOf(e)) }

		return nameOf(e) == project || !slices.ContainsFunc(bundled, isPart)
	}
}
