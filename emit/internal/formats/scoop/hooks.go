package scoop

import "github.com/relgen/relgen/internal/text"

// writeJarLauncher returns the PowerShell that writes a batch file, which starts the jar of its own name.
// Scoop's shim for a jar would change to the app's folder, where the user's relative paths lead nowhere.
func writeJarLauncher(file string) string {
	return "Set-Content -Encoding Ascii -LiteralPath (Join-Path $dir " + text.PowerShellASCII(file) + ")" +
		` -Value '@java -jar "%~dpn0.jar" %*'`
}
