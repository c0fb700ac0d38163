// Package secret knows private keys by their content.
//
// Start at [Kind], which finds a key, and at [Redact], which keeps one out of a
// message.
package secret

import (
	"bytes"
	"cmp"
	"crypto/x509"
	"encoding/base64"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/ProtonMail/go-crypto/openpgp/packet"
)

// MaxSize is that of the largest file that can be a key.
const MaxSize = 4 << 20

// Kind names the kind of private key that data holds, or returns "". Public
// keys, certificates and texts that only speak of keys hold none.
func Kind(data []byte) string {
	const deepest = 3

	for range deepest {
		if kind := cmp.Or(binaryKind(data), textKind(data)); kind != "" {
			return kind
		}

		// Secret stores often want a key in base64.
		data = fromBase64(data)
	}

	return ""
}

func fromBase64(data []byte) []byte {
	if !base64Start.Match(data[:min(len(data), 64)]) {
		return nil
	}

	text := strings.TrimRight(strings.Join(strings.Fields(string(data)), ""), "=")
	decoded, _ := base64.RawStdEncoding.DecodeString(text) // a key may come before what is not base64

	return decoded
}

var (
	base64Start = regexp.MustCompile(`^\s*[A-Za-z0-9+/]{40}`)
	base64Run   = regexp.MustCompile(`[A-Za-z0-9+/]{40}`)
	armorStart  = regexp.MustCompile(`BEGIN ([A-Z0-9 ]{0,40})(?:PRIVATE|SECRET) KEY(?: BLOCK)? ?--`)
)

// armorKinds go by a word of the first line.
var armorKinds = []struct{ word, kind string }{
	{word: "PGP", kind: "OpenPGP"},
	{word: "SSH", kind: "SSH"},
	{word: "COSIGN", kind: "cosign"},
	{word: "SIGSTORE", kind: "cosign"},
	{word: "", kind: "PEM"},
}

// textForms each start with a fixed text, which makes the search fast.
var textForms = []struct {
	kind string
	form *regexp.Regexp
}{
	{kind: "age", form: regexp.MustCompile(`AGE-SECRET-KEY-(PQ-)?1[A-Z0-9]{58}`)},
	{kind: "minisign", form: regexp.MustCompile(`RWRTY0Iy[A-Za-z0-9+/]{200}`)},
	{kind: "minisign", form: regexp.MustCompile(`RWQAAEIy[A-Za-z0-9+/]{200}`)},
	{kind: "signify", form: regexp.MustCompile(`RWRCS[w-z0-9+/][A-Za-z0-9+/]{132}`)},
	{kind: "SSH", form: regexp.MustCompile(`Private-Lines: \d+\s+[A-Za-z0-9+/]{40}`)},
	{kind: "OpenPGP", form: regexp.MustCompile(`Key: \((protected-)?private-key\s+\(`)},
}

func textKind(data []byte) string {
	if bytes.HasPrefix(data, []byte("\xff\xfe")) || bytes.HasPrefix(data, []byte("\xfe\xff")) {
		data = bytes.ReplaceAll(data, []byte{0}, nil)
	}

	// A program may hold keys for its own tests.
	if bytes.IndexByte(data, 0) >= 0 {
		return ""
	}

	for _, each := range textForms {
		if each.form.Match(data) {
			return each.kind
		}
	}

	return armoredKind(data)
}

func armoredKind(data []byte) string {
	const longestHeader = 1024

	for _, match := range armorStart.FindAllSubmatchIndex(data, -1) {
		body := data[match[1]:min(len(data), match[1]+longestHeader)]
		body, _, _ = bytes.Cut(body, []byte("END "))
		if !base64Run.Match(body) {
			continue
		}

		for _, each := range armorKinds {
			if bytes.Contains(data[match[2]:match[3]], []byte(each.word)) {
				return each.kind
			}
		}
	}

	return ""
}

// shroudedKey is the identifier of a key in a PKCS #12 file.
const shroudedKey = "\x06\x0b\x2a\x86\x48\x86\xf7\x0d\x01\x0c\x0a\x01\x02"

func binaryKind(data []byte) string {
	const sequence = 0x30

	switch {
	case len(data) < 32:
		return ""
	case bytes.HasPrefix(data, []byte("openssh-key-v1\x00")):
		return "SSH"
	case bytes.HasPrefix(data, []byte("EdScB2")), bytes.HasPrefix(data, []byte("Ed\x00\x00B2")):
		return "minisign"
	case bytes.HasPrefix(data, []byte("(11:private-key(")), bytes.HasPrefix(data, []byte("(21:protected-private-key(")):
		return "OpenPGP"
	case data[0] == sequence && bytes.Contains(data, []byte(shroudedKey)):
		return "PKCS #12"
	case data[0] == sequence && isDER(data):
		return "DER"
	case isOpenPGP(data):
		return "OpenPGP"
	}

	return ""
}

func isDER(data []byte) bool {
	_, notPKCS8 := x509.ParsePKCS8PrivateKey(data)
	_, notRSA := x509.ParsePKCS1PrivateKey(data)
	_, notEC := x509.ParseECPrivateKey(data)

	return notPKCS8 == nil || notRSA == nil || notEC == nil
}

// isOpenPGP looks through packets that start with a key for a secret one.
func isOpenPGP(data []byte) bool {
	const signature, secretKey, secretSubkey = 2, 5, 7

	// These are the ways to write the tag of a secret and of a public key.
	if strings.IndexByte("\x94\x95\x96\xc5\x98\x99\x9a\xc6", data[0]) < 0 {
		return false
	}

	var tags []uint8
	for packets := packet.NewOpaqueReader(bytes.NewReader(data)); ; {
		p, err := packets.Next()
		if err != nil {
			break
		}

		knownVersion := len(p.Contents) > 0 && p.Contents[0] >= 3 && p.Contents[0] <= 6
		if p.Tag <= secretSubkey && !knownVersion {
			break
		}
		tags = append(tags, p.Tag)
	}

	// Chance bytes may pass for one packet, but not for a key with its signature.
	hasSecret := slices.Contains(tags, secretKey) || slices.Contains(tags, secretSubkey)

	return hasSecret && slices.Contains(tags, signature)
}

var (
	armoredKey = regexp.MustCompile(`(?is)-*BEGIN [A-Z0-9 ]{0,40}(?:PRIVATE|SECRET) KEY.*?(?:END [A-Z0-9 ]+-*|$)`)
	encoded    = regexp.MustCompile(`AGE-SECRET-KEY-[A-Z0-9-]+|[A-Za-z0-9+/]{60,}=*`)
)

// Redact takes out of a message all that may be a private key, or a line of one.
func Redact(message string) string {
	const mark = "[secret]"

	return encoded.ReplaceAllStringFunc(armoredKey.ReplaceAllString(message, mark), func(run string) string {
		// Paths and digests have few capitals, or no other letters.
		capitals := len(run) - len(strings.Map(dropCapital, run))
		if strings.HasPrefix(run, "AGE-") || (4*capitals >= len(run) && run != strings.ToUpper(run)) {
			return mark
		}

		return run
	})
}

func dropCapital(r rune) rune {
	if unicode.IsUpper(r) {
		return -1
	}

	return r
}
