package homebrew

import (
	"path"
	"regexp"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/internal/text"
)

var (
	javaFormula   = regexp.MustCompile(`^openjdk(?:@(\d+))?$`)
	pythonFormula = regexp.MustCompile(`^python3?(@[\d.]+)?$`)
)

// needsEnvironment reports whether a program must be shown where the dependencies are. A script looks for
// its interpreter on the PATH. Homebrew keeps many formulas off it, such as node@22, and the system's may come first.
func (s *Section) needsEnvironment(p build.Program) bool { return p.Script && len(s.Dependencies) > 0 }

// environment is the Ruby for the variables that lead a script to the dependencies.
func (s *Section) environment() string {
	const javaHome = "Language::Java.overridable_java_home_env"

	searchPath := `PATH: "` + strings.Join(s.commandFolders(), ":") + `:$PATH"`
	version, needsJava := s.java()

	switch {
	case !needsJava:
		return searchPath
	case version == "":
		return javaHome + ".merge(" + searchPath + ")"
	}

	return javaHome + "(" + text.Ruby(version) + ").merge(" + searchPath + ")"
}

// commandFolders lists where the dependencies have their commands, as parts of a string in Ruby.
func (s *Section) commandFolders() (folders []string) {
	for _, dependency := range s.Dependencies {
		formula := "Formula[" + text.Ruby(dependency) + "]"

		// Python's bin may have only python3.12. The plain names are in libexec.
		if pythonFormula.MatchString(path.Base(dependency)) {
			folders = append(folders, "#{"+formula+".opt_libexec}/bin")
		}

		folders = append(folders, "#{"+formula+".opt_bin}")
	}

	return folders
}

// java finds Java among the dependencies. The version is empty where any will do.
func (s *Section) java() (version string, found bool) {
	for _, dependency := range s.Dependencies {
		if m := javaFormula.FindStringSubmatch(dependency); m != nil {
			return m[1], true
		}
	}

	return "", false
}
