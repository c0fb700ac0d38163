package catalog

import (
	"encoding/json"
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/internal/text"
)

// Mark is what relgen remembers of a release, in a hidden comment in its page's text. A page may have one for each
// product and kind.
type Mark struct {
	Kind    Kind   `json:"kind"`
	Product string `json:"product"`
	Version string `json:"version"`

	// These are for a withdrawal.
	Reason   string `json:"reason,omitempty"`
	Fallback string `json:"fallback,omitempty"`
	// WasFull is set if the page was not marked as a pre-release before.
	WasFull bool `json:"was_full,omitempty"`

	// These are for a choice. After is the tag that was published last at that time, and Round counts the choices.
	After string `json:"after,omitempty"`
	Round int    `json:"round,omitempty"`
}

// Kind says what has happened to a release.
type Kind string

// The kinds.
const (
	Withdrawn Kind = "withdrawn"
	// Chosen is for a release that the user has made the latest, although there was a higher version.
	Chosen Kind = "chosen"
)

const commentStart, commentEnd = "<!-- relgen: ", " -->"

// comment matches a mark on a line of its own. A browser's form ends lines with CRLF.
var comment = regexp.MustCompile(`(?m)^` + commentStart + `(\{.*\})` + commentEnd + `\r?$`)

// MarksIn returns those in a page's text.
func MarksIn(notes string) (marks []Mark) {
	for _, m := range comment.FindAllStringSubmatch(notes, -1) {
		var mark Mark
		if json.Unmarshal([]byte(m[1]), &mark) == nil {
			marks = append(marks, mark)
		}
	}

	return marks
}

// Find returns a product's mark of one kind in a page's text, or nil.
func Find(notes string, kind Kind, product string) *Mark {
	marks := MarksIn(notes)
	i := slices.IndexFunc(marks, func(m Mark) bool { return m.Kind == kind && m.Product == product })
	if i < 0 {
		return nil
	}

	return &marks[i]
}

// HasWithdrawal reports whether any product is withdrawn on a page.
func HasWithdrawal(notes string) bool {
	return slices.ContainsFunc(MarksIn(notes), func(m Mark) bool { return m.Kind == Withdrawn })
}

// IsFull reports whether a page is a full release, or was one before a withdrawal has marked it as a pre-release.
func IsFull(notes string, isPrerelease bool) bool {
	return !isPrerelease || slices.ContainsFunc(MarksIn(notes), func(m Mark) bool { return m.WasFull })
}

// IsBlank reports whether a page's text shows nothing.
func IsBlank(notes string) bool { return strings.TrimSpace(comment.ReplaceAllString(notes, "")) == "" }

// AddTo returns a page's text with the mark, in place of an older one. A withdrawal goes first, below a line that
// readers see.
func (m Mark) AddTo(notes string) string {
	if old := Find(notes, m.Kind, m.Product); old != nil {
		notes = strings.TrimRight(old.RemoveFrom(notes), "\r\n")
	}

	// JSON writes < and > as escapes, so no value can end the comment.
	data, _ := json.Marshal(m) // these are plain values
	hidden := commentStart + string(data) + commentEnd

	if m.Kind == Withdrawn {
		return m.banner() + "\n\n" + hidden + "\n\n" + notes
	}

	return notes + "\n\n" + hidden
}

func (m Mark) banner() string {
	return "**Withdrawn:** " + text.MarkdownOnHost(m.Reason) + " (" + text.Markdown(m.Product+" "+m.Version) + ")"
}

// RemoveFrom takes the mark out of a page's text again. A banner that someone has reworded stays.
func (m Mark) RemoveFrom(notes string) string {
	var kept strings.Builder
	followsRemoved := false
	for line := range strings.Lines(notes) {
		words := strings.TrimRight(line, "\r\n")
		isOwn := words == m.banner() || Find(words, m.Kind, m.Product) != nil
		if isOwnGap := followsRemoved && words == ""; !isOwn && !isOwnGap {
			kept.WriteString(line)
		}
		followsRemoved = isOwn
	}

	return kept.String()
}
