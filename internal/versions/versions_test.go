package versions

import (
	"cmp"
	"strings"
	"testing"
)

func TestIsPrerelease(t *testing.T) {
	for want, list := range map[bool]string{
		true:  "2.0.0-beta.2 1.3.0-rc.1 1.0rc1 1.0a1 1.2.3.dev4 2.0-SNAPSHOT 4.0.0-M1 1.0~beta 1.0.0-next.3 nightly",
		false: "0.3.0 3.3-1 1.1.1a 1.2.3-post.5 1.2.3+dev 2026.01.05 2026-01-05 9.9p1 1.0.0-lts 1.2.3-3-g1b2c3d4",
	} {
		for version := range strings.FieldsSeq(list) {
			if IsPrerelease(version) != want {
				t.Errorf("IsPrerelease(%s) is not %v", version, want)
			}
		}
	}
}

func TestCompare(t *testing.T) {
	rising := strings.Fields("0.9 1.0.0-dev.9 1.0a1 1.0.0-beta 1.0.0-rc.2 1.0.0-rc.10 1.0 1.0-1 1.0-2 1.0.1 1.10")
	for i, a := range rising {
		for j, b := range rising {
			if got := Compare(a, b); got != cmp.Compare(i, j) {
				t.Errorf("Compare(%s, %s) is %d", a, b, got)
			}
		}
	}
}
