package version

import "testing"

func TestStandsFor(t *testing.T) {
	for _, c := range []struct {
		version, other string
		want           bool
	}{
		{"1.2.3", "1", true},
		{"2.0.0-rc.1", "2", true},
		{"1.2.3", "1.2.3-rc1", true},
		{"1.2.3", "1.2.3rc1", true},
		{"1.2.3", "1.2.3.dev4", true},
		{"1.2.3", "1.2.30rc1", false},
		{"1.2.3", "1.2.3", false},
		{"1.2.3", "1.2.4", false},
	} {
		if standsFor(c.version, c.other) != c.want || standsFor(c.other, c.version) {
			t.Errorf("that %s stands for %s, and not the reverse, is not %t", c.version, c.other, c.want)
		}
	}
}
