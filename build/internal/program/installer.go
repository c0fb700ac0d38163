package program

import (
	"bytes"
	"cmp"
	"debug/pe"
)

// mark is a text by which the maker of an installer is known.
type mark struct{ maker, text string }

// Marks count only where their makers put them. A program that deals with
// installers has the same texts among its data.
var (
	sectionNames = []mark{{maker: "burn", text: ".wixburn"}}
	inResources  = []mark{{maker: "inno", text: "rDlPtS"}, {maker: "inno", text: `"JR.Inno.Setup"`}}
	payloadStart = []mark{
		{maker: "inno", text: "zlb\x1a"},
		{maker: "exe", text: "7z\xbc\xaf\x27\x1c"},
		{maker: "exe", text: "Rar!\x1a\x07"},
		{maker: "exe", text: "InstallShield"},
		{maker: "exe", text: "ISSetupStream"},
	}
	inPayload = []mark{
		{maker: "nsis", text: "\xef\xbe\xad\xdeNullsoftInst"},
		{maker: "inno", text: "Inno Setup Setup Data ("},
		{maker: "exe", text: ";!@Install@!UTF-8!"},
	}
)

func findMark(marks []mark, data []byte, has func(data, text []byte) bool) string {
	for _, m := range marks {
		if has(data, []byte(m.text)) {
			return m.maker
		}
	}

	return ""
}

// installerMaker names the tool that made an installer, or returns "" for an
// ordinary program.
func (f *peFile) installerMaker() (string, error) {
	for _, s := range f.sections {
		if maker := findMark(sectionNames, s.Name[:], bytes.Equal); maker != "" {
			return maker, nil
		}
	}

	maker, err := f.makerInResources()
	if maker != "" || err != nil || f.end >= f.size {
		return maker, err
	}

	if err := f.skipTo(f.end); err != nil {
		return "", err
	}
	payload, err := f.upTo(f.end, stride)

	return cmp.Or(findMark(payloadStart, payload, bytes.HasPrefix), findMark(inPayload, payload, bytes.Contains)), err
}

func (f *peFile) makerInResources() (string, error) {
	address := f.directory(pe.IMAGE_DIRECTORY_ENTRY_RESOURCE)
	for _, s := range f.sections {
		end := uint64(s.PointerToRawData) + uint64(s.SizeOfRawData)
		if address == 0 || s.VirtualAddress != address || end > f.size {
			continue
		}

		// Icons come first, and may be large.
		size := min(uint64(s.SizeOfRawData), stride)
		data, err := f.upTo(end-size, size)

		return findMark(inResources, data, bytes.Contains), err
	}

	return "", nil
}
