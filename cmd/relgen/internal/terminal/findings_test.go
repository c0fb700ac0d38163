package terminal

import (
	"strings"
	"testing"

	"github.com/relgen/relgen/internal/finding"
)

func TestSay(t *testing.T) {
	tests := []struct {
		name    string
		finding *finding.Finding
		want    string
	}{
		{"a note has no annotation", finding.LeftOut.New("a"), "note: a\n"},
		{
			"a warning shows its code",
			finding.NoTopics.New("100%% odd").WithHint("mend it"),
			"warning: 100% odd [no-topics]\nhint: mend it\n" +
				"::warning title=relgen no-topics::100%25 odd%0Ahint: mend it\n",
		},
		{
			"users' text starts no command",
			finding.BadValue.New("a\r\n ::stop ##[x"),
			"relgen: a\\u000d\n :\\u003astop ##\\u005bx\n" +
				"::error title=relgen bad-value::a\\u000d%0A :\\u003astop ##\\u005bx\n",
		},
	}

	for _, test := range tests {
		var out strings.Builder
		term := &Terminal{out: &out, annotated: true}
		term.Say(test.finding)

		if out.String() != test.want {
			t.Errorf("%s: got %q, want %q", test.name, out.String(), test.want)
		}
	}
}
