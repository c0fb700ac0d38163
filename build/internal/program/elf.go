package program

import (
	"cmp"
	"debug/elf"
	"encoding/binary"
	"slices"
	"strings"

	"github.com/relgen/relgen/internal/trait"
)

// elfMachines gives 32-bit big, 32-bit little, 64-bit big and 64-bit little endian.
var elfMachines = map[elf.Machine][4]string{
	elf.EM_386:       {1: "386"},
	elf.EM_X86_64:    {3: "amd64"},
	elf.EM_ARM:       {1: "arm"},
	elf.EM_AARCH64:   {3: "arm64"},
	elf.EM_RISCV:     {1: "riscv32", 3: "riscv64"},
	elf.EM_PPC:       {0: "ppc"},
	elf.EM_PPC64:     {2: "ppc64", 3: "ppc64le"},
	elf.EM_S390:      {2: "s390x"},
	elf.EM_LOONGARCH: {3: "loong64"},
	elf.EM_MIPS:      {"mips", "mipsle", "mips64", "mips64le"},
	elf.EM_SPARCV9:   {2: "sparc64"},
}

var elfSystems = map[elf.OSABI]string{
	elf.ELFOSABI_FREEBSD: trait.FreeBSD, elf.ELFOSABI_NETBSD: trait.NetBSD,
	elf.ELFOSABI_OPENBSD: trait.OpenBSD, elf.ELFOSABI_SOLARIS: trait.Solaris,
}

// loaders are told by a part of their path; the first match counts.
var loaders = []struct{ part, os, libc string }{
	{part: "ld-musl", os: trait.Linux, libc: trait.Musl},
	{part: "ld-linux", os: trait.Linux, libc: trait.Glibc},
	{part: "/ld64.so", os: trait.Linux, libc: trait.Glibc},
	{part: "/system/bin/linker", os: trait.Android},
	{part: "ld-elf.so.2", os: trait.DragonFly},
	{part: "ld-elf", os: trait.FreeBSD},
	{part: "ld.elf_so", os: trait.NetBSD},
	{part: "/usr/libexec/ld.so", os: trait.OpenBSD},
	{part: "64/ld.so.1", os: trait.Solaris},
	{part: "sparcv9/ld.so.1", os: trait.Solaris},
}

type elfSegment struct {
	kind                  elf.ProgType
	offset, address, size uint64
}

type elfFile struct {
	*Reader
	order binary.ByteOrder
	word  uint64 // bytes in an address
	start []byte // the file's header

	segments   []elfSegment
	dynamic    []dynamicEntry
	loader, os string
}

func (f *elfFile) uint32(b []byte) uint64 { return uint64(f.order.Uint32(b)) }

func (f *elfFile) address(b []byte) uint64 {
	if f.word == 8 {
		return f.order.Uint64(b)
	}
	return f.uint32(b)
}

const smallestELFHeader = 52

func isELFHeader(h []byte) bool {
	isLongEnough := len(h) >= smallestELFHeader

	return isLongEnough && string(h[:4]) == elf.ELFMAG && h[elf.EI_CLASS]-1 <= 1 && h[elf.EI_DATA]-1 <= 1
}

func elfOrder(h []byte) binary.ByteOrder {
	if elf.Data(h[elf.EI_DATA]) == elf.ELFDATA2LSB {
		return binary.LittleEndian
	}

	return binary.BigEndian
}

// elfArch returns the architecture in a header, or "".
func elfArch(h []byte) string {
	layout := 0
	if elf.Data(h[elf.EI_DATA]) == elf.ELFDATA2LSB {
		layout = 1
	}
	if elf.Class(h[elf.EI_CLASS]) == elf.ELFCLASS64 {
		layout += 2
	}

	return elfMachines[elf.Machine(elfOrder(h).Uint16(h[18:]))][layout]
}

func (r *Reader) elf() (Header, error) {
	h := r.head
	if !isELFHeader(h) {
		return Header{}, nil
	}

	f := &elfFile{Reader: r, order: elfOrder(h), word: 4, os: elfSystems[elf.OSABI(h[elf.EI_OSABI])]}
	if elf.Class(h[elf.EI_CLASS]) == elf.ELFCLASS64 {
		f.word = 8
	}

	kind := elf.Type(f.order.Uint16(h[16:]))
	if kind != elf.ET_EXEC && kind != elf.ET_DYN {
		return Header{}, nil
	}

	isAppImage := string(h[elf.EI_ABIVERSION:][:2]) == "AI"

	var err error
	if f.start, err = r.at(0, 40+3*f.word); err != nil {
		return Header{}, err
	}

	// A file of symbols may keep the headers of its program, which then fit nothing.
	header, err := f.readProgram(kind)
	if f.lacksCode() {
		return Header{Kind: Symbols}, nil
	}
	if err != nil {
		return Header{}, err
	}

	// An AppImage only mounts the real program, whose needs cannot be seen.
	if isAppImage {
		header.Libc = ""
	}

	if arch := elfArch(h); arch != "" {
		header.Arch = []string{arch}
	}

	return header, nil
}

