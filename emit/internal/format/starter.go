package format

import "github.com/relgen/relgen/internal/starter"

// Introducer is the part of the contract that "relgen init" uses. Every format in the table implements it.
type Introducer interface {
	// Starter returns the format's lines in a first description, what suggests it, and its signer. It is
	// called on an empty section.
	Starter() starter.Format
}
