// Package trait names what a built file is: its class, its system and its C library. The names are the
// values of build.File's Class, OS and Libc, which the manual explains under "Built files".
//
// Each has a file of its name. launcher.go tells from a program's name how it is started.
package trait

// The classes.
const (
	Archive   = "archive"   // a tar, a zip or the like, of a build or of sources
	Installer = "installer" // a package or a setup program
	Volume    = "volume"    // a disk image
	Binary    = "binary"    // a bare program, which may be compressed
	Other     = "other"     // anything else, which is only hashed
)
