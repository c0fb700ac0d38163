// Package text writes users' text into other languages, so that it stays text.
//
// Each function is named for the language that it writes. spelling.go compares words as people type them,
// and decode.go reads the encodings in which they save files.
package text

import (
	"bytes"
	"encoding/json"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf16"
)

// JSON encodes a value with two spaces and a final line end, as jq prints it.
func JSON(value any) ([]byte, error) { return encode(value, "  ") }

// CompactJSON encodes a value on one line, without a line end.
func CompactJSON(value any) (string, error) {
	data, err := encode(value, "")
	return strings.TrimSuffix(string(data), "\n"), err
}

func encode(value any, indent string) ([]byte, error) {
	var out bytes.Buffer
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", indent)
	err := encoder.Encode(value)

	return out.Bytes(), err
}

// Quote writes a string for JSON.
func Quote(text string) string {
	quoted, _ := CompactJSON(text) // a string always encodes
	return quoted
}

var notInYAML = regexp.MustCompile(`[\x{7f}-\x{9f}\x{feff}\x{fffe}\x{ffff}]`)

// YAML writes a string for YAML, which allows fewer characters than JSON.
func YAML(text string) string {
	return notInYAML.ReplaceAllStringFunc(Quote(text), func(letter string) string {
		return fmt.Sprintf(`\u%04x`, []rune(letter)[0])
	})
}

var (
	// PowerShell takes the curly quotes for straight ones.
	powerShellQuotes = regexp.MustCompile(`['\x{2018}-\x{201b}]`)
	powerShellSafe   = regexp.MustCompile(`^[A-Za-z][\w.+-]*$`)
)

// PowerShell writes a string for PowerShell.
func PowerShell(text string) string {
	return "'" + powerShellQuotes.ReplaceAllString(text, "$0$0") + "'"
}

// PowerShellWord is [PowerShell] for an argument, which may need no quotes.
func PowerShellWord(text string) string {
	if powerShellSafe.MatchString(text) {
		return text
	}

	return PowerShell(text)
}

// WindowsPath writes a path with backslashes.
func WindowsPath(path string) string { return strings.ReplaceAll(path, "/", `\`) }

var interpolations = strings.NewReplacer("#{", `\#{`, "#$", `\#$`, "#@", `\#@`)

// Ruby writes a string for Ruby, which would run a bare "#{...}".
func Ruby(text string) string { return interpolations.Replace(Quote(text)) }

var shellSafe = regexp.MustCompile(`^[\w@%+=:,./-]+$`)

// Shell writes one word for a POSIX shell.
func Shell(text string) string {
	if shellSafe.MatchString(text) {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}

// FileArgument is [Shell] for a file's name, which must not be read as an option.
func FileArgument(name string) string {
	if strings.HasPrefix(name, "-") {
		name = "./" + name
	}
	return Shell(name)
}

// OneLine joins the lines of a text.
func OneLine(text string) string {
	isGap := func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) }
	return strings.Join(strings.FieldsFunc(text, isGap), " ")
}

// HashLine is a line of a hash file, with a backslash escaped as GNU does it.
func HashLine(sum, name string) string {
	if strings.Contains(name, `\`) {
		return `\` + sum + "  " + strings.ReplaceAll(name, `\`, `\\`) + "\n"
	}
	return sum + "  " + name + "\n"
}

// StartsWithDigit reports whether the first character is one of 0 to 9.
func StartsWithDigit(text string) bool { return text != "" && '0' <= text[0] && text[0] <= '9' }

// Lines puts each text on one line, and drops those that are empty or repeated.
func Lines(texts []string) (all []string) {
	for _, each := range texts {
		if line := OneLine(each); line != "" && !slices.Contains(all, line) {
			all = append(all, line)
		}
	}

	return all
}

// Words splits a single text at its spaces. A list of several stays as it is, so its words may hold spaces.
func Words(texts []string) []string {
	if len(texts) == 1 {
		return strings.Fields(texts[0])
	}

	return texts
}

// Printable trims a text of several lines, and drops the control characters that a terminal would act on.
func Printable(text string) string {
	return strings.TrimSpace(strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return -1
		}

		return r
	}, text))
}

var beyondASCII = regexp.MustCompile(`[^ -~]`)

// PowerShellASCII writes an expression for a string in ASCII alone, since Windows PowerShell reads a
// script in the system's code page.
func PowerShellASCII(text string) string {
	quoted := "'" + strings.ReplaceAll(text, "'", "''") + "'"
	if !beyondASCII.MatchString(text) {
		return quoted
	}

	return "(" + beyondASCII.ReplaceAllStringFunc(quoted, func(letter string) string {
		expression := "'"
		for _, unit := range utf16.Encode([]rune(letter)) {
			expression += fmt.Sprintf(" + [char]0x%04x", unit)
		}

		return expression + " + '"
	}) + ")"
}

// MarkdownBlock writes lines for Markdown, as a block that is shown just as it is.
func MarkdownBlock(text string) string { return "    " + strings.ReplaceAll(text, "\n", "\n    ") }

var plainAddress = regexp.MustCompile(`^[\w:/.%+-]+$`)

// RunFromWeb returns the PowerShell command that runs the script at an address.
func RunFromWeb(address string) string {
	if !plainAddress.MatchString(address) {
		address = PowerShell(address)
	}

	return "irm " + address + " | iex"
}
