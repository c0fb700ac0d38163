package finding

import (
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"
	"testing"
)

func TestOf(t *testing.T) {
	inner := BadArchive.New("it is cut: %w", fs.ErrClosed).WithHint("pack it again")
	err := errors.Join(fmt.Errorf("step: %w", InFile("a.zip", inner)), nil, errors.New("plain"))

	all := Of(err)
	if len(all) != 2 {
		t.Fatalf("got %v, want two findings", all)
	}

	first := all[0]
	if first.Code != "bad-archive" || first.Hint != "pack it again" || !slices.Equal(first.Files, []string{"a.zip"}) {
		t.Errorf("got %#v", first)
	}
	if want := "step: a.zip: it is cut: file already closed"; first.Message != want {
		t.Errorf("got the message %q, want %q", first.Message, want)
	}
	if all[1].Code != "failed" || !errors.Is(err, fs.ErrClosed) {
		t.Errorf("got the code %q, or lost the wrapped error", all[1].Code)
	}
}

func TestMerge(t *testing.T) {
	unversioned := func(format, file string) Finding {
		return *UnversionedName.New("no version").For(file).From(format)
	}

	merged := Merge([]Finding{
		unversioned("xpm", "b"),
		*NoTopics.New("no topics"),
		unversioned("xpm", "a"),
		unversioned("npm", "a"),
	})

	want := []string{"xpm and npm: a and b: no version", "no topics"}
	if got := Texts(merged, Warning); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	if got := Texts(Allow(merged, []string{"no-topics"}), Note); !slices.Equal(got, want[1:]) {
		t.Errorf("allowed %q, want %q", got, want[1:])
	}
}

func TestList(t *testing.T) {
	for names, want := range map[string]string{
		"":                  "",
		"a":                 "a",
		"a b":               "a and b",
		"a b c d e f g h":   "a, b, c, d, e, f, g and h",
		"a b c d e f g h i": "a, b, c, d, e, f, g and 2 more",
	} {
		if got := List(strings.Fields(names)); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
