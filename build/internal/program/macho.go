package program

import (
	"cmp"
	"debug/macho"
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/relgen/relgen/internal/trait"
	"github.com/relgen/relgen/internal/versions"
)

const (
	magicFat64 = 0xcafebabf
	maxSlices  = 20

	typeSymbols = 0xa

	loadLazy             = 0x20
	loadWeak             = 0x80000018
	loadVersionMinMacOS  = 0x24
	loadVersionMinIPhone = 0x25
	loadBuildVersion     = 0x32
	platformMacOS        = 1
	platformCatalyst     = 6
)

var machoCPUs = map[macho.Cpu]string{
	macho.CpuAmd64: "amd64", macho.CpuArm64: "arm64", macho.Cpu386: "386",
	macho.CpuArm: "arm", macho.CpuPpc: "ppc", macho.CpuPpc64: "ppc64",
}

var machoKinds = map[macho.Type]Kind{
	macho.TypeExec:   Executable,
	macho.TypeDylib:  Library,
	macho.TypeBundle: Library,
	typeSymbols:      Symbols,
}

// loadsLibrary has the commands that name a library: plain, lazy, weak, exported
// again, and upward.
var loadsLibrary = []uint32{0xc, loadLazy, loadWeak, 0x8000001f, 0x80000023}

func (r *Reader) macho() (Header, error) {
	switch binary.BigEndian.Uint32(r.head) {
	case macho.MagicFat:
		// A Java class shares this magic, and has its version where the count is.
		if major := binary.BigEndian.Uint16(r.head[6:]); major >= 45 && major < 200 {
			return Header{}, nil
		}
		return r.fat(20)
	case magicFat64:
		return r.fat(32)
	}
	return r.thin(0, r.head[:4])
}

// fat joins the slices. The oldest macOS that one of them runs on is the minimum.
func (r *Reader) fat(each uint64) (Header, error) {
	count := uint64(binary.BigEndian.Uint32(r.head[4:]))
	if count > maxSlices {
		return Header{}, ErrMalformed
	}

	table, err := r.at(8, count*each)
	if err != nil {
		return Header{}, err
	}

	var offsets []uint64
	for entry := range slices.Chunk(table, int(each)) {
		offset := uint64(binary.BigEndian.Uint32(entry[8:]))
		size := uint64(binary.BigEndian.Uint32(entry[12:]))
		if each == 32 {
			offset = binary.BigEndian.Uint64(entry[8:])
			size = binary.BigEndian.Uint64(entry[16:])
		}

		if !r.holds(offset, size) {
			return Header{}, ErrMalformed
		}

		offsets = append(offsets, offset)
	}

	slices.Sort(offsets)
	var all Header
	for _, offset := range offsets {
		if err := r.skipTo(offset); err != nil {
			return Header{}, err
		}

		magic, err := r.at(offset, 4)
		if err != nil {
			return Header{}, err
		}

		slice, err := r.thin(offset, magic)
		if err != nil {
			return Header{}, err
		}

		all.join(slice)
	}

	slices.Sort(all.Arch)
	all.Arch = slices.Compact(all.Arch)

	return all, nil
}

func (h *Header) join(slice Header) {
	h.Kind = max(h.Kind, slice.Kind)
	h.OS = cmp.Or(h.OS, slice.OS)
	h.Arch = append(h.Arch, slice.Arch...)
	if h.MacOSMin == "" || (slice.MacOSMin != "" && versions.CompareNumbers(slice.MacOSMin, h.MacOSMin) < 0) {
		h.MacOSMin = slice.MacOSMin
	}

	for _, library := range slice.Imports {
		h.addImport(library.Name).IsOptional = library.IsOptional
	}
	for _, folder := range slice.Search {
		if !slices.Contains(h.Search, folder) {
			h.Search = append(h.Search, folder)
		}
	}
}

func (r *Reader) thin(offset uint64, magic []byte) (Header, error) {
	var order binary.ByteOrder = binary.LittleEndian
	if binary.BigEndian.Uint32(magic)&^1 == macho.Magic32 {
		order = binary.BigEndian
	}
	if order.Uint32(magic)&^1 != macho.Magic32 {
		return Header{}, nil
	}

	size := uint64(28)
	if order.Uint32(magic) == macho.Magic64 {
		size = 32
	}

	h, err := r.at(offset+4, size-4)
	if err != nil {
		return Header{}, err
	}

	header := Header{Kind: machoKinds[macho.Type(order.Uint32(h[8:]))], OS: trait.MacOS}
	if header.Kind == None {
		return Header{}, nil
	}
	if arch := machoCPUs[macho.Cpu(order.Uint32(h))]; arch != "" {
		header.Arch = []string{arch}
	}

	count := order.Uint32(h[12:])
	commands, err := r.at(offset+size, uint64(order.Uint32(h[16:])))
	if err != nil {
		return Header{}, err
	}

	for range count {
		if len(commands) < 8 {
			return Header{}, ErrMalformed
		}

		length := uint64(order.Uint32(commands[4:]))
		if length < 8 || length > uint64(len(commands)) {
			return Header{}, ErrMalformed
		}

		header.readCommand(order, commands[:length])
		commands = commands[length:]
		if len(header.Imports)+len(header.Search) > maxNames {
			return Header{}, ErrMalformed
		}
	}

	return header, nil
}

func (h *Header) readCommand(order binary.ByteOrder, command []byte) {
	if len(command) < 16 {
		return
	}

	release := func(v uint32) string { return fmt.Sprintf("%d.%d", v>>16, v>>8&0xff) }
	kind := order.Uint32(command)
	first := order.Uint32(command[8:])
	switch {
	case slices.Contains(loadsLibrary, kind) && uint64(first) < uint64(len(command)):
		h.addImport(untilZero(command[first:])).IsOptional = kind == loadWeak || kind == loadLazy
	case kind == uint32(macho.LoadCmdRpath) && uint64(first) < uint64(len(command)):
		h.Search = append(h.Search, untilZero(command[first:]))
	case kind == loadVersionMinMacOS:
		h.MacOSMin = release(first)
	case kind == loadBuildVersion && first == platformMacOS:
		h.MacOSMin = release(order.Uint32(command[12:]))
	case kind == loadVersionMinIPhone, kind == loadBuildVersion && first != platformCatalyst:
		h.OS = trait.IOS
	}
}
