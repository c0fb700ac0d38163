package classify

import (
	"cmp"
	"path"
	"slices"
	"strings"

	"github.com/relgen/relgen/build/internal/archive"
	"github.com/relgen/relgen/build/internal/member"
	"github.com/relgen/relgen/build/internal/platform"
	"github.com/relgen/relgen/build/internal/program"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/trait"
)

const correctionHint = `if that is wrong, state its "class", "os" and "arch" under "files"`

// ReadName fills in what the name and the corrections say.
func (f *File) ReadName(project Project) {
	n := platform.Parse(f.Name, project.Name, project.Version)
	f.Named = n
	f.Class = n.Class
	f.Packing = n.Packing
	f.OS = n.OS
	f.Arch = n.Arch
	f.Libc = n.Libc
	f.Variant = n.Variant
	f.SoftFloat = n.SoftFloat
	f.MacOSMin = n.MacOSMin
	f.Evidence = Evidence{
		Reason:        "by its name",
		NamesPlatform: n.OS != "" || n.Arch != nil || f.Stated.StatesPlatform(),
		NamesLibc:     n.Libc != "" || f.Stated.Libc != "",
		OtherVersion:  platform.OtherVersion(f.Name, project.Name, project.Version) != "",
	}

	switch {
	case f.isStated():
		f.Evidence.Reason = `as "files" states`
	case n.CompanionSure:
		f.becomeCompanion("its name says " + n.Companion)
	case f.isPlainlyNamed():
		f.OS = trait.Source
		f.setReason("its name is only project and version")
	}

	// A correction of the class alone leaves a plain name its meaning.
	if f.isPlainlyNamed() && !f.Stated.StatesPlatform() {
		f.OS = trait.Source
	}
	if f.Class == trait.Installer && strings.EqualFold(path.Ext(f.Name), ".msi") {
		f.Installer = "msi"
	}
	// A lone jar or script is only hashed, unless the description says that it runs.
	if f.Stated.OS == trait.AnySystem && f.Class != trait.Archive && f.Packing == "" {
		f.Class = trait.Binary
	}

	f.correct()
}

func (f *File) isStated() bool { return f.Stated.Class != "" || f.Stated.StatesPlatform() }

func (f *File) isPlainlyNamed() bool {
	return f.Named.Plain && f.Named.Class == trait.Archive && f.Named.OS == ""
}

func (f *File) setReason(reason string) {
	if !f.isStated() {
		f.Evidence.Reason = reason
	}
}

func (f *File) becomeCompanion(reason string) {
	f.Class = trait.Other
	f.setReason(reason)
}

var makers = map[string]string{
	"nsis": "an NSIS installer",
	"inno": "an Inno Setup installer",
	"burn": "a WiX Burn installer",
	"msi":  "a Windows Installer package",
	"exe":  "a self-extracting installer",
}

// becomeInstaller makes the file a Windows installer. The architecture is left to
// the name, since the program that installs is mostly a 32-bit one, whatever it
// carries.
func (r *inspectedFile) becomeInstaller(maker, verb string) {
	r.Class = trait.Installer
	r.Installer = maker
	r.OS = trait.Windows
	r.setReason(verb + " " + makers[maker])
}

// reportDoubt records and reports that name and content disagree, or that nothing decides.
func (r *inspectedFile) reportDoubt(code finding.Code, doubt string) {
	if !r.isStated() {
		r.Evidence.Doubt = doubt
		r.report(code.New("%s", doubt).WithHint(correctionHint))
	}
}

// learnRole decides among build, sources, installer and companion.
func (r *inspectedFile) learnRole() {
	if r.Named.CompanionSure && !r.isStated() {
		r.Class = r.Named.Class // what it holds has the last word
	}

	isTar := r.Packing == "zip" || strings.HasPrefix(r.Packing, "tar")
	if !r.contents.Bare && !isTar { // it is named as a compressed program
		r.Class = trait.Archive
		r.Packing = "tar." + r.Packing
	}

	switch {
	case r.Stated.Class == trait.Binary || r.Stated.Class == trait.Archive:
		r.takeInstallersForPrograms()
		r.learnSources()
	case r.contents.Bare:
		r.learnBareRole()
	default:
		r.learnArchiveRole()
	}

	if r.isNativeBuild() {
		r.explainBuild()
	}
}

// learnArchiveRole goes by an archive's programs. One that is known to be for any system keeps that role.
func (r *inspectedFile) learnArchiveRole() {
	if r.OS == trait.AnySystem {
		return
	}

	switch {
	case r.runsAnywhere():
		r.OS = trait.AnySystem
		r.setReason("it is started by scripts")
	case len(r.native) > 0:
		r.learnSources()
	default:
		r.learnWithoutPrograms()
	}
}

