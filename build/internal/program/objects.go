package program

import (
	"debug/macho"
	"encoding/binary"
	"strconv"
	"strings"

	"github.com/relgen/relgen/internal/trait"
)

// arMagic starts a static library.
const arMagic = "!<arch>\n"

// staticLibrary reads the platform of the first object in a static library. That is no program, so its Kind stays
// None, and a damaged one is no error.
func (r *Reader) staticLibrary() Header {
	// The first members may be tables of symbols and of names.
	const memberHeader, mostTables = 60, 4

	offset := uint64(len(arMagic))
	for range mostTables + 1 {
		h, err := r.at(offset, memberHeader)
		if err != nil {
			break
		}

		name := strings.TrimSpace(string(h[:16]))
		size, err := strconv.ParseUint(strings.TrimSpace(string(h[48:58])), 10, 40)
		if err != nil {
			break
		}

		// On macOS, a name such as #1/20 says that the member starts with 20 bytes of its real name.
		var nameSize uint64
		if digits, isLong := strings.CutPrefix(name, "#1/"); isLong {
			nameSize, _ = strconv.ParseUint(digits, 10, 16) // a wrong one leads to no object
		}

		start, _ := r.upTo(offset+memberHeader+nameSize, smallestELFHeader) // an error leaves it empty
		isTable := name == "/" || name == "//" || name == "/SYM64/"
		if os, arch := objectPlatform(start); arch != "" && !isTable {
			return Header{OS: os, AnyELF: os == trait.Linux, Arch: []string{arch}}
		}

		offset += memberHeader + size + size%2
	}

	return Header{}
}

// objectPlatform returns the system and the architecture of an object. The second is "" for any other file.
func objectPlatform(start []byte) (os, arch string) {
	if len(start) < smallestELFHeader {
		return "", ""
	}
	if isELFHeader(start) {
		return trait.Linux, elfArch(start)
	}
	if binary.LittleEndian.Uint32(start)&^1 == macho.Magic32 {
		return trait.MacOS, machoCPUs[macho.Cpu(binary.LittleEndian.Uint32(start[4:]))]
	}

	return trait.Windows, peMachines[binary.LittleEndian.Uint16(start)]
}
