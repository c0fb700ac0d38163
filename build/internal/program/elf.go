package program

import (
	"bytes"
	"cmp"
	"debug/elf"
	"encoding/binary"
	"errors"
	"slices"
	"strings"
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
	elf.ELFOSABI_FREEBSD: "freebsd", elf.ELFOSABI_NETBSD: "netbsd",
	elf.ELFOSABI_OPENBSD: "openbsd", elf.ELFOSABI_SOLARIS: "solaris",
}

var elfNotes = map[string]string{
	"FreeBSD": "freebsd", "NetBSD": "netbsd", "OpenBSD": "openbsd", "DragonFly": "dragonfly", "Android": "android",
}

// loaders are told by a part of their path; the first match counts.
var loaders = []struct{ part, os, libc string }{
	{"ld-musl", "linux", "musl"},
	{"ld-linux", "linux", "glibc"},
	{"/ld64.so", "linux", "glibc"},
	{"/system/bin/linker", "android", ""},
	{"ld-elf.so.2", "dragonfly", ""},
	{"ld-elf", "freebsd", ""},
	{"ld.elf_so", "netbsd", ""},
	{"/usr/libexec/ld.so", "openbsd", ""},
	{"64/ld.so.1", "solaris", ""},
	{"sparcv9/ld.so.1", "solaris", ""},
}

type elfSegment struct {
	kind         elf.ProgType
	offset, size uint64
}

type elfFile struct {
	order binary.ByteOrder
	word  uint64 // bytes in an address

	loader, os   string
	pie, imports bool
}

func (f *elfFile) address(b []byte) uint64 {
	if f.word == 8 {
		return f.order.Uint64(b)
	}
	return uint64(f.order.Uint32(b))
}

func (r *Reader) elf() (Header, error) {
	const headerSize = 52
	h := r.head
	if len(h) < headerSize || h[elf.EI_CLASS]-1 > 1 || h[elf.EI_DATA]-1 > 1 {
		return Header{}, nil
	}
	f := &elfFile{order: binary.BigEndian, word: 4, os: elfSystems[elf.OSABI(h[elf.EI_OSABI])]}
	layout := 0
	if elf.Data(h[elf.EI_DATA]) == elf.ELFDATA2LSB {
		f.order = binary.LittleEndian
		layout = 1
	}
	if elf.Class(h[elf.EI_CLASS]) == elf.ELFCLASS64 {
		f.word = 8
		layout = layout + 2
	}
	kind := elf.Type(f.order.Uint16(h[16:]))
	arch := elfMachines[elf.Machine(f.order.Uint16(h[18:]))][layout]
	if kind != elf.ET_EXEC && kind != elf.ET_DYN {
		return Header{}, nil
	}
	if err := f.readSegments(r); err != nil {
		return Header{}, err
	}

	header := Header{Kind: Executable, OS: f.os}
	if arch != "" {
		header.Arch = []string{arch}
	}
	if entry := f.address(h[24:]); kind == elf.ET_DYN && f.loader == "" && !f.pie && (f.imports || entry == 0) {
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
		header.OS = "linux"
		header.AnyELF = true
		if header.Kind == Executable && f.loader == "" && !f.imports {
			header.Libc = "static"
		}
	}
	return header, nil
}

func (f *elfFile) readSegments(r *Reader) error {
	h, err := r.at(0, 40+3*f.word)
	if err != nil {
		return err
	}

	offset := f.address(h[24+f.word:])
	each := uint64(f.order.Uint16(h[30+3*f.word:]))
	count := uint64(f.order.Uint16(h[32+3*f.word:]))
	if count == 0 {
		return nil
	}
	if each < 8+6*f.word {
		return ErrMalformed
	}

	table, err := r.at(offset, each*count)
	if err != nil {
		return err
	}

	var segments []elfSegment
	for entry := range slices.Chunk(table, int(each)) {
		s := elfSegment{elf.ProgType(f.order.Uint32(entry)), f.address(entry[f.word:]), f.address(entry[4*f.word:])}
		if s.kind == elf.PT_LOAD && s.size > 0 && !r.holds(s.offset, s.size) {
			return ErrMalformed
		}
		if s.size > 0 && (s.kind == elf.PT_INTERP || s.kind == elf.PT_NOTE || s.kind == elf.PT_DYNAMIC) {
			segments = append(segments, s)
		}
	}

	slices.SortFunc(segments, func(a, b elfSegment) int { return cmp.Compare(a.offset, b.offset) })
	for _, s := range segments {
		data, err := r.at(s.offset, s.size)
		switch {
		case errors.Is(err, errPassed):
			// A patched program can hold its table after its parts.
			if s.kind == elf.PT_INTERP {
				f.loader = "unknown"
			}
		case err != nil:
			return err
		case s.kind == elf.PT_INTERP:
			f.loader = string(data)
		case s.kind == elf.PT_NOTE:
			f.readNotes(data)
		default:
			f.readDynamic(data)
		}
	}

	return nil
}

func (f *elfFile) readNotes(data []byte) {
	const header = 12
	for len(data) >= header {
		name := uint64(f.order.Uint32(data))
		body := uint64(f.order.Uint32(data[4:]))
		data = data[header:]
		if name > uint64(len(data)) {
			return
		}

		f.os = cmp.Or(f.os, elfNotes[string(bytes.TrimRight(data[:name], "\x00"))])
		data = data[min(uint64(len(data)), (name+3)&^3+(body+3)&^3):]
	}
}

func (f *elfFile) readDynamic(data []byte) {
	for ; uint64(len(data)) >= 2*f.word; data = data[2*f.word:] {
		switch elf.DynTag(f.address(data)) {
		case elf.DT_NULL:
			return
		case elf.DT_NEEDED, elf.DT_SONAME:
			f.imports = true
		case elf.DT_FLAGS_1:
			f.pie = f.address(data[f.word:])&uint64(elf.DF_1_PIE) != 0
		}
	}
}
