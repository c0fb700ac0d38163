package sign

import (
	"encoding/base64"
	"errors"
	"fmt"
	"path"
	"regexp"
	"slices"
	"strings"
	"time"

	"golang.org/x/crypto/ssh"

	"github.com/relgen/relgen/internal/finding"
)

// restrictions show that a text is an allowed-signers file, however it was mangled.
var restrictions = regexp.MustCompile(`(?i)valid-(before|after)|namespaces=|cert-authority`)

// writtenLineEnds are those of other systems, and those that a secret store has written out.
var writtenLineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n", `\r\n`, "\n", `\n`, "\n")

// allowedSigners returns the keys of an allowed-signers file that may sign files now. hasLines is
// false for data that is no such file, and may still be one mangled key.
func allowedSigners(data []byte) (allowed []ssh.PublicKey, hasLines bool, err error) {
	for raw, joined := range layers(data) {
		lines := strings.Split(writtenLineEnds.Replace(toUTF8(raw)), "\n")
		// A key that was turned into a comment stays off.
		isLine := func(line string) bool { return isComment(line) || keyPosition(splitFields(line)) >= 0 }
		if !slices.ContainsFunc(lines, isLine) && !restrictions.MatchString(joined) {
			continue
		}

		for i, line := range lines {
			key, err := allowedSigner(line)
			if err != nil {
				return nil, true, finding.BadKey.New("line %d cannot be understood: %w", i+1, err).
					WithHint(`write it as: PRINCIPAL namespaces="file",valid-before="20300101" ssh-ed25519 AAAA...`)
			}
			if key != nil {
				allowed = append(allowed, key)
			}
		}

		return allowed, true, nil
	}

	return nil, false, nil
}

func isComment(line string) bool { return strings.HasPrefix(strings.TrimSpace(line), "#") }

var quotedOrPlain = regexp.MustCompile(`(?:"[^"]*"|\S)+`)

// splitFields splits a line at the spaces outside quotes.
func splitFields(line string) []string { return quotedOrPlain.FindAllString(line, -1) }

// keyPosition returns the index of the field that starts a key, or -1.
func keyPosition(fields []string) int {
	for i := 0; i+1 < len(fields); i++ {
		if keyOf(fields[i:]) != nil {
			return i
		}
	}

	return -1
}

// keyOf reads a key from its type and its base64. It returns nil for any other fields.
func keyOf(fields []string) ssh.PublicKey {
	wire, notBase64 := base64.StdEncoding.DecodeString(fields[1])
	key, notKey := ssh.ParsePublicKey(wire)
	if notBase64 != nil || notKey != nil || key.Type() != fields[0] {
		return nil
	}

	return key
}

// allowedSigner returns the key of a line, or nil if the line has none that may sign files now.
func allowedSigner(line string) (ssh.PublicKey, error) {
	fields := splitFields(line)
	if len(fields) == 0 || isComment(line) {
		return nil, nil
	}

	start := keyPosition(fields)
	if start < 0 {
		return nil, errors.New("it has no valid key")
	}

	options := fields[:start]
	if hasPrincipals := start > 0 && !restrictions.MatchString(fields[0]); hasPrincipals {
		options = options[1:]
	}
	if len(options) > 1 {
		return nil, errors.New("its options must have commas between them, and no spaces")
	}

	key := keyOf(fields[start:])
	for _, option := range oneOption.FindAllString(strings.Join(options, ""), -1) {
		isAllowed, err := allows(option)
		if err != nil {
			return nil, err
		}
		if !isAllowed {
			key = nil
		}
	}

	return key, nil
}

var oneOption = regexp.MustCompile(`(?:"[^"]*"|[^,])+`)

// allows reports whether an option lets a key sign files now.
func allows(option string) (bool, error) {
	name, value, _ := strings.Cut(option, "=")
	name = strings.ToLower(name)
	value = strings.Trim(value, `"`)
	limit, badTime := parseSSHTime(value)

	switch {
	case name == "cert-authority":
		return false, nil
	case name == "namespaces":
		return matchesList(strings.Split(value, ","), sshNamespace), nil
	case name != "valid-after" && name != "valid-before":
		return false, fmt.Errorf("the option %q is unknown", name)
	case badTime != nil:
		return false, fmt.Errorf("%q is not a time", value)
	case name == "valid-after":
		return !time.Now().Before(limit), nil
	}

	return !time.Now().After(limit), nil
}

func matchesList(patterns []string, word string) (matches bool) {
	for _, pattern := range patterns {
		pattern, isNegated := strings.CutPrefix(pattern, "!")
		if fits, _ := path.Match(pattern, word); fits && isNegated {
			return false
		} else if fits {
			matches = true
		}
	}

	return matches
}

func parseSSHTime(value string) (time.Time, error) {
	const layout = "20060102150405"

	zone := time.Local
	digits, isUTC := strings.CutSuffix(strings.ToUpper(value), "Z")
	if isUTC {
		zone = time.UTC
	}

	return time.ParseInLocation(layout[:min(len(layout), max(len("20060102"), len(digits)))], digits, zone)
}
