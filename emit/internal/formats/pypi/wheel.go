package pypi

import (
	"bytes"
	"cmp"
	"context"
	_ "embed"
	"encoding/base64"
	"encoding/csv"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/relgen/relgen/emit/internal/pick"
	"github.com/relgen/relgen/emit/internal/repack"
	"github.com/relgen/relgen/internal/text"
	"github.com/relgen/relgen/internal/trait"
)

//go:embed launch.py
var launchText string

var licenseName = regexp.MustCompile(`(?i)^(licen[sc]e|copying|notice|unlicense)[^/]*$`)

// entryPointName is what every installer takes. Another command gets a script of its own.
var entryPointName = regexp.MustCompile(`^[\w.-]+$`)

func textFile(path, content string) repack.File {
	return repack.File{Path: path, Content: repack.Text([]byte(content))}
}

func (s *Section) pack(ctx context.Context, store *repack.Store, w wheel, metadata []byte) (repack.Content, error) {
	listFiles := s.filesAsPackage
	// A script for any system, or for Windows, needs the launcher to start it.
	if w.StandsAlone() && !pick.IsPortable(w.File) && !trait.IsBatch(w.Programs[0].Path) {
		listFiles = s.filesAsScripts
	}

	files, err := listFiles(ctx, store, w.Build)
	if err != nil {
		return repack.Content{}, err
	}

	header := "Wheel-Version: 1.0\nGenerator: relgen\nRoot-Is-Purelib: false\n"
	for _, tag := range w.tags {
		header += "Tag: py3-none-" + tag + "\n"
	}

	files = append(files, textFile(s.info("METADATA"), string(metadata)), textFile(s.info("WHEEL"), header))

	record, err := recordFile(ctx, store, files, s.info("RECORD"))
	if err != nil {
		return repack.Content{}, err
	}

	return store.Zip(ctx, append(files, record))
}

func (s *Section) info(file string) string { return s.stem() + ".dist-info/" + file }

// filesAsScripts makes scripts of the programs, which installers put on the PATH as they are.
func (s *Section) filesAsScripts(ctx context.Context, store *repack.Store, b pick.Build) ([]repack.File, error) {
	files, err := b.Alone(ctx, store)
	if err != nil {
		return nil, err
	}

	for i := range files {
		files[i].Path = s.stem() + ".data/scripts/" + files[i].Path
	}

	tree, err := b.Tree(ctx, store, "")
	for _, f := range tree {
		if licenseName.MatchString(f.Path) && !slices.Contains(b.Names(), f.Path) {
			files = append(files, repack.File{Path: s.info("licenses/" + f.Path), Content: f.Content})
		}
	}

	return files, err
}

// filesAsPackage keeps the build whole in a package, with an entry point for each program.
func (s *Section) filesAsPackage(ctx context.Context, store *repack.Store, b pick.Build) ([]repack.File, error) {
	module := "_" + s.module() + "_programs"
	files, err := b.Tree(ctx, store, module+"/files/")

	code := bytes.NewBufferString(launchText)
	entryPoints := bytes.NewBufferString("[console_scripts]\n")
	for i, p := range b.Programs {
		fmt.Fprintf(code, "\n\ndef run%d():\n    run(%s)\n", i, text.Quote(b.StartInTree(p)))
		if entryPointName.MatchString(p.Name) || b.OS == trait.Windows {
			fmt.Fprintf(entryPoints, "%s = %s:run%d\n", p.Name, module, i)

			continue
		}

		script := textFile(s.stem()+".data/scripts/"+p.Name, fmt.Sprintf("#!python\nimport %s\n%[1]s.run%d()\n", module, i))
		script.Executable = true
		files = append(files, script)
	}

	files = append(files, textFile(module+"/__init__.py", code.String()))
	files = append(files, textFile(s.info("entry_points.txt"), entryPoints.String()))

	return files, cmp.Or(err, b.CheckCommands(name))
}

func recordFile(ctx context.Context, store *repack.Store, files []repack.File, own string) (repack.File, error) {
	sums, err := store.SHA256(ctx, files)
	if err != nil {
		return repack.File{}, err
	}

	var rows [][]string
	for i, f := range files {
		rows = append(rows, []string{f.Path, recordDigest(sums[i][:]), strconv.FormatInt(f.Size, 10)})
	}

	var data strings.Builder
	err = csv.NewWriter(&data).WriteAll(append(rows, []string{own, "", ""}))

	return textFile(own, data.String()), err
}

const digestPrefix = "sha256="

func recordDigest(sum []byte) string { return digestPrefix + base64.RawURLEncoding.EncodeToString(sum) }
