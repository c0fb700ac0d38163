package apt

import (
	"strings"
	"testing"
)

func TestMainPackage(t *testing.T) {
	for names, want := range map[string]string{
		"hello-dev hello-runtime":                "hello-runtime",
		"hello-doc hello-dbg hello-server":       "hello-server",
		"hi hello":                               "hello",
		"libhello-dev libhello1":                 "libhello1",
		"libhello1 hello-data hello-commandline": "hello-commandline",
		"hello-cli-extras hello-cli":             "hello-cli",
		"hello-dev":                              "hello-dev",
	} {
		var debs []deb
		for name := range strings.FieldsSeq(names) {
			debs = append(debs, deb{name: name})
		}

		if got := mainPackage(hello, debs); got != want {
			t.Errorf("of %s: got %s, want %s", names, got, want)
		}
	}

	bySection := []deb{{name: "hello-sdk", section: "contrib/libdevel"}, {name: "hello-server"}}
	if got := mainPackage(hello, bySection); got != "hello-server" {
		t.Errorf("by section: got %s", got)
	}
}
