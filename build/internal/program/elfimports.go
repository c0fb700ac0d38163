package program

import (
	"debug/elf"
	"slices"
	"strings"
)

// dynamicEntry is a tag of the dynamic segment, with its value.
type dynamicEntry struct {
	tag   elf.DynTag
	value uint64
}

func (f *elfFile) readDynamic(data []byte) {
	for ; uint64(len(data)) >= 2*f.word; data = data[2*f.word:] {
		entry := dynamicEntry{tag: elf.DynTag(f.address(data)), value: f.address(data[f.word:])}
		if entry.tag == elf.DT_NULL {
			return
		}
		f.dynamic = append(f.dynamic, entry)
	}
}

func (f *elfFile) values(tags ...elf.DynTag) []uint64 {
	var all []uint64
	for _, entry := range f.dynamic {
		if slices.Contains(tags, entry.tag) {
			all = append(all, entry.value)
		}
	}

	return all
}

// table returns the offset in the file of the table that a tag points to.
func (f *elfFile) table(tag elf.DynTag) (uint64, bool) {
	for _, address := range f.values(tag) {
		for _, s := range f.segments {
			if s.kind == elf.PT_LOAD && address >= s.address && address-s.address < s.size {
				return s.offset + address - s.address, true
			}
		}
	}

	return 0, false
}

func (f *elfFile) readImports(h *Header) error {
	names, ok := f.table(elf.DT_STRTAB)
	if !ok {
		return nil
	}

	needed := f.values(elf.DT_NEEDED)
	search := f.values(elf.DT_RUNPATH, elf.DT_RPATH)
	if len(needed)+len(search) > maxNames {
		return ErrMalformed
	}

	for _, offset := range needed {
		name, err := f.text(names + offset)
		if err != nil {
			return err
		}
		h.addImport(name)
	}

	for _, offset := range search {
		// A build system may list more folders than a name can hold.
		list, err := f.upTo(names+offset, maxName)
		if err != nil {
			return err
		}
		h.Search = append(h.Search, strings.Split(untilZero(list), ":")...)
	}

	return f.readVersions(h, names)
}

// readVersions follows the list of libraries, and in each the list of versions.
func (f *elfFile) readVersions(h *Header, names uint64) error {
	const entrySize = 16

	offset, more := f.table(elf.DT_VERNEED)
	for left := maxNames; more; {
		entry, err := f.at(offset, entrySize)
		if err != nil {
			return err
		}

		count := int(f.order.Uint16(entry[2:]))
		left -= 1 + count
		if left < 0 {
			return ErrMalformed
		}

		name, err := f.text(names + f.uint32(entry[4:]))
		if err != nil {
			return err
		}
		if err := f.readVersionsOf(h.addImport(name), names, offset+f.uint32(entry[8:]), count); err != nil {
			return err
		}

		next := f.uint32(entry[12:])
		offset += next
		more = next != 0
	}

	return nil
}

func (f *elfFile) readVersionsOf(library *Import, names, offset uint64, count int) error {
	const entrySize = 16

	for range count {
		entry, err := f.at(offset, entrySize)
		if err != nil {
			return err
		}

		version, err := f.text(names + f.uint32(entry[8:]))
		if err != nil {
			return err
		}

		// A program starts without a weak version.
		if elf.DynamicVersionFlag(f.order.Uint16(entry[4:]))&elf.VER_FLG_WEAK == 0 {
			library.Versions = append(library.Versions, version)
		}
		offset += f.uint32(entry[12:])
	}

	return nil
}
