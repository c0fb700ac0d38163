package sign

import (
	"encoding/base64"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/relgen/relgen/testdata/fixture"
)

func TestAllowedSigners(t *testing.T) {
	pair, err := generateSSH("a comment", nil)
	fixture.Must(t, err)
	key := strings.TrimSpace(string(pair.Public))

	encodings := map[string]func([]byte) ([]byte, error){
		"UTF-8":       unicode.UTF8.NewEncoder().Bytes,
		"with a mark": unicode.UTF8BOM.NewEncoder().Bytes,
		"UTF-16":      unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().Bytes,
		"UTF-16BE":    unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder().Bytes,
		"base64":      func(data []byte) ([]byte, error) { return base64.StdEncoding.AppendEncode(nil, data), nil },
	}
	for file, reason := range map[string]string{
		"KEY":       "",
		"me@x KEY":  "",
		`"a b" KEY`: "",
		`me namespaces="git,file",valid-after="20200101" KEY`:      "",
		`me valid-before="20200101" KEY`:                           "none of its keys",
		`valid-before="20200101" KEY`:                              "none of its keys",
		"# me KEY":                                                 "none of its keys",
		`me namespaces="file" valid-before="20200101" KEY`:         "line 1 cannot be understood: its options",
		`namespaces="file" valid-before="20200101" KEY`:            "line 1 cannot be understood: its options",
		"me KEY\r\n\r\n" + `me valid-befor="20200101" KEY`:         `line 3 cannot be understood: the option "valid-befor"`,
		`me valid-before="soon" KEY`:                               `"soon" is not a time`,
		"me KEY\nyou ssh-ed25519 AAAA":                             "line 2 cannot be understood: it has no valid key",
		`me valid-before="20200101" ` + key[:40] + "\n" + key[40:]: "line 1 cannot be understood",
	} {
		for title, encode := range encodings {
			data, err := encode([]byte(strings.ReplaceAll(file, "KEY", key) + "\n"))
			fixture.Must(t, err)
			_, err = readSSHKeys(data)
			if (err == nil) != (reason == "") || (err != nil && !strings.Contains(err.Error(), reason)) {
				t.Errorf("%s in %s: got %v, want %q", file, title, err, reason)
			}
		}
	}
}
