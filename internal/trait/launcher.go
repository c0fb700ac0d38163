package trait

import (
	"path"
	"slices"
	"strings"
)

// BatchExtensions are those of the scripts that Windows runs as commands, with the handiest first.
var BatchExtensions = []string{".cmd", ".bat", ".ps1"}

// ExtensionOf returns a file's extension in lower case.
func ExtensionOf(file string) string { return strings.ToLower(path.Ext(file)) }

// IsBatch reports whether a file is a script for Windows.
func IsBatch(file string) bool { return slices.Contains(BatchExtensions, ExtensionOf(file)) }

// IsForWindows reports whether a file is a script or a program for Windows.
func IsForWindows(file string) bool { return IsBatch(file) || ExtensionOf(file) == ".exe" }

// IsJar reports whether a file is started with "java -jar".
func IsJar(file string) bool { return ExtensionOf(file) == ".jar" }

// CommandOf returns a file's path without the extension that users do not type.
func CommandOf(file string) string {
	if IsForWindows(file) || IsJar(file) {
		return strings.TrimSuffix(file, path.Ext(file))
	}

	return file
}
