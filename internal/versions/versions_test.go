package versions

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func TestIsPrerelease(t *testing.T) {
	for want, list := range map[bool]string{
		true: `2.0.0-beta.2 1.3.0-rc.1 1.0rc1 1.0a1 1.2.3.dev4 2.0-SNAPSHOT 4.0.0-M1 1.0~beta 1.0.0-next.3 nightly
			3.0.0-0 1.0.0-0.3.7 1.2.3-insider.1 1.1.0c1 1.0~git5 2.0.0-edge nightly-2026.01.05 1.2.3-jdk8-rc1 1.0-b
			2.47.0-SNAPSHOT-bd46ad5 1.0.post1.dev2 1.0b20260105 1.0.0-b20260105 1.0.0-ea20260105`,
		false: `0.3.0 3.3-1 1.1.1a 1.1.1c 1.2.3-post.5 1.2.3+dev 2026.01.05 2026-01-05 9.9p1 1.0.0-lts 1.2.3-3-g1b2c3d4
			0.17.0-2 3.28.6-1 1.2-0 1.2.3-01 r42 b4567 1.2.3-feature-x.1 1.2.3-3-g1ea2c3d 1.2.3-a1b2c3d 1.0.Final
			1.2.3-0ubuntu1 1.2.3-0.el8`,
	} {
		for version := range strings.FieldsSeq(list) {
			if IsPrerelease(version) != want {
				t.Errorf("IsPrerelease(%s) is not %v", version, want)
			}
		}
	}
}

func TestUnknownWord(t *testing.T) {
	for version, want := range map[string]string{
		"1.2.3-feature-x.1": "feature", "1.2.3-hotfix-login": "hotfix", "1.2.3-4-g1b2c3d4": "g1b2c3d4",
		"1.2.3": "", "1.2.3-1": "", "1.1.1a": "", "9.9p1": "", "1.0.Final": "", "1.2.3-odd-rc.1": "", "1.0+k0s": "",
		"r42": "",
	} {
		if got := UnknownWord(version); got != want {
			t.Errorf("%s gives %q, want %q", version, got, want)
		}
	}
}

func TestVersionsThatRise(t *testing.T) {
	for _, list := range []string{
		"0.9 1.0.0-dev.9 1.0a1.dev2 1.0a1 1.0a1.post1 1.0.0-beta 1.0.0-rc.2 1.0.0-rc10 1.0 1.0.post1.dev2 1.0p1 1.10",
		"2.9.9 3.0.0-0 3.0.0-alpha 3.0.0c1 3.0.0",
		"1.2.3-rc.1 1.2.3-odd",
		"1.0a1.post1 1.0b2",
		"1.0rc1.dev1 1.0rc1-2",
		"1.0-rc.1 1.0-1 1.0-1.1 1.0-2 1.0-10 1.0.1",
		"1.2.3-feature-x.1 1.2.3-feature-x.2 1.2.4",
		"1.2.3-3-gffffff1 1.2.3-12-g1b2c3d4",
		"1.22.2 1.22.2+k0s.1 1.22.2+k0s.2 1.22.2+k0s.10 1.22.3+k0s.0",
		"r9 r41 r42 0.1",
		"1.0.2 1.0.2a 1.0.2b 1.0.2z 1.0.2za 1.0.2zh",
		"2025.12.31 2026-01-05 2026.1.6 2026-02-01",
		"1.0-nightly.2026-01-31 1.0-nightly.20260201",
	} {
		rising := strings.Fields(list)
		for i, a := range rising {
			for j, b := range rising {
				if Compare(a, b) != cmp.Compare(i, j) || IsHigher(a, b) != (i > j) || Replaces(a, b) != (i >= j) {
					t.Errorf("%s and %s are out of order", a, b)
				}
			}
		}
	}
}

func TestOfTiedVersionsTheLaterIsTheNewer(t *testing.T) {
	for a, b := range map[string]string{
		"1.2.3-1": "1.2.3", "1.2.3-feature-x.1": "1.2.3", "1.2.3-feature-y.1": "1.2.3-feature-x.2",
		"1.2.3-2": "1.2.3-odd", "1.2": "1.2.0", "1.0rc1": "1.0.0-rc.1", "1.0+abc1234": "1.0+def5678",
		"1.0-canary.3": "1.0-next.2", "1.0.0-lts": "1.0.0",
	} {
		if !AreTied(a, b) || !Replaces(a, b) || !Replaces(b, a) {
			t.Errorf("%s and %s are not tied", a, b)
		}
	}
}

// anyVersion joins pieces at random, into versions that people write and ones that nobody would.
func anyVersion(random *rand.Rand) string {
	pick := func(choices string) string {
		all := strings.Split(choices, " ")

		return all[random.IntN(len(all))]
	}

	version := pick("    r nightly-") + pick("1 1.0 1.0.0 1.0.0 1.1.0")
	for range random.IntN(4) {
		version += pick("- - . ~ + ") + pick("0 1 2 10 rc a b c dev next post p odd lts abc1234")
	}

	return version
}

func TestCompareSortsAnyVersions(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	all := make([]version, 600)
	for i := range all {
		all[i] = parse(anyVersion(random))
	}
	slices.SortFunc(all, func(a, b version) int { return compare(a, b).sign })

	for i, a := range all {
		for _, b := range all[i:] {
			forth, back := compare(a, b), compare(b, a)
			if forth.sign > 0 || back.sign != -forth.sign || back.isSure != forth.isSure {
				t.Fatalf("%+v and %+v give %+v, and the other way %+v", a, b, forth, back)
			}
		}
	}
}