// takeInstallersForPrograms counts an installer as a program, where the
// description states that class. Some programs are made with an installer's tools.
func (r *inspectedFile) takeInstallersForPrograms() {
	for i, e := range r.contents.Entries {
		if e.Kind == program.Installer && len(r.native) == 0 {
			r.contents.Entries[i].Kind = program.Executable
		}
	}
	r.native = entryList(r.contents.Entries).where(isNative).where(r.root.isShipped)
}

func (r *inspectedFile) explainBuild() {
	r.setReason("it is a program")
	if !r.contents.Bare {
		r.setReason("it holds " + r.root.essential(r.native.prefer(r.runs))[0].Path)
	}

	if r.Named.Companion != "" && !r.hasProgramNamedAsIt() {
		r.reportDoubt(
			finding.UnclearRole,
			"its name says "+r.Named.Companion+", but it holds a program and counts as a build",
		)
	}
}

// hasProgramNamedAsIt reports whether a word such as "docs" is part of the
// program's own name, as in hello-docs.
func (r *inspectedFile) hasProgramNamedAsIt() bool {
	command := r.Named.Command
	inName := platform.Parse(command, r.project.Name, "").Companion != ""

	return inName && slices.ContainsFunc(r.native, func(e archive.Entry) bool {
		return e.Path == "" || strings.HasPrefix(path.Base(e.Path), command)
	})
}

func (r *inspectedFile) learnBareRole() {
	census := &r.contents.Census
	switch {
	case census.Count(member.Installer) > 0:
		r.becomeInstaller(r.contents.Entries[0].Maker, "it is")
	case census.Count(member.Symbols) > 0:
		r.learnCompanion()
	case slices.ContainsFunc(r.native, isExecutable):
		r.Class = trait.Binary
	case r.Named.Companion != "" && !r.isStated():
		r.becomeCompanion("its name says " + r.Named.Companion)
	}
}

// learnSources tells a source tree with a stray program from a build whose name has no platform.
func (r *inspectedFile) learnSources() {
	if r.Evidence.NamesPlatform || r.contents.Bare {
		return
	}

	census := &r.contents.Census
	commands := r.native.where(isExecutable).where(r.root.isCommand).where(outsideSources)
	buildScript := census.BuildScriptIn(r.root.folder)
	isTree := buildScript != "" && census.Count(member.Code) > 0
	isMostlyCode := census.Count(member.Code) >= len(r.native) && len(commands) == 0

	r.OS = ""
	switch {
	case len(r.native) == 0, isMostlyCode, isTree && len(commands) == 0:
		r.OS = trait.Source
		r.setReason("it holds source code")
	case isTree && r.isPlainlyNamed():
		r.OS = trait.Source
		r.setReason("it holds source code and " + buildScript)
		r.report(finding.UnclearRole.New("it counts as sources, though it also holds the program %s", commands[0].Path).
			WithHint(correctionHint))
	case isTree:
		r.reportDoubt(finding.UnclearRole, "it counts as a build, though it also holds source code and "+buildScript)
	}

	r.Evidence.NamesPlatform = r.OS == trait.Source && r.isPlainlyNamed()
}

func outsideSources(e archive.Entry) bool { return !strings.Contains("/"+e.Path, "/src/") }

func (r *inspectedFile) learnWithoutPrograms() {
	census := &r.contents.Census
	inner := census.Paths(member.Archive)
	isSource := r.OS == trait.Source
	r.Evidence.NamesPlatform = r.Evidence.NamesPlatform || isSource

	if r.isStated() {
		return
	}

	switch {
	case isTeXTree(r.Name), !r.Evidence.NamesPlatform && slices.ContainsFunc(inner, isTeXTree):
		r.OS = trait.Source
		r.setReason("it holds a TeX tree")
	case r.Named.Companion != "":
		r.becomeCompanion("its name says " + r.Named.Companion + ", and it holds no program")
	case census.Only(member.Archive) && !slices.ContainsFunc(inner, isTeXTree):
		r.learnWrapper(inner[0])
	case !isSource:
		r.learnFromMembers()
	}
}

// learnFromMembers finds the role of an archive that holds no program, and is not named as sources or a companion.
func (r *inspectedFile) learnFromMembers() {
	switch {
	case r.contents.Census.Only(member.Installer):
		r.learnPackedInstaller()
	case r.holdsCompanionsOnly():
		r.learnCompanion()
	case r.Evidence.NamesPlatform:
		r.learnPortable()
	case r.holdsSources():
		r.OS = trait.Source
		r.setReason("it holds source code, and no program")
	default:
		r.setReason("nothing says what it is")
		r.reportDoubt(finding.UnclearRole, "neither its name nor its content says what it is, so it has no platform")
	}
}

