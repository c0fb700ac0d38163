package changelog

import (
	"context"
	"net/url"
	"path"
	"path/filepath"
	"regexp"
	"strings"
	"sync"

	"github.com/yuin/goldmark/util"

	"github.com/relgen/relgen/internal/git"
	"github.com/relgen/relgen/internal/host"
	"github.com/relgen/relgen/publish/internal/job"
)

var absoluteAddress = regexp.MustCompile(`^(?:[A-Za-z][A-Za-z0-9+.-]*:|//)`)

// intoRepository returns a resolver that leads the relative addresses of a file into the repository at the job's tag.
// A link to one of the anchors stays, and so does every address if the host is unknown.
func intoRepository(j job.Job, name string, anchors map[string]bool) resolver {
	ownPath := sync.OnceValue(func() string { return pathInRepository(j, name) })

	return func(written string, isImage bool) string {
		if written == "" || j.Project.Host == nil || absoluteAddress.MatchString(written) {
			return written
		}
		if fragment, isFragment := strings.CutPrefix(written, "#"); isFragment && anchors[anchorKey(fragment)] {
			return written
		}

		file, suffix := written, ""
		if i := strings.IndexAny(written, "?#"); i >= 0 {
			file, suffix = written[:i], written[i:]
		}
		file = fileAt(unescaped(file), ownPath())

		// On the host, two steps up from the top lead to the repository's other pages, such as its issues.
		page, isPage := strings.CutPrefix(file, "../../")
		switch {
		case strings.HasPrefix(ownPath(), "../"), strings.HasPrefix(page, ".."):
			return written
		case isPage:
			return j.Project.URL() + "/" + host.EscapePath(page) + suffix
		case isImage:
			return j.Project.RawFile(j.Tag, file) + suffix
		}

		return j.Project.FilePage(j.Tag, file) + suffix
	}
}

// fileAt returns the path from the repository's top to the target of a link in the file at ownPath.
func fileAt(target, ownPath string) string {
	if target == "" {
		return ownPath
	}
	if !path.IsAbs(target) {
		target = path.Join(path.Dir(ownPath), target)
	}
	if target == "." {
		return ""
	}

	return strings.TrimPrefix(path.Clean(target), "/")
}

// unescaped undoes the escapes of Markdown and of URLs.
func unescaped(written string) string {
	written = string(util.ResolveEntityNames(util.UnescapePunctuations([]byte(written))))
	if plain, err := url.PathUnescape(written); err == nil {
		return plain
	}

	return written
}

// pathInRepository returns the path of a file from the repository's top. It starts with ../ for a file outside.
func pathInRepository(j job.Job, name string) string {
	file := j.Path(name)
	answer := git.Ask(context.Background(), filepath.Dir(file), "rev-parse", "--is-inside-work-tree", "--show-prefix")
	if isInside, prefix, _ := strings.Cut(answer, "\n"); isInside == "true" {
		return prefix + filepath.Base(file)
	}

	folder, _ := filepath.Abs(j.Folder) // without these, Rel fails
	file, _ = filepath.Abs(file)
	relative, err := filepath.Rel(folder, file)
	if err != nil {
		return "../" + filepath.Base(file)
	}

	return path.Join(j.Project.Directory, filepath.ToSlash(relative))
}

var htmlAnchor = regexp.MustCompile(`<\w+\s(?:[^<>]*\s)?(?:id|name)=["']([^"']+)["']`)

// anchorsOf returns the keys of the places in some notes that a link can lead to.
func (p product) anchorsOf(notes string) map[string]bool {
	anchors := map[string]bool{}
	for _, h := range p.headingsOf(notes) {
		if h.isMarked() {
			anchors[anchorKey(h.words)] = true
		}
	}
	for _, m := range htmlAnchor.FindAllStringSubmatch(notes, -1) {
		anchors[anchorKey(m[1])] = true
	}

	return anchors
}

// anchorKey keeps the letters and digits of a heading or a fragment. The hosts differ in what they make of the rest.
func anchorKey(written string) string { return strings.Join(wordsOf(unescaped(written)), "") }
