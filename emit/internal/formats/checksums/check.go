package checksums

import (
	"bytes"
	"cmp"
	"context"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/verify"
	"github.com/relgen/relgen/internal/trust"
	"github.com/relgen/relgen/sign"
)

// Check implements [verify.Checker]. A hash file that is known only by its
// content may be any text, such as a list of commits. So it counts only if it
// names a file that is there, and no other list has it among its files.
func (*Section) Check(_ context.Context, v *verify.Folder) {
	var unnamed []list
	for _, file := range v.Files {
		l, ok := recognize(v, file)
		if ok && l.isNamed {
			l.check()
		} else if ok {
			unnamed = append(unnamed, l)
		}
	}

	unnamed = slices.DeleteFunc(unnamed, func(l list) bool { return l.file.HasListedHash() })
	for _, l := range unnamed {
		if l.namesAFile() {
			l.check()
		}
	}
}

// list is a hash file in the folder.
type list struct {
	v       *verify.Folder
	file    *verify.File
	stem    string // its name without the extension, which is the file that a sidecar is for
	stated  build.Algorithm
	isNamed bool
}

func recognize(v *verify.Folder, file *verify.File) (list, bool) {
	head := file.Head()
	name := file.Base()
	if trust.IsClearSigned(head) {
		name = strings.TrimSuffix(name, sign.OpenPGPExtension)
	}

	l := list{v: v, file: file, stem: strings.TrimSuffix(name, path.Ext(name))}
	l.stated, l.isNamed = build.IsHashFile(name)
	l.isNamed = l.isNamed || (file.Role.IsManifest && looksLikeList(head))

	switch {
	case file.Role.IsOutput:
		return l, false
	case trust.IsClearSigned(head), looksLikeList(head):
		return l, true
	}

	// A program may have a name such as b3sum.
	return l, l.isNamed && !bytes.Contains(head, []byte("\x00\x00"))
}

func (l list) namesAFile() bool {
	data, ok := l.file.Peek()
	if !ok {
		return false
	}

	for e := range parse(data) {
		// A digest alone may be any number, such as a commit.
		if e.sum != "" && e.name != "" && l.file.Finds(e.name) {
			return true
		}
	}

	return false
}

func (l list) check() {
	data, ok := l.file.Read()
	if ok {
		data, ok = l.file.SignedPart(data)
	}

	if !ok {
		return
	}

	var entries, malformed, firstMalformed int
	isSidecar := true
	for e := range parse(data) {
		if e.sum == "" {
			malformed++
			firstMalformed = cmp.Or(firstMalformed, e.line)

			continue
		}

		entries++
		name := l.target(e.name)
		isSidecar = isSidecar && l.isFor(name)
		l.checkRelease(name)
		if algorithms := e.algorithms(l.stated); len(algorithms) > 0 {
			l.file.ListBuilt(name, e.sum, algorithms...)
		}
	}

	// A list such as GoReleaser's checksums.txt stands beside the signed ones,
	// as Node's does beside its clear-signed copy.
	hasSignedCopy := trust.IsClearSigned(l.file.Neighbor(l.file.Base() + sign.OpenPGPExtension).Head())
	isSidecar = isSidecar && entries > 0
	isOtherTools := l.isNamed && l.stated == ""
	l.file.MarkManifest(!isSidecar && !isOtherTools && !hasSignedCopy)

	if malformed > 0 {
		l.file.Fail("line %d is not a digest and a name (%d such in all)", firstMalformed, malformed)
	} else if entries == 0 {
		l.file.Fail("it lists no files")
	}
}

var extensions = regexp.MustCompile(`^(\.(7z|[A-Za-z]\w*))*$`)

// isFor reports whether the list is named for a file, as NAME.zip.sha256 and NAME.sha256 are for NAME.zip.
func (l list) isFor(name string) bool {
	rest, ok := strings.CutPrefix(path.Base(name), l.stem)

	return ok && extensions.MatchString(rest)
}

// target returns the file that a name in the list stands for.
func (l list) target(name string) string {
	inPath := path.Base(strings.ReplaceAll(name, `\`, "/"))

	switch {
	case name == "" || name == "-" || (name == "stdin" && !l.file.Finds(name)):
		return l.fileOfBareDigest()
	case inPath == l.stem && !l.file.Finds(name):
		return l.stem // the path is from the publisher's machine
	case name[0] == 'U' && !l.file.Finds(name) && l.file.Finds(name[1:]):
		return name[1:] // shasum marks its mode for text so
	}

	return name
}

// fileOfBareDigest returns the file that a digest without a name is of.
func (l list) fileOfBareDigest() string {
	if l.file.Finds(l.stem) {
		return l.stem
	}

	var candidates []string
	for _, file := range l.v.Files {
		if path.Dir(file.Name) == path.Dir(l.file.Name) && l.isFor(file.Name) && !isCompanion(file.Base()) {
			candidates = append(candidates, file.Base())
		}
	}

	if len(candidates) == 1 {
		return candidates[0]
	}

	return l.stem
}

func isCompanion(name string) bool {
	_, isList := build.IsHashFile(name)

	return isList || slices.ContainsFunc(sign.Kinds(), func(kind sign.Kind) bool {
		return strings.HasSuffix(name, kind.Extension) || kind.MayBeSignature(path.Ext(name))
	})
}

var (
	tableName = regexp.MustCompile(`^(.+?-)(\d+\.\d.*)-files-v1\.json$`)
	ownName   = regexp.MustCompile(`^(\d+\.\d.*)-(?:SHA3?-\d+|MD5|BLAKE\w+)\.txt$`)
)

// checkRelease refuses the list of one release under the name of another's, which an OpenPGP signature allows.
func (l list) checkRelease(listed string) {
	if !strings.HasSuffix(listed, ".json") {
		return
	}

	table := tableName.FindStringSubmatch(listed)
	if table == nil {
		return
	}

	rest, isSameProject := strings.CutPrefix(l.file.Base(), table[1])
	if own := ownName.FindStringSubmatch(rest); isSameProject && own != nil && own[1] != table[2] {
		l.file.Fail("it is named for version %s, but is the list of %s", own[1], table[2])
	}
}
