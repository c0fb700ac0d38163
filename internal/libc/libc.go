// Package libc names the C libraries that a build may need. The names are the values of
// build.File.Libc.
package libc

// The C libraries of Linux.
const (
	Glibc  = "glibc"
	Musl   = "musl"
	Static = "static" // the programs need none
)

// The C runtimes of Windows.
const (
	MSVC    = "msvc"
	MinGW   = "mingw"
	GnuLLVM = "gnullvm"
)

// Any is no value of a built file. It marks the copy of a file for any system that stands for it on one.
const Any = "any"
