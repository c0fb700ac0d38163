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
