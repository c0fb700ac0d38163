// Package program reads what a program says of itself: its platform, and the
// libraries that it needs.
//
// It parses ELF, Mach-O and PE itself. The standard library's readers load
// symbol tables of any size, and need the section table that a program may lack.
//
// Start at [Reader.Read] and [Header]. Each kind of program has a file.
package program

import (
	"bytes"
	"errors"
	"io"
	"regexp"
	"slices"
)

// Kind is what a file's content makes it.
type Kind int

// The kinds of files.
const (
	None Kind = iota
	Script
	Library
	Executable
	Symbols // the headers of a program or library, without its code
	Installer
)

// Header is what a program says of itself. Names are Go's.
type Header struct {
	Kind     Kind
	OS       string
	AnyELF   bool     // OS is presumed: the file names no system
	Arch     []string // empty for code that runs on any processor
	Libc     string   // glibc, musl or static, on Linux
	MacOSMin string   // major.minor
	Maker    string   // of an installer: nsis, inno, burn or exe

	IsShell bool // it is a script for sh or its kin
	HasCRLF bool // it is a script whose first line ends as on Windows
	Imports []Import
	Search  []string // the folders in which it looks for them, as written
}

// Import is a library that a program loads.
type Import struct {
	Name     string   // as written; it may be a path
	Versions []string // of its symbols, such as GLIBC_2.34
	// IsOptional is set if the program starts without it, and loads it only when it is used.
	IsOptional bool
}

var (
	shellLine    = regexp.MustCompile(`^#![^\n]*[/ ](ba|da|k|z)?sh\s`)
	lineWithCRLF = regexp.MustCompile(`^[^\n]*\r\n`)
)

// ErrMalformed marks headers that start as a program's and cannot be right.
var ErrMalformed = errors.New("its program header is damaged or claims absurd sizes")

const (
	// maxTable bounds every table that a header points to.
	maxTable = 1 << 20
	// maxNames bounds the libraries, folders and versions that a program names,
	// and maxName the length of each.
	maxNames = 1024
	maxName  = 4096
)

// Read consumes as much of a stream as the headers need. size is -1 when unknown.
func (r *Reader) Read(from io.Reader, size int64) (Header, error) {
	defer r.dropFile()
	if err := r.start(from, size); err != nil {
		return Header{}, err
	}

	return r.header()
}

// ReadAt is [Reader.Read] for a file, of which nothing needs to be kept.
func (r *Reader) ReadAt(file io.ReaderAt, size int64) (Header, error) {
	if err := r.start(io.NewSectionReader(file, 0, size), size); err != nil {
		return Header{}, err
	}
	r.whole = file

	return r.header()
}

func (r *Reader) header() (Header, error) {
	switch {
	case bytes.HasPrefix(r.head, []byte("#!/")), bytes.HasPrefix(r.head, []byte("#! /")):
		return Header{Kind: Script, IsShell: shellLine.Match(r.head), HasCRLF: lineWithCRLF.Match(r.head)}, nil
	case bytes.HasPrefix(r.head, []byte("\x7fELF")):
		return r.elf()
	case bytes.HasPrefix(r.head, []byte(arMagic)):
		return r.staticLibrary(), nil
	case bytes.HasPrefix(r.head, []byte("MZ")):
		return r.pe()
	case bytes.HasPrefix(r.head, []byte("Microsoft C/C++ MSF")):
		return Header{Kind: Symbols}, nil
	case len(r.head) >= 8:
		return r.macho()
	}

	return Header{}, nil
}

// addImport returns the import of that name, which it adds if need be.
func (h *Header) addImport(name string) *Import {
	i := slices.IndexFunc(h.Imports, func(known Import) bool { return known.Name == name })
	if i < 0 {
		i = len(h.Imports)
		h.Imports = append(h.Imports, Import{Name: name})
	}

	return &h.Imports[i]
}

// MemorySize is about the memory that the header's names take.
func (h Header) MemorySize() (size int) {
	const perName = 32

	names := slices.Clone(h.Search)
	for _, library := range h.Imports {
		names = append(names, library.Name)
		names = append(names, library.Versions...)
	}
	for _, name := range names {
		size += perName + len(name)
	}

	return size
}

// untilZero reads a string of C.
func untilZero(data []byte) string {
	text, _, _ := bytes.Cut(data, []byte{0})
	return string(text)
}
