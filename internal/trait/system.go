package trait

// The operating systems, named as in Go.
const (
	Linux     = "linux"
	MacOS     = "darwin"
	Windows   = "windows"
	FreeBSD   = "freebsd"
	NetBSD    = "netbsd"
	OpenBSD   = "openbsd"
	DragonFly = "dragonfly"
	Android   = "android"
	IOS       = "ios"
	Solaris   = "solaris"
	Illumos   = "illumos"
	AIX       = "aix"
	Plan9     = "plan9"
	WASI      = "wasip1"
)

// Source stands in place of a system for an archive of source code.
const Source = "source"

// AnySystem stands in place of a system for software that runs wherever its interpreter does.
const AnySystem = "any"
