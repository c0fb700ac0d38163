// Package npm writes a launcher package, and a package with the programs for each platform.
//
// Start at [Section.Render]. launch.js is what runs on the user's machine.
package npm

import (
	"cmp"
	"context"
	_ "embed"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/emit/internal/node"
	"github.com/relgen/relgen/emit/internal/pick"
	"github.com/relgen/relgen/emit/internal/repack"
	"github.com/relgen/relgen/emit/internal/section"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/internal/text"
	"github.com/relgen/relgen/internal/work"
)

const (
	name      = "npm"
	key       = "formats." + name
	platforms = name + "/platforms"
	// treeFolder holds a build's files in its package, where none can be taken for one of npm's.
	treeFolder = "dist/"
)

// Section is formats.npm.
type Section struct {
	Name string `key:"name" doc:"The launcher's npm name, such as @example/hello. Default: the project's name in lower case."`
	build.Filter

	format.Repacking
}

//go:embed launch.js
var launchText []byte

// OutputPatterns implements [format.Format].
func (*Section) OutputPatterns(*build.Release) []format.OutputPattern {
	return format.PatternsWhenOn(name + `/(?:platforms/)?[^/]+\.tgz`)
}

// Plan implements [format.Format].
func (s *Section) Plan(r *build.Release) (format.Plan, error) {
	s.Name = cmp.Or(s.Name, strings.ToLower(r.Name))

	badName := node.CheckName(r, key, s.Name)
	if len(s.Name+"-linux-loong64"+muslSuffix) > node.LongestName {
		badName = finding.BadValue.New("the name is too long to have a platform added").
			WithHint("shorten it").
			At(r, key+".name")
	}

	install := format.Install{Title: "npm", Commands: []string{"npm install -g " + s.Name + "@" + node.Version(r)}}

	return format.Plan{
			Files:       true,
			Contents:    true,
			Repacks:     pick.MayUse(s.Filter),
			DeflatesAll: true,
			Install:     install,
			NameKey:     "name",
		},
		errors.Join(node.CheckVersion(r, name), badName, section.NeedContents(r, name))
}

// Render implements [format.Format].
func (s *Section) Render(ctx context.Context, in format.Input) (out format.Result, err error) {
	builds, err := pick.Client{Slots: slots}.Builds(in, &out, s.Select(in.Files), "a program for a platform of Node")
	if err != nil {
		return out, err
	}

	targets := s.targets(builds)
	if err := targets[0].build.CheckCommands(name); err != nil {
		return out, err
	}

	if slices.Contains(targets[0].build.Names(), "node") {
		return out, finding.BadFileName.
			New("npm cannot install a command called node, since its launcher would start itself").
			WithHint(`list the other commands in "bins", or turn npm off`)
	}

	common := s.describe(in.Release, &out)
	packages, err := work.Map(ctx, s.Jobs, targets, func(ctx context.Context, t target) (platformPackage, error) {
		return s.packPlatform(ctx, common, t)
	})
	if err != nil {
		return out, err
	}

	for i, p := range packages {
		out.Add(record.NPM, p.output)
		warnOfRenamed(&out, targets[i].build, p.renamed)
	}

	launcher, err := s.packLauncher(ctx, in, common, targets)
	launcher.Role = record.Last
	out.Add(record.NPM, launcher)
	out.Exclusive = []string{name + "/*.tgz", platforms + "/*.tgz"}

	return out, err
}

// platformPackage is the package of one target.
type platformPackage struct {
	output  format.Output
	renamed []string // the files that npm will give another name
}

func (s *Section) packPlatform(ctx context.Context, common manifest, t target) (platformPackage, error) {
	files, err := t.build.Tree(ctx, s.Store, treeFolder)
	if err != nil {
		return platformPackage{}, err
	}

	p := platformPackage{renamed: renamedOnInstall(files)}
	p.output, err = s.pack(ctx, platforms, t.manifest(common), files)

	return p, err
}

func (s *Section) packLauncher(ctx context.Context, in format.Input, m manifest, targets []target) (format.Output, error) {
	table, err := text.JSON(targets)
	if err != nil {
		return format.Output{}, err
	}

	readme := fmt.Sprintf("# %s\n\n%s\n", m.Name, section.Readme(in.Release))
	files := []repack.File{
		{Path: "README.md", Content: repack.Text([]byte(readme))},
		{Path: "launch.js", Content: repack.Text(launchText)},
		{Path: "platforms.json", Content: repack.Text(table)},
	}

	m.Bin = map[string]string{}
	for _, command := range targets[0].build.Names() {
		m.Bin[command] = "bin/" + command + ".js"
		stub := "#!/usr/bin/env node\nrequire(\"../launch.js\")(" + text.Quote(command) + ");\n"
		files = append(files, repack.File{Path: m.Bin[command], Executable: true, Content: repack.Text([]byte(stub))})
	}

	m.OptionalDependencies = map[string]string{}
	for _, t := range targets {
		m.OptionalDependencies[t.Package] = m.Version
	}

	return s.pack(ctx, name, m, files)
}

func (s *Section) pack(ctx context.Context, folder string, m manifest, files []repack.File) (format.Output, error) {
	data, err := text.JSON(m)
	if err != nil {
		return format.Output{}, err
	}

	files = slices.Insert(files, 0, repack.File{Path: "package.json", Content: repack.Text(data)})
	for i := range files {
		files[i].Path = "package/" + files[i].Path
	}

	archive, err := s.Store.TarGz(ctx, files)

	file := folder + "/" + fileName(m.Name, m.Version)

	return format.Output{Path: file, Scratch: archive.Scratch(), Package: m.Name}, err
}

// fileName is the one that "npm pack" gives.
func fileName(name, version string) string {
	return strings.ReplaceAll(strings.TrimPrefix(name, "@"), "/", "-") + "-" + version + ".tgz"
}
