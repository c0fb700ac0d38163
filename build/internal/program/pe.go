package program

import (
	"bytes"
	"cmp"
	"debug/pe"
	"encoding/binary"
	"slices"

	"github.com/relgen/relgen/internal/trait"
)

var peMachines = map[uint16]string{
	pe.IMAGE_FILE_MACHINE_AMD64: "amd64",
	pe.IMAGE_FILE_MACHINE_I386:  "386",
	pe.IMAGE_FILE_MACHINE_ARM64: "arm64",
	pe.IMAGE_FILE_MACHINE_ARMNT: "arm",
}

var le = binary.LittleEndian

type peFile struct {
	*Reader
	pe.FileHeader
	optional []byte
	sections []pe.SectionHeader32
	end      uint64 // of the headers and sections; an installer's payload follows
}

func (r *Reader) pe() (Header, error) {
	f, err := r.openPE()
	if f == nil || f.isFirmware() {
		return Header{}, err
	}
	if f.lacksCode() {
		return Header{Kind: Symbols}, nil
	}

	header := Header{Kind: Executable, OS: trait.Windows}
	if f.Characteristics&pe.IMAGE_FILE_DLL != 0 {
		header.Kind = Library
	}

	// .NET code for any processor is marked as 386.
	arch := peMachines[f.Machine]
	managed := arch == "386" && f.directory(pe.IMAGE_DIRECTORY_ENTRY_COM_DESCRIPTOR) != 0
	if managed && header.Kind == Library {
		return Header{}, nil // it runs on any system
	}
	if arch != "" && !managed {
		header.Arch = []string{arch}
	}

	if err := f.readImports(&header); err != nil || header.Kind == Library {
		return header, err
	}

	header.Maker, err = f.installerMaker()
	if header.Maker != "" {
		header.Kind = Installer
	}

	return header, err
}

// openPE reads the headers of a Windows program. It returns nil for a file that
// only starts like one.
func (r *Reader) openPE() (*peFile, error) {
	const dosHeader, signature, fileHeader, sectionEntry = 64, "PE\x00\x00", 24, 40

	// Text can start with "MZ" too, but holds no zero byte.
	if len(r.head) < dosHeader || bytes.IndexByte(r.head[:dosHeader], 0) < 0 {
		return nil, nil
	}

	offset := uint64(le.Uint32(r.head[dosHeader-4:]))
	start, err := r.at(offset, fileHeader)
	if err != nil || !bytes.HasPrefix(start, []byte(signature)) {
		return nil, err
	}

	f := &peFile{Reader: r}
	if _, err := binary.Decode(start[len(signature):], le, &f.FileHeader); err != nil {
		return nil, err
	}

	size := uint64(f.SizeOfOptionalHeader)
	rest, err := r.at(offset+fileHeader, size+uint64(f.NumberOfSections)*sectionEntry)
	if err != nil {
		return nil, err
	}

	f.optional = rest[:size]
	f.sections = make([]pe.SectionHeader32, f.NumberOfSections)
	if _, err := binary.Decode(rest[size:], le, f.sections); err != nil {
		return nil, err
	}

	f.end = offset + fileHeader + uint64(len(rest))
	for _, s := range f.sections {
		f.end = max(f.end, uint64(s.PointerToRawData)+uint64(s.SizeOfRawData))
	}

	return f, nil
}

func (f *peFile) isFirmware() bool {
	const subsystemAt = 68
	if len(f.optional) < subsystemAt+2 {
		return false
	}

	subsystem := le.Uint16(f.optional[subsystemAt:])

	return subsystem >= pe.IMAGE_SUBSYSTEM_EFI_APPLICATION && subsystem <= pe.IMAGE_SUBSYSTEM_EFI_ROM
}

func (f *peFile) lacksCode() bool {
	lacks := false
	for _, s := range f.sections {
		if s.Characteristics&pe.IMAGE_SCN_MEM_EXECUTE == 0 {
			continue
		}
		if s.SizeOfRawData > 0 {
			return false
		}
		lacks = true
	}

	return lacks
}

// directory returns the address of one of the image's tables, or zero.
func (f *peFile) directory(index int) uint32 {
	const magic64, start32, start64, entrySize = 0x20b, 96, 112, 8

	start := start32
	if len(f.optional) >= 2 && le.Uint16(f.optional) == magic64 {
		start = start64
	}

	entry := start + entrySize*index
	if len(f.optional) < entry+entrySize {
		return 0
	}

	return le.Uint32(f.optional[entry:])
}

// offset returns where in the file an address lies.
func (f *peFile) offset(address uint32) (uint64, bool) {
	for _, s := range f.sections {
		if address != 0 && address >= s.VirtualAddress && address-s.VirtualAddress < s.SizeOfRawData {
			return uint64(s.PointerToRawData) + uint64(address-s.VirtualAddress), true
		}
	}

	return 0, false
}

// importTables are those of the libraries that load at the start, and at first use.
var importTables = []struct {
	directory         int
	entrySize, nameAt uint64
}{
	{directory: pe.IMAGE_DIRECTORY_ENTRY_IMPORT, entrySize: 20, nameAt: 12},
	{directory: pe.IMAGE_DIRECTORY_ENTRY_DELAY_IMPORT, entrySize: 32, nameAt: 4},
}

func (f *peFile) readImports(h *Header) error {
	for _, table := range importTables {
		start, found := f.offset(f.directory(table.directory))
		for i := uint64(0); found; i++ {
			entry, err := f.at(start+i*table.entrySize, table.entrySize)
			if err != nil || i == maxNames {
				return cmp.Or(err, ErrMalformed)
			}

			offset, named := f.offset(le.Uint32(entry[table.nameAt:]))
			if !named {
				break
			}

			name, err := f.text(offset)
			if err != nil {
				return err
			}
			isNew := !slices.ContainsFunc(h.Imports, func(known Import) bool { return known.Name == name })
			if library := h.addImport(name); isNew {
				library.IsOptional = table.directory == pe.IMAGE_DIRECTORY_ENTRY_DELAY_IMPORT
			}
		}
	}

	return nil
}
