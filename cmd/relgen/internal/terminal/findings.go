package terminal

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"

	"github.com/relgen/relgen/internal/finding"
)

const (
	red    = "1;31"
	yellow = "33"
	faint  = "2"
	cyan   = "36"
)

var labels = map[finding.Level]struct{ text, color string }{
	finding.Error:   {text: "relgen:", color: red},
	finding.Warning: {text: "warning:", color: yellow},
	finding.Note:    {text: "note:", color: faint},
}

// Say prints a finding. A warning shows its code, which "allow" takes.
func (t *Terminal) Say(f *finding.Finding) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.clearLine()

	label := labels[f.Level]
	line := t.paint(label.color, label.text) + " " + Block(f.Message)
	if f.Level == finding.Warning {
		line += " " + t.paint(faint, "["+f.Code+"]")
	}
	fmt.Fprintln(t.out, line)

	if f.Hint != "" {
		fmt.Fprintln(t.out, t.paint(cyan, "hint:"), Block(f.Hint))
	}
	if t.annotated && f.Level != finding.Note {
		fmt.Fprintln(t.out, annotation(f))
	}
}

// SayAll prints the findings in order.
func (t *Terminal) SayAll(findings []finding.Finding) {
	for _, f := range findings {
		t.Say(&f)
	}
}

// Error prints each of the joined errors once.
func (t *Terminal) Error(err error) {
	seen := map[string]bool{}
	for _, f := range finding.Of(err) {
		if !seen[f.Error()] {
			t.Say(&f)
		}
		seen[f.Error()] = true
	}
}

func (t *Terminal) paint(color, text string) string {
	if !t.colored {
		return text
	}
	return "\x1b[" + color + "m" + text + "\x1b[0m"
}

var annotationEscapes = strings.NewReplacer("%", "%25", "\n", "%0A")

// annotation is the command that makes GitHub Actions show a finding on the run's page.
func annotation(f *finding.Finding) string {
	return fmt.Sprintf("::%s title=relgen %s::%s", f.Level, f.Code, annotationEscapes.Replace(Block(f.Error())))
}

// Line makes untrusted text safe to print on one line.
func Line(text string) string { return strings.ReplaceAll(Block(text), "\n", `\n`) }

// CI services take these for commands, wherever a log holds them.
var (
	commandAtStart  = regexp.MustCompile(`(?m)^(\pZ*:):`)
	commandAnywhere = strings.NewReplacer("##[", `##\u005b`, "##vso[", `##vso\u005b`)
)

// Block is [Line] for text with line ends of its own. Its escapes are JSON's.
func Block(text string) string {
	var out strings.Builder
	for _, r := range text {
		if r != '\n' && unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp) {
			fmt.Fprintf(&out, `\u%04x`, r)
		} else {
			out.WriteRune(r)
		}
	}

	return commandAnywhere.Replace(commandAtStart.ReplaceAllString(out.String(), `$1\u003a`))
}
