package trait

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

// AnyLibc is no value of a built file. It marks the copy of a file for any system that stands for it on one.
const AnyLibc = "any"
