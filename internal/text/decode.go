package text

import (
	"bytes"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
)

// Decode returns a file's text in UTF-8, without a byte order mark. It takes UTF-8 and UTF-16, with or without that
// mark. For any other encoding, badLine is the number of the first line that shows it. Otherwise it is 0.
func Decode(data []byte) (decoded []byte, badLine int) {
	decoded = bytes.TrimLeft(fromUTF16(data), "\ufeff")

	for offset := 0; offset < len(decoded); {
		r, size := utf8.DecodeRune(decoded[offset:])
		if isInvalid := r == utf8.RuneError && size == 1; isInvalid || r == 0 {
			return decoded, LineAt(decoded, offset)
		}

		offset += size
	}

	return decoded, 0
}

// fromUTF16 decodes UTF-16, and returns all other data as it is.
func fromUTF16(data []byte) []byte {
	if len(data) < 2 {
		return data
	}

	isLittle := bytes.HasPrefix(data, []byte("\xff\xfe")) || (data[0] != 0 && data[1] == 0)
	isBig := bytes.HasPrefix(data, []byte("\xfe\xff")) || (data[0] == 0 && data[1] != 0)
	if !isLittle && !isBig {
		return data
	}

	decoded, err := unicode.UTF16(unicode.Endianness(isLittle), unicode.UseBOM).NewDecoder().Bytes(data)
	if err != nil || bytes.ContainsRune(decoded, utf8.RuneError) {
		return data
	}

	return decoded
}

// LineAt returns the number of the line that holds an offset, from 1. A line ends with LF, CR or both.
func LineAt(data []byte, offset int) int {
	count := func(end string) int { return bytes.Count(data[:offset], []byte(end)) }

	return 1 + count("\n") + count("\r") - count("\r\n")
}