func isTeXTree(name string) bool { return strings.HasSuffix(strings.ToLower(name), ".tds.zip") }

func (r *inspectedFile) learnWrapper(inner string) {
	if r.OS != trait.Source {
		r.becomeCompanion("it only wraps " + inner)
	}

	r.report(finding.WrappedArchive.New("it only wraps another archive, as CI services do with uploads").
		WithHint("publish the inner archive instead"))
}

func (r *inspectedFile) learnPackedInstaller() {
	installers := r.contents.Census.Paths(member.Installer)
	inner := platform.Parse(path.Base(installers[0]), r.project.Name, r.project.Version)

	r.Class = trait.Installer
	r.OS = cmp.Or(r.OS, inner.OS)
	r.setReason("it holds only the installer " + installers[0])
	if r.Arch == nil && len(installers) == 1 {
		r.Arch = inner.Arch
	}

	if strings.EqualFold(path.Ext(installers[0]), ".msi") {
		r.becomeInstaller("msi", "it holds only")
	}
	for _, e := range r.contents.Entries {
		if e.Path == installers[0] && e.Kind == program.Installer {
			r.becomeInstaller(e.Maker, "it holds only")
		}
	}
}

var companionRoles = []struct {
	role member.Role
	noun string
}{
	{role: member.Symbols, noun: "debug symbols"},
	{role: member.SBOM, noun: "an SBOM"},
	{role: member.Manual, noun: "manual pages"},
	{role: member.Completion, noun: "completions"},
	{role: member.Docs, noun: "documents"},
	{role: member.Boilerplate, noun: "documents"},
}

func (r *inspectedFile) holdsCompanionsOnly() bool {
	census := &r.contents.Census
	roles := []member.Role{member.Docs, member.Manual, member.Completion, member.Symbols, member.SBOM}
	if census.Count(member.Docs) > 0 && census.Count(member.Data, member.Code, member.Portable) == 0 {
		roles = append(roles, member.Web)
	}

	return census.Only(roles...) || (census.Total() > 0 && census.Total() == census.Count(member.Boilerplate))
}

func (r *inspectedFile) learnCompanion() {
	for _, each := range companionRoles {
		if r.contents.Census.Count(each.role) == 0 {
			continue
		}

		wasBuild := r.Class != trait.Other && r.Evidence.NamesPlatform && r.Named.Companion == ""
		r.becomeCompanion("it holds only " + each.noun)
		if wasBuild {
			r.reportDoubt(
				finding.NameDisagrees,
				"it is named as a build, but holds only "+each.noun+", so no format installs it",
			)
		}

		return
	}
}

// learnPortable keeps the platform of a name, for content without a program. Static libraries may add the
// architecture, which CPack leaves out of its names.
func (r *inspectedFile) learnPortable() {
	libraries := r.contents.StaticLibraries
	if r.Arch == nil && len(libraries) == 1 && r.runs(archive.Entry{Header: libraries[0]}) {
		r.Arch = libraries[0].Arch
		r.setReason("by its name and its static libraries")

		return
	}

	census := &r.contents.Census
	if census.Count(member.Portable) > 0 || len(r.contents.Entries) > 0 {
		r.setReason("by its name; it holds no compiled program")
		return
	}

	r.reportDoubt(finding.UnclearRole, "its name states a platform, but it holds no program")
}

func (r *inspectedFile) holdsSources() bool {
	census := &r.contents.Census
	code := census.Count(member.Code, member.BuildScript)
	if census.Count(member.Docs) == 0 {
		code += census.Count(member.Web)
	}

	return census.BuildScriptIn(r.root.folder) != "" || (code > 0 && code >= census.Count(member.Portable))
}

// checkPackagedWord doubts a Windows file whose name says that it is portable, or a setup program,
// against what it holds. Some installers' tools leave no mark, and some only pack a program.
func (r *inspectedFile) checkPackagedWord(header program.Header) {
	isPlainProgram := header.Kind == program.Executable || (r.isNativeBuild() && r.OS == trait.Windows)
	switch {
	case r.Named.Packaged == platform.SaysPortable && r.Installer != "":
		r.reportDoubt(finding.UnclearRole, "its name says portable, but it is "+makers[r.Installer])
	case r.Named.Packaged == platform.SaysSetup && r.Installer == "" && isPlainProgram:
		r.reportDoubt(finding.UnclearRole, "its name says that it installs, but it has no mark of a known installer")
	}
}
