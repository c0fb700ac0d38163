package outside

import (
	"fmt"
	"strings"
	"testing"
)

func TestWhereALibraryComesFrom(t *testing.T) {
	for _, c := range []struct{ os, libraries, want string }{
		{"windows", "KERNEL32.dll bcryptprimitives.dll api-ms-win-crt-heap-l1-1-0.dll WINSPOOL.DRV d3d12.dll", "system"},
		{"windows", "msvcrt.dll ucrtbase.dll mscoree.dll WS2_32.dll dbghelp.dll OPENGL32.dll gdiplus.dll", "system"},
		{"windows", "VCRUNTIME140.dll vcruntime140_1.dll MSVCP140_ATOMIC_WAIT.dll", "[the Visual C++ 2015+ runtime]"},
		{"windows", "MSVCR120.dll", "[the Visual C++ 2013 runtime]"},
		{"windows", "Greet.dll libwinpthread-1.dll libstdc++-6.dll zlib1.dll VCRUNTIME140D.dll ucrtbased.dll", "missing"},
		{"darwin", "/usr/lib/libSystem.B.dylib /System/Library/Frameworks/Security.framework/Security", "system"},
		{"darwin", "/opt/homebrew/opt/xz/lib/liblzma.5.dylib /usr/local/Cellar/xz/5.4/lib/x.dylib", "[Homebrew's xz]"},
		{"darwin", "@rpath/libgreet.dylib /opt/local/lib/libz.dylib /usr/local/lib/libgreet.dylib", "missing"},
		{"linux", "libssl.so.3 libnss3.so /lib64/ld-linux-x86-64.so.2", "system"},
		{"linux", "/home/me/build/libgreet.so ../lib/libgreet.so", "missing"},
	} {
		for library := range strings.FieldsSeq(c.libraries) {
			got := "system"
			if IsMissing(c.os, library) {
				got = "missing"
			} else if packages := Packages([]string{library, library}); packages != nil {
				got = fmt.Sprint(packages)
			}
			if got != c.want {
				t.Errorf("%s is %s, want %s", library, got, c.want)
			}
		}
	}
}
