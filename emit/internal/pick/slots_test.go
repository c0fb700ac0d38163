package pick

import (
	"strings"
	"testing"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/trait"
)

// The files of a row are in the order in which they win a slot.
func TestOrder(t *testing.T) {
	arm := []string{"arm"}
	rows := map[string][]build.File{
		"libc":    {{Libc: "glibc"}, {Libc: "static"}, {Libc: "musl"}},
		"runtime": {{Libc: "msvc"}, {Libc: "mingw"}, {Libc: "gnullvm"}},
		"level":   {{}, {Variant: "v2"}, {Variant: "v3"}},
		"arm": {
			{Arch: arm, Variant: "v7"},
			{Arch: arm},
			{Arch: arm, SoftFloat: true},
			{Arch: arm, Variant: "v6"},
		},
		"universal": {{Arch: []string{"arm64"}}, {Arch: []string{"amd64", "arm64"}}},
		"current":   {{Packing: "zip"}, {Packing: "tar.gz", Deprecated: "It ends."}},
		"packing":   {{Packing: "tar.gz"}, {Packing: "tar.xz"}, {Packing: "zip"}, {}},
		"windows":   {{OS: "windows", Packing: "zip"}, {OS: "windows", Packing: "tar.gz"}},
	}

	order := Order(UsualLibc)
	for name, files := range rows {
		for i := 1; i < len(files); i++ {
			if order(files[i-1], files[i]) >= 0 || order(files[i], files[i-1]) <= 0 {
				t.Errorf("%s: file %d does not beat the next", name, i-1)
			}
		}
	}
}

func TestFill(t *testing.T) {
	offer := func(name string, slots Slots) Offer { return Offer{build.File{Name: name}, slots} }
	tests := []struct {
		name   string
		offers []Offer
		want   string
	}{
		{"the closer wins", []Offer{offer("a", Slots{"x": 1, "y": 0}), offer("b", Slots{"x": 0})}, "x=b y=a"},
		{"a loser is named", []Offer{offer("a", Slots{"x": 1}), offer("b", Slots{"x": 0})}, "x=b a: b fits x better"},
		{"a tie is one error", []Offer{offer("a", Slots{"x": 0, "y": 0}), offer("b", Slots{"x": 0, "y": 0})}, "tie"},
	}

	for _, test := range tests {
		var out format.Result
		winners, err := Fill(format.Input{Release: &build.Release{}}, &out, test.offers)

		var got []string
		for _, slot := range winners.Slots() {
			got = append(got, slot+"="+winners[slot].Name)
		}
		for _, omission := range out.Omissions {
			got = append(got, omission.File+": "+omission.Detail)
		}
		for _, f := range finding.Of(err) {
			got = append(got, f.Code)
		}

		if strings.Join(got, " ") != test.want {
			t.Errorf("%s: got %q, want %q", test.name, got, test.want)
		}
	}
}

func TestACurrentBuildWinsWhereItStarts(t *testing.T) {
	old := build.File{Libc: trait.Glibc, Deprecated: "Old", Contents: &build.Contents{}}
	static := build.File{Libc: trait.Musl, Static: true, Contents: &build.Contents{}}
	dynamic := build.File{Libc: trait.Musl, Contents: &build.Contents{}}

	if CurrentFirst(static, old) >= 0 || CurrentFirst(old, static) <= 0 || CurrentFirst(dynamic, old) != 0 {
		t.Error("only the static build should beat the deprecated one")
	}
}
