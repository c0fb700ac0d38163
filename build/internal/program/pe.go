package program

import (
	"bytes"
	"debug/pe"
	"encoding/binary"
)

var peMachines = map[uint16]string{
	pe.IMAGE_FILE_MACHINE_AMD64: "amd64", pe.IMAGE_FILE_MACHINE_I386: "386",
	pe.IMAGE_FILE_MACHINE_ARM64: "arm64", pe.IMAGE_FILE_MACHINE_ARMNT: "arm",
}

func (r *Reader) pe() (Header, error) {
	const (
		dosHeader    = 64
		fileHeader   = 24
		subsystemAt  = 68
		runtimeAt    = 96 + 8*pe.IMAGE_DIRECTORY_ENTRY_COM_DESCRIPTOR // in a 32-bit image
		sectionEntry = 40
	)

	le := binary.LittleEndian
	// Text can start with "MZ" too, but holds no zero byte.
	if len(r.head) < dosHeader || bytes.IndexByte(r.head[:dosHeader], 0) < 0 {
		return Header{}, nil
	}

	offset := uint64(le.Uint32(r.head[dosHeader-4:]))
	h, err := r.at(offset, fileHeader)
	if err != nil || string(h[:4]) != "PE\x00\x00" {
		return Header{}, err
	}

	header := Header{Kind: Executable, OS: "windows"}
	if le.Uint16(h[22:])&pe.IMAGE_FILE_DLL != 0 {
		header.Kind = Library
	}

	arch := peMachines[le.Uint16(h[4:])]
	sections := uint64(le.Uint16(h[6:]))
	optional, err := r.at(offset+fileHeader, uint64(le.Uint16(h[20:])))
	if err != nil {
		return Header{}, err
	}
	if !r.holds(offset+fileHeader+uint64(len(optional)), sections*sectionEntry) {
		return Header{}, ErrMalformed
	}

	if len(optional) >= subsystemAt+2 {
		if s := le.Uint16(optional[subsystemAt:]); s >= pe.IMAGE_SUBSYSTEM_EFI_APPLICATION && s <= pe.IMAGE_SUBSYSTEM_EFI_ROM {
			return Header{}, nil
		}
	}

	// .NET code for any processor is marked as 386.
	managed := arch == "386" && len(optional) >= runtimeAt+4 && le.Uint32(optional[runtimeAt:]) != 0
	if managed && header.Kind == Library {
		return Header{}, nil // it runs on any system
	}
	if arch != "" && !managed {
		header.Arch = []string{arch}
	}

	return header, nil
}
