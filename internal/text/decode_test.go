package text

import "testing"

func TestDecodeTakesUTF8AndUTF16(t *testing.T) {
	for _, data := range []string{
		"aé\n", "\ufeffaé\n",
		"\xff\xfea\x00\xe9\x00\n\x00", "a\x00\xe9\x00\n\x00",
		"\xfe\xff\x00a\x00\xe9\x00\n", "\x00a\x00\xe9\x00\n",
	} {
		if got, badLine := Decode([]byte(data)); string(got) != "aé\n" || badLine != 0 {
			t.Errorf("%q: got %q and the bad line %d", data, got, badLine)
		}
	}
}

func TestDecodeNamesTheLineInAnotherEncoding(t *testing.T) {
	for data, want := range map[string]int{
		"a\nb\r\nc\rcaf\xe9":            4,
		"ab\n\x00":                      2,
		"\xff\xfe\x00\x00a\x00\x00\x00": 1, // UTF-32
		"\xff\xfea\x00b":                1, // half a character
	} {
		if _, got := Decode([]byte(data)); got != want {
			t.Errorf("%q: the bad line is %d, want %d", data, got, want)
		}
	}
}
