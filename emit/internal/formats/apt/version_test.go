package apt

import (
	"os/exec"
	"strings"
	"testing"

	"github.com/relgen/relgen/testdata/fixture"
)

func TestDpkgTakesTheSameVersions(t *testing.T) {
	fixture.Need(t, "dpkg")

	const examples = `1.2.3 v1.2.3 1:1.2.3-1 1:v1 a:1 :1 1: 1:2:3 1.2:3 1.2_3 1.2.3- 1.2.3-a-b 1-2:3 1:2-3:4 1.2.3~rc1
		1.2.3+deb12 1.2.3-1_2 ~1 0~git1 1--1 latest`
	for version := range strings.FieldsSeq(examples) {
		err := exec.CommandContext(t.Context(), "dpkg", "--validate-version", version).Run()
		if isValidVersion(version) != (err == nil) {
			t.Errorf("for %s, dpkg says otherwise: %v", version, err)
		}
	}
}

func TestWhichVersionsAreTheReleases(t *testing.T) {
	for _, c := range []struct{ release, same, others string }{
		{
			"1.2.3",
			"1.2.3 2:1.2.3-1 1.2.3.0 1.2.3+deb12 1.2.3~jammy 1.2.3-0ubuntu1~22.04 1.2.3+dfsg-2 " +
				"1.2.3-1~bpo12+1 1.2.3-noble",
			"1.2.2 1.2.30 1.2 1.2.3.1 1.2.3~rc1 1.2.3~beta-1 1.2.3-rc1 0.0.0 1:2.3",
		},
		{
			"1.2.3",
			"1.2.3~testing 1.2.3~unstable1 1.2.3~experimental-1 1.2.3.456 1.2.3.456-1",
			"1.2.2~testing 1.2.3~rc1~testing 1.2.4.456 1.2.3.456~rc1",
		},
		{"1.2.3-testing", "1.2.3~testing", "1.2.3"},
		{"1.2.3.456", "1.2.3.456", "1.2.3.457"},
		{"3.0.0-0", "3.0.0-0 1:3.0.0-0 3.0.0-0+deb12 3.0.0-0-1 3.0.0~0", "3.0.0 3.0.1-0"},
		{"1.2.3-beta", "1.2.3-0~beta 1.2.3-0.1~beta 1.2.3~beta", "1.2.3-0 1.2.3-1~bpo12 1.2.2-0~beta"},
		{"1.2", "1.2 1.2.0-1", "1.2.3"},
		{"1.2.3-rc.2", "1.2.3~rc2 1.2.3~rc.2-1 1.2.3-rc.2 1.2.3~rc2+deb12", "1.2.3 1.2.3~rc1 1.2.2~rc2"},
		{"1.2.3-SNAPSHOT-bd46ad5", "1.2.3~SNAPSHOT-bd46ad5", "1.2.3"},
		{"1.2.3+build.5", "1.2.3 1.2.3+build.5-1", "1.2.4+build.5"},
		{"3.28.6-1", "3.28.6-1 3.28.6.1 3.28.6-1-2", "3.28.6-2"},
		{"2026-12-21", "2026.12.21 20261221-1 2026-12-21", "2026.12.20"},
		{"r42", "42 42-1 0~r42", "41"},
	} {
		for versions, want := range map[string]bool{c.same: true, c.others: false} {
			for version := range strings.FieldsSeq(versions) {
				if isVersionOf(version, c.release) != want {
					t.Errorf("%s stands for %s: %t", version, c.release, !want)
				}
			}
		}
	}
}