func (f *elfFile) readProgram(kind elf.Type) (Header, error) {
	if err := f.readSegments(); err != nil {
		return Header{}, err
	}

	isPIE := func(flags uint64) bool { return flags&uint64(elf.DF_1_PIE) != 0 }
	linked := len(f.values(elf.DT_NEEDED, elf.DT_SONAME)) > 0
	starts := f.loader != "" || slices.ContainsFunc(f.values(elf.DT_FLAGS_1), isPIE)

	header := Header{Kind: Executable, OS: f.os}
	if entry := f.address(f.start[24:]); kind == elf.ET_DYN && !starts && (linked || entry == 0) {
		header.Kind = Library
	}

	for _, l := range loaders {
		if strings.Contains(f.loader, l.part) {
			header.OS = cmp.Or(f.os, l.os)
			header.Libc = l.libc
			break
		}
	}

	if header.OS == "" {
		header.OS = trait.Linux
		header.AnyELF = true
		if header.Kind == Executable && f.loader == "" && !linked {
			header.Libc = trait.Static
		}
	}

	err := f.readImports(&header)

	return header, err
}

// entries reads the table of segments or of sections. Their offset, the size of
// an entry and their number stand at the given places of the file's header.
func (f *elfFile) entries(offsetAt, sizeAt, smallest uint64) ([][]byte, error) {
	size := uint64(f.order.Uint16(f.start[sizeAt:]))
	count := uint64(f.order.Uint16(f.start[sizeAt+2:]))
	if count == 0 {
		return nil, nil
	}
	if size < smallest {
		return nil, ErrMalformed
	}

	table, err := f.at(f.address(f.start[offsetAt:]), size*count)

	return slices.Collect(slices.Chunk(table, int(size))), err
}

func (f *elfFile) readSegments() error {
	entries, err := f.entries(24+f.word, 30+3*f.word, 8+6*f.word)
	if err != nil {
		return err
	}

	left := uint64(4 * maxTable)
	for _, entry := range entries {
		s := elfSegment{
			kind:    elf.ProgType(f.order.Uint32(entry)),
			offset:  f.address(entry[f.word:]),
			address: f.address(entry[2*f.word:]),
			size:    f.address(entry[4*f.word:]),
		}
		f.segments = append(f.segments, s)

		if s.size == 0 {
			continue
		}

		isTable := s.kind == elf.PT_INTERP || s.kind == elf.PT_NOTE || s.kind == elf.PT_DYNAMIC
		isCutShort := s.kind == elf.PT_LOAD && !f.holds(s.offset, s.size)
		isTooLarge := isTable && s.size > left
		if isCutShort || isTooLarge {
			return ErrMalformed
		}

		if isTable {
			left -= s.size
			if err := f.readSegment(s); err != nil {
				return err
			}
		}
	}

	return nil
}

func (f *elfFile) readSegment(s elfSegment) error {
	data, err := f.at(s.offset, s.size)
	switch s.kind {
	case elf.PT_INTERP:
		f.loader = string(data)
	case elf.PT_NOTE:
		f.readNotes(data)
	default:
		f.readDynamic(data)
	}

	return err
}

func (f *elfFile) readNotes(data []byte) {
	const header = 12

	for len(data) >= header {
		name := f.uint32(data)
		body := f.uint32(data[4:])
		data = data[header:]
		if name > uint64(len(data)) {
			return
		}

		f.os = cmp.Or(f.os, elfNotes[untilZero(data[:name])])
		data = data[min(uint64(len(data)), (name+3)&^3+(body+3)&^3):]
	}
}

// lacksCode reports whether the sections of code are all empty. A program runs
// without its table of sections, so one that cannot be read says nothing.
func (f *elfFile) lacksCode() bool {
	offsetAt := 24 + 2*f.word
	if f.skipTo(f.address(f.start[offsetAt:])) != nil {
		return false
	}
	entries, _ := f.entries(offsetAt, 34+3*f.word, 8+f.word)

	lacks := false
	for _, entry := range entries {
		if elf.SectionFlag(f.address(entry[8:]))&elf.SHF_EXECINSTR == 0 {
			continue
		}
		if elf.SectionType(f.order.Uint32(entry[4:])) != elf.SHT_NOBITS {
			return false
		}
		lacks = true
	}

	return lacks
}

var elfNotes = map[string]string{
	"FreeBSD":   trait.FreeBSD,
	"NetBSD":    trait.NetBSD,
	"OpenBSD":   trait.OpenBSD,
	"DragonFly": trait.DragonFly,
	"Android":   trait.Android,
}
