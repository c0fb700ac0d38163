package tags

import (
	"fmt"
	"strings"
	"testing"
)

const hello Project = "hello"

func TestVersionOfAnyTag(t *testing.T) {
	for tag, want := range map[string]string{
		"v1.2.3":               "1.2.3",
		"hello-v1.2.3-rc.1":    "1.2.3-rc.1",
		"cli/v1.2.3":           "1.2.3",
		"s3-cli-1.2.3-1.5":     "1.2.3-1.5",
		"@example/hello@1.2.3": "1.2.3",
		"cli/v2":               "2",
		"nightly-2026.12.21":   "",
		"v.1.2.3":              "1.2.3",
		"cli/v.1.2.3":          "1.2.3",
		"main":                 "",
	} {
		if got := hello.Any(tag); got != want {
			t.Errorf("%s: got %q, want %q", tag, got, want)
		}
	}
}

func TestBestTag(t *testing.T) {
	for all, want := range map[string]string{
		"hello-1.2.3 v1.2.3 cli/v1.2.3":    "[v1.2.3]",
		"cli/v1.2.3 @example/hello@1.2.3":  "[@example/hello@1.2.3]",
		"cli/v1.2.3 r1.2.3":                "[cli/v1.2.3 r1.2.3]",
		"v11.2.3 v0.1.2.3 v2.0-1.2.3 v1.2": "[]",
		"v1.2.3-rc1 v1.2.30":               "[]",
	} {
		if got := fmt.Sprint(hello.Best(strings.Fields(all), "1.2.3", Prefixed)); got != want {
			t.Errorf("%s: got %s, want %s", all, got, want)
		}
	}
}

func TestLatestPrefix(t *testing.T) {
	for all, want := range map[string]string{
		"":                        "v",
		"v0.9.0 0.10.0 v1":        "",
		"hello-v1.0.0 lib/v2.0.0": "hello-v",
		"hello-1.0.0 v1.0.0":      "v",
		"release/1.0-rc1":         "release/",
	} {
		if got := hello.LatestPrefix(strings.Fields(all)); got != want {
			t.Errorf("%s: got %q, want %q", all, got, want)
		}
	}
}

func TestVersionOfAnOwnTag(t *testing.T) {
	for tag, want := range map[string]string{
		"hello1.26.8":           "1.26.8",
		"hello1.27rc1":          "1.27rc1",
		"@example/hello@2.6.11": "2.6.11",
		"hello-25.0.2+10":       "25.0.2+10",
		"hello2":                "",
		"hello2-1.0":            "",
		"@example/agent@2.6.11": "",
		"@example/2.6.11":       "",
		"agent/hello-1.2.3":     "",
	} {
		if got := hello.Own(tag); got != want {
			t.Errorf("%s: got %q, want %q", tag, got, want)
		}
	}
}

func TestTagsThatRespellAVersion(t *testing.T) {
	all := strings.Fields("jdk-25.0.2+10 jdk-25.0.2+10 jdk-25.0.20+1 jdk-125.0.2+1 REL_25_0_2 REL_1_25_0_2")
	if got := fmt.Sprint(hello.Respelled(all, "25.0.2")); got != "[jdk-25.0.2+10 REL_25_0_2]" {
		t.Errorf("got %s", got)
	}
}
