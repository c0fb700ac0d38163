package xpm

import (
	"encoding/json"
	"testing"

	"github.com/relgen/relgen/testdata/fixture"
)

func TestWhichPlatformsStay(t *testing.T) {
	const released = `"win32-ia32":{"fileName":"a.zip","sha256":"5a"}}`

	for own, kept := range map[string]string{
		`{"linux-arm": {"skip": true, "why": "slow"}}`: `"linux-arm":{"skip":true,"why":"slow"},`,
		`{"linux-arm": {"skip": 1}}`:                   `"linux-arm":{"skip":1},`,
		`{"linux-arm": {"skip": {}}}`:                  `"linux-arm":{"skip":{}},`,
		`{"linux-arm": {"skip": false}}`:               "",
		`{"linux-arm": {"fileName": "old.zip"}}`:       "",
		`{"win32-ia32": {"skip": true}}`:               "",
		`{"win32-x86": {"skip": true}}`:                "",
		`{"linux-arm": true}`:                          "",
		`[]`:                                           "",
	} {
		var e existing
		e.XPack.Binaries.Platforms = []byte(own)

		got, err := json.Marshal(e.platformsWith(map[string]download{"win32-ia32": {FileName: "a.zip", SHA256: "5a"}}))
		fixture.Must(t, err)
		if want := "{" + kept + released; string(got) != want {
			t.Errorf("%s: got %s, want %s", own, got, want)
		}
	}
}
