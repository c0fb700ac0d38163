package host

import "testing"

func TestVersionOf(t *testing.T) {
	for _, c := range []struct{ version, tag, other, want string }{
		{"1.2.3", "v1.2.3", "v1.2.2", "1.2.2"},
		{"1.2.3", "v1.2.3", "1.2.2", "1.2.2"},
		{"1.2.3", "v1.2.3", "v.1.2.2", "1.2.2"},
		{"1.2.3", "v.1.2.3", "V1.2.2", "1.2.2"},
		{"1.2.3", "v1.2.3", "agent/v1.2.2", ""},
		{"1.2.3", "v1.2.3", "r41", ""},
		{"1.2.3", "cli/v1.2.3", "cli/v1.2.2", "1.2.2"},
		{"1.2.3", "cli/v1.2.3", "v1.2.2", ""},
		{"1", "s1-v1", "s1-v2", "2"},
		{"r42", "r42", "r41", "r41"},
		{"r42", "r42", "release", ""},
		{"nightly-2026.01.05", "nightly-2026.01.05", "nightly-2026.01.04", "nightly-2026.01.04"},
	} {
		if got := (Release{Version: c.version, Tag: c.tag}).VersionOf(c.other); got != c.want {
			t.Errorf("beside %s, %s gives %q, want %q", c.tag, c.other, got, c.want)
		}
	}
}

func TestVersionOfATagWithUnderscores(t *testing.T) {
	if got := (Release{Version: "16.4", Tag: "REL_16_4"}).VersionOf("REL_17_0"); got != "17.0" {
		t.Errorf("got %q", got)
	}
}
