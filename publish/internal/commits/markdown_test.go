package commits

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/relgen/relgen/internal/host"
)

func listOn(hostName, previous string, entries ...entry) List {
	repository := host.Parse("https://example.org/a/b", hostName)

	return List{repository: repository, previous: previous, tag: "cli/v2.0+1", groups: groupsOf(entries)}
}

func TestLinks(t *testing.T) {
	const start = "## Changes\n\n- Thank `@you` for \\*this\\* (#1) ([0123456](https://example.org/a/b"
	const compare = "/commit/0123456789))\n\n[Compare cli/v1.0 with cli/v2.0+1](https://example.org/a/b"
	const all = "/commit/0123456789))\n\n[All commits up to cli/v2.0+1](https://example.org/a/b"

	for _, c := range []struct{ host, previous, want string }{
		{"github", "cli/v1.0", compare + "/compare/cli/v1.0...cli/v2.0%2B1)"},
		{"gitea", "cli/v1.0", compare + "/compare/cli/v1.0...cli/v2.0%2B1)"},
		{"gitlab", "cli/v1.0", "/-" + compare + "/-/compare/cli/v1.0...cli/v2.0%2B1)"},
		{"github", "", all + "/commits/cli/v2.0%2B1)"},
		{"gitea", "", all + "/commits/tag/cli/v2.0%2B1)"},
		{"gitlab", "", "/-" + all + "/-/commits/cli/v2.0%2B1)"},
	} {
		list := listOn(c.host, c.previous, entry{hash: "0123456789", subject: "Thank @you for *this*", pull: "#1"})
		if got, _ := list.Markdown(1000); got != start+c.want {
			t.Errorf("on %s, the list is\n%s\nwant\n%s", c.host, got, start+c.want)
		}
	}
}

func TestCut(t *testing.T) {
	const room = 3000
	entries := slices.Repeat([]entry{{hash: "0123456789", subject: "fix: " + strings.Repeat("ü", 30)}}, 100)
	entries = append(entries, entry{hash: "0123456789", subject: "feat!: oldest" + strings.Repeat("x", room)})

	for hostName, length := range map[string]func(string) int{
		"github": utf8.RuneCountInString,
		"gitea":  func(text string) int { return len(text) },
	} {
		markdown, leftOut := listOn(hostName, "cli/v1.0", entries...).Markdown(room)
		if got := length(markdown); got > room || got < room-130 {
			t.Errorf("on %s, the list takes %d of %d", hostName, got, room)
		}

		ending := fmt.Sprintf("leaves out %d more.\n\n[Compare", len(entries)-strings.Count(markdown, "\n- "))
		if leftOut == 0 || !strings.Contains(markdown, ending) || !strings.Contains(markdown, "- oldest") {
			t.Errorf("on %s, the list without %d is\n%s", hostName, leftOut, markdown)
		}
	}
}
