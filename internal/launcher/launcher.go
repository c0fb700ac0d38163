// Package launcher tells from a program's file name how it is started.
//
// Start at [IsBatch] and [IsJar].
package launcher

import (
	"path"
	"slices"
	"strings"
)

// BatchExtensions are those of the scripts that Windows runs as commands, with the handiest first.
var BatchExtensions = []string{".cmd", ".bat", ".ps1"}

// Extension returns a file's extension in lower case.
func Extension(file string) string { return strings.ToLower(path.Ext(file)) }

// IsBatch reports whether a file is a script for Windows.
func IsBatch(file string) bool { return slices.Contains(BatchExtensions, Extension(file)) }

// IsForWindows reports whether a file is a script or a program for Windows.
func IsForWindows(file string) bool { return IsBatch(file) || Extension(file) == ".exe" }

// IsJar reports whether a file is started with "java -jar".
func IsJar(file string) bool { return Extension(file) == ".jar" }

// Command returns a file's path without the extension that users do not type.
func Command(file string) string {
	if IsForWindows(file) || IsJar(file) {
		return strings.TrimSuffix(file, path.Ext(file))
	}

	return file
}
