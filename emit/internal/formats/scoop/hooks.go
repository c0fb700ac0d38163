package scoop

import (
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/internal/text"
)

// writeJarLauncher returns the PowerShell that writes a batch file, which starts the jar of its own name.
// Scoop's shim for a jar would change to the app's folder, where the user's relative paths lead nowhere.
func writeJarLauncher(file string) string {
	return "Set-Content -Encoding Ascii -LiteralPath (Join-Path $dir " + text.PowerShellASCII(file) + ")" +
		` -Value '@java -jar "%~dpn0.jar" %*'`
}

// makeKeptFiles returns the PowerShell that makes each file of "persist" that neither the archive nor an
// earlier version has. Scoop would make a folder of that name.
func makeKeptFiles(persist []string) []string {
	var files []string
	for _, kept := range persist {
		if namesFile(kept) {
			files = append(files, text.PowerShellASCII(keptPath(kept)))
		}
	}
	if len(files) == 0 {
		return nil
	}

	return []string{
		"foreach ($kept in " + strings.Join(files, ", ") + ") {",
		"    $file = Join-Path $dir $kept",
		"    [void][IO.Directory]::CreateDirectory((Split-Path $file))",
		"    if (Test-Path -LiteralPath (Join-Path $persist_dir $kept)) { continue }",
		"    if (-not (Test-Path -LiteralPath $file)) { [IO.File]::WriteAllText($file, '') }",
		"}",
	}
}

// fileExtensions are those of settings and data files. Any other may be part of a folder's name, as in Hello.Data.
var fileExtensions = strings.Fields(`.cfg .cnf .conf .config .env .hcl .ini .json .json5 .jsonc .jsonl .kdl .properties
	.ron .toml .xml .yaml .yml .bat .cmd .lua .ps1 .psd1 .reg .7z .bin .crt .csv .dat .db .db3 .key .lic .log .pem
	.sqlite .sqlite3 .tsv .txt .zip`)

var hiddenFile = regexp.MustCompile(`^\.(env|.+rc)$`)

// namesFile tells a file in "persist" from a folder, by its name alone.
func namesFile(kept string) bool {
	_, name := path.Split(strings.ReplaceAll(kept, `\`, "/")) // empty after a final slash

	extension := path.Ext(name)
	if extension == name { // such as the folder .config
		return hiddenFile.MatchString(name)
	}

	return slices.Contains(fileExtensions, strings.ToLower(extension))
}

// keptPath spells an entry of "persist" for Scoop.
func keptPath(kept string) string {
	return text.WindowsPath(path.Clean(strings.ReplaceAll(kept, `\`, "/")))
}
