package build

import (
	"strings"
	"testing"
)

func TestVersionFromNames(t *testing.T) {
	for names, want := range map[string]string{
		"hello-1.2.3-linux-amd64.tar.gz hello_1.2.3-1_amd64.deb": "1.2.3",
		"hello-v2.0.0-rc.1-ubuntu-22.04.zip":                     "2.0.0-rc.1",
		"hello-1.2.3.zip notes-1.2.2.txt":                        "1.2.3",
		"hello-1.2.3.zip hello-1.2.2.zip":                        "",
		"hello-linux-386.zip":                                    "",
	} {
		var files []string
		for name := range strings.FieldsSeq(names) {
			files = append(files, name+" text")
		}

		r := survey(t, "", files...)
		if r.Version != want || (r.NeedVersion() != nil) != (want == "") {
			t.Errorf("%s: got %q, %v", names, r.Version, r.NeedVersion())
		}
	}
}
