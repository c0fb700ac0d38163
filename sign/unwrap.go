package sign

import (
	"bytes"
	"encoding/base64"
	"iter"
	"regexp"
	"strings"
	"unicode"

	utf "golang.org/x/text/encoding/unicode"

	"github.com/relgen/relgen/internal/finding"
)

const base64Letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"

// escapes are what JSON, shells, URLs and PowerShell make of a line end.
var escapes = regexp.MustCompile("(?i)\\\\+(?:[nrt]|x0[ad]|u000[ad])|%0[ad]|%20|`[nr]|&#(?:1[03]|x[ad]);")

var escapedLetters = strings.NewReplacer(
	`\/`, "/", `\u002B`, "+", `\u002b`, "+", `\u003d`, "=", `\u003D`, "=",
	"%2B", "+", "%2F", "/", "%3D", "=", "%3A", ":",
)

// withoutSpacing returns a key's text without any spacing, real or written out. Key
// formats are then found by their own marks, wherever the lines once broke.
func withoutSpacing(data []byte) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) || strings.ContainsRune(`"'\`, r) {
			return -1
		}
		return r
	}, escapes.ReplaceAllString(escapedLetters.Replace(toUTF8(data)), ""))
}

// toUTF8 decodes UTF-16, with or without a byte order mark, and drops the mark of UTF-8.
func toUTF8(data []byte) string {
	const shortest = 4

	if len(data) < shortest {
		return string(data)
	}

	isMarked := bytes.HasPrefix(data, []byte("\xff\xfe")) || bytes.HasPrefix(data, []byte("\xfe\xff"))
	isLittle := data[1] == 0 && data[3] == 0
	isBig := data[0] == 0 && data[2] == 0
	if isMarked || isLittle || isBig {
		if decoded, err := utf.UTF16(utf.Endianness(isLittle), utf.UseBOM).NewDecoder().Bytes(data); err == nil {
			data = decoded
		}
	}

	return strings.TrimPrefix(string(data), "\ufeff")
}

func decodeBase64(text string) ([]byte, error) {
	standard := strings.NewReplacer("-", "+", "_", "/").Replace(text)
	return base64.RawStdEncoding.DecodeString(strings.TrimRight(standard, "="))
}

// layers yields data and its squeezed text, and then the same for what it is
// the base64 of.
func layers(data []byte) iter.Seq2[[]byte, string] {
	return func(yield func([]byte, string) bool) {
		const deepest = 4
		for range deepest {
			text := withoutSpacing(data)
			if !yield(data, text) {
				return
			}

			inner, err := decodeBase64(text)
			if err != nil || len(inner) == 0 {
				return
			}

			data = inner
		}
	}
}

// notAKey says what data is instead of a key of the wanted kind.
func notAKey(data []byte, wanted, hint string) error {
	what := "it is not " + wanted + ", or it is cut short or damaged"
	for raw, text := range layers(data) {
		isSSH := strings.Contains(text, "BEGINOPENSSH") || strings.HasPrefix(text, "ssh-")

		switch {
		case strings.HasPrefix(text, "PuTTY-User-Key-File"):
			what = `it is a PuTTY key, which "puttygen -O private-openssh" converts`
		case len(raw) > 12 && string(raw[8:12]) == "KBXf":
			what = "it is a GnuPG keybox file, which holds no secret keys"
		case bytes.Contains(raw, []byte("private-key")) && strings.Contains(text, "("):
			what = "it is a private file of gpg-agent, not an exported key"
		case isSSH && !strings.Contains(wanted, "SSH"):
			what = "it is an SSH key, not " + wanted
		case strings.Contains(text, "BEGINPGP") && !strings.Contains(wanted, "OpenPGP"):
			what = "it is OpenPGP data, not " + wanted
		case strings.HasPrefix(text, "untrustedcomment:") && !strings.Contains(wanted, "minisign"):
			what = "it is a minisign file, not " + wanted
		}
	}

	return finding.BadKey.New("%s", what).WithHint("%s", hint)
}
