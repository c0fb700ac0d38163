package description

import (
	"encoding"
	"fmt"
	"net/url"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/relgen/relgen/build/internal/platform"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/host"
	"github.com/relgen/relgen/internal/text"
	"github.com/relgen/relgen/internal/versions"
)

// IsPrintable reports whether text can stand on one line of any output.
func IsPrintable(text string) bool {
	return utf8.ValidString(text) && !strings.ContainsFunc(text, func(r rune) bool {
		return unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp, unicode.Bidi_Control)
	})
}

// segment is text that becomes part of a file's name.
type segment string

func (s *segment) UnmarshalText(data []byte) error {
	switch text := string(data); {
	case !IsPrintable(text):
		return finding.BadValue.New("%q holds a control character", text).
			WithHint("write it on one line, in plain characters")
	case strings.ContainsAny(text, `/\`) || text == "." || text == "..":
		return finding.BadValue.New("%q is a path, and would lead outputs out of their folder", text).
			WithHint("it becomes part of file names, so write it without slashes")
	}

	*s = segment(data)

	return nil
}

// Version is the version of a release, without a leading v.
type Version string

// UnmarshalText reads a version. It drops the v, and refuses what cannot be part
// of a file's name.
func (v *Version) UnmarshalText(data []byte) error {
	return (*segment)(v).UnmarshalText([]byte(versions.WithoutV(string(data))))
}

// Address is a web address without a final slash.
type Address string

var bareHost = regexp.MustCompile(`^[\w-]+(\.[\w-]+)+(/|$)`)

// UnmarshalText checks an address. It adds https:// to a bare host, and refuses a
// user name or password.
func (a *Address) UnmarshalText(data []byte) error {
	text := strings.TrimRight(strings.TrimSpace(string(data)), "/")
	if bareHost.MatchString(text) {
		text = "https://" + text
	}

	// The text is not repeated in errors: it may hold a token.
	u, err := url.Parse(text)
	switch {
	case err != nil || u.Scheme == "" || (u.Host == "" && u.Scheme != "file") || !IsPrintable(text):
		return finding.BadValue.New("the value is not a URL").
			WithHint("write it as https://host/path")
	case u.User != nil:
		return finding.BadValue.New("the URL holds a user name or password, which would be published").
			WithHint("remove the part before the @")
	}

	*a = Address(strings.ReplaceAll(text, " ", "%20"))

	return nil
}

// repository is the web address of a repository, given as any git remote.
type repository Address

func (r *repository) UnmarshalText(data []byte) error {
	return (*Address)(r).UnmarshalText([]byte(host.WebAddress(string(data))))
}

// warningCode is an entry of "allow".
type warningCode string

func (c *warningCode) UnmarshalText(data []byte) error {
	for _, code := range finding.Codes {
		if text.Fold(code.Name) != text.Fold(string(data)) {
			continue
		}
		if code.Level == finding.Error {
			return finding.BadValue.New("%q is the code of an error, which cannot be allowed", data).
				WithHint("mend what the error names")
		}

		*c = warningCode(code.Name)
		return nil
	}

	warnings, _ := c.Spellings()

	return finding.BadValue.New("unknown code %q", data).
		WithHint("did you mean %q?", text.Nearest(string(data), warnings))
}

// Spellings lists the codes of warnings. Those of notes are accepted too, and
// allowing one changes nothing.
func (warningCode) Spellings() (values, others []string) {
	for _, code := range finding.Codes {
		switch code.Level {
		case finding.Warning:
			values = append(values, code.Name)
		case finding.Note:
			others = append(others, code.Name)
		}
	}

	return values, others
}

// Override sets a value from a flag or another source, which an error then names. Empty text
// changes nothing.
func Override(value encoding.TextUnmarshaler, source, text string) error {
	text = strings.TrimSpace(text)
	if text == "" {
		return nil
	}
	if err := value.UnmarshalText([]byte(text)); err != nil {
		return fmt.Errorf("%s: %w", source, err)
	}

	return nil
}

// hostName is the value of "host".
type hostName string

var hostNames = platform.Vocabulary{{Name: "github"}, {Name: "gitlab"}, {Name: "gitea", Spellings: "forgejo"}}

func (h *hostName) UnmarshalText(word []byte) error   { return lookUp(h, "host", hostNames, word) }
func (hostName) Spellings() (values, others []string) { return hostNames.Spellings() }
