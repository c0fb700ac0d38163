package apt

import (
	"fmt"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
)

var hello = &build.Release{Name: "hello", Version: "1.2.3"}

// debsOf makes debs from their files' names, which may be followed by "=" and another version for the inside.
func debsOf(files string) []deb {
	var all []build.File
	for file := range strings.FieldsSeq(files) {
		name, inside, _ := strings.Cut(file, "=")
		parts := strings.SplitN(strings.TrimSuffix(name, ".deb"), "_", 3)
		if inside != "" {
			parts[1] = inside
		}

		control := fmt.Sprintf("Package: %s\nVersion: %s\nArchitecture: %s\n", parts[0], parts[1], parts[2])
		all = append(all, build.File{Name: name, Control: control})
	}

	return readDebs(all)
}

func expectFindings(t *testing.T, input string, out format.Result, want string) {
	t.Helper()

	var lines []string
	for _, f := range out.Findings {
		lines = append(lines, f.Code+": "+f.Message)
	}

	if got := strings.Join(lines, "\n"); !regexp.MustCompile(`\A` + want + `\z`).MatchString(got) {
		t.Errorf("%s: got %q, want %q", input, got, want)
	}
}

func TestDoubtfulDebs(t *testing.T) {
	for files, want := range map[string]string{
		"hello_1.2.3_amd64.deb hello_1.2.3-1_arm64.deb hello-data_1.2.3_all.deb": "",
		"hello_1.2.3_hurd-i386.deb":                         "",
		"hello_1.2.3_x86_64.deb":                            `bad-deb: .*"x86_64"`,
		"hello_1.2.3_aarch64.deb":                           `bad-deb: .*"aarch64"`,
		"hello_1.2.3_any.deb":                               `bad-deb: .*"any"`,
		"hello_1.2.3_linux-amd64.deb":                       `bad-deb: .*"linux-amd64"`,
		"hello_1.2.3_amd64.deb=v1.2.3":                      `bad-deb: .*"v1.2.3"`,
		"hello_1.2.3_amd64.deb=1.2.2":                       `other-version: .*1.2.2, but the release is 1.2.3`,
		"hello_latest_amd64.deb=1.2.2":                      `other-version: .*`,
		"hello_1.2.3_all.deb hello-doc_1.2.3_all.deb=1.2.2": `other-version: .*`,
		"hello_1.2.3_all.deb hello-keyring_x_all.deb=7":     "",

		"hello_1.2.3~jammy_amd64.deb hello_1.2.3~noble_amd64.deb": `rival-debs: .*jammy.* and .*noble.*`,
		"hello_1.2.3-deb11_amd64.deb hello_1.2.3-deb12_all.deb":   `rival-debs: .*deb11.* and .*deb12.*`,
		"hello_1.2.3-2204_amd64.deb hello_1.2.3-2404_amd64.deb":   `rival-debs: .*`,
		"hello_1.2.3~jammy_amd64.deb hello_1.2.3~noble_arm64.deb": "",
		"hello_1.2.3-1_amd64.deb hello_1.2.3-2_amd64.deb":         "",
	} {
		var out format.Result
		warnOfDebs(hello, debsOf(files), &out)
		expectFindings(t, files, out, want)
	}
}

func TestADateInTheFuture(t *testing.T) {
	for days, want := range map[int]string{-1: "", 0: "", 2: "future-date: .*"} {
		var out format.Result
		date := time.Now().UTC().AddDate(0, 0, days).Format(time.DateOnly)
		warnOfDate(date, &out)
		expectFindings(t, date, out, want)
	}
}

func TestADebOfAnotherVersionIsNoRival(t *testing.T) {
	debs := debsOf("hello_1.2.2_amd64.deb hello_1.2.3_amd64.deb")
	debs[0].Evidence.OtherVersion = true // so it has had its warning

	var out format.Result
	warnOfDebs(hello, debs, &out)
	expectFindings(t, "an earlier deb", out, "")
}
