// Package class names the kinds of built files. The names are the values of build.File.Class,
// which the manual explains under "Built files".
package class

// The classes.
const (
	Archive   = "archive"   // a tar, a zip or the like, of a build or of sources
	Installer = "installer" // a package or a setup program
	Volume    = "volume"    // a disk image
	Binary    = "binary"    // a bare program, which may be compressed
	Other     = "other"     // anything else, which is only hashed
)
