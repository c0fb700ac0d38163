package apt

import (
	"bytes"
	"cmp"
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/testdata/fixture"

	"github.com/ProtonMail/go-crypto/openpgp"
	"github.com/ProtonMail/go-crypto/openpgp/armor"
	"github.com/ProtonMail/go-crypto/openpgp/packet"
)

const control = "Package: hello\nVersion: 1:1.2.3-1\nArchitecture: all\n" +
	"Description: Greets\n you,\n .\n\tkindly\nX-Own:  é \nSection: misc\n"

func list(controls ...string) (string, error) {
	var debs []build.File
	for i, each := range controls {
		debs = append(
			debs,
			build.File{Name: fmt.Sprint(i, ".deb"), Size: 7, Control: each, Sums: map[build.Algorithm]string{"sha256": "5a"}},
		)
	}
	data, err := listPackages(debs, "pool/", &format.Result{})

	return string(data), err
}

func TestFieldsStayAsTheyAre(t *testing.T) {
	got, err := list(control + "filename: ../other.deb\nSHA512: 00\n 11\nMD5sum: 00\nSize: 1\n\n\n")
	if want := control + "Filename: pool/0.deb\nSize: 7\nSHA256: 5a\n\n"; got != want || err != nil {
		t.Errorf("got %q, %v, want %q", got, err, want)
	}
}

func TestAControlFileAddsNothing(t *testing.T) {
	for more, reason := range map[string]string{
		"\nPackage: other":    "an empty line",
		" \t\nPackage: other": "an empty line",
		"\r\nPackage: other":  "an empty line",
		"X: a\rFilename: b":   "a control character",
		"X: \x00":             "a control character",
		"Filename : b":        "no field",
		"#Filename: b":        "no field",
		"PACKAGE: other":      "the field PACKAGE twice",
	} {
		_, err := list(control + more)
		fixture.MustFail(t, err, reason)
	}

	_, err := list(strings.Replace(control, "hello", "hello; reboot", 1))
	fixture.MustFail(t, err, "no valid Package")
	_, err = list(strings.Replace(control, "1:", "", 1), strings.Replace(control, "1:", "0:", 1))
	fixture.MustFail(t, err, "0.deb and 1.deb are both the package hello 1.2.3-1 for all")
}

// Whatever is accepted makes one stanza, with relgen's own Filename and hash.
func TestEachDebIsOneStanza(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	parts := []string{"\n", "\n", " ", "\t", "\r", ":", "Filename", "Filename: x\n", "SHA256: 00", "A: b", "#", "-", "\v"}
	fileFields := regexp.MustCompile(`(?im)^(filename|sha256)\s*:|\n\s*\n`)

	accepted := 0
	for range 5000 {
		more := ""
		for range random.IntN(8) {
			more += parts[random.IntN(len(parts))]
		}

		got, err := list(control + more)
		if err != nil {
			continue
		}

		accepted++
		if found := fileFields.FindAllString(got, -1); !slices.Equal(found, []string{"Filename:", "SHA256:", "\n\n"}) {
			t.Fatalf("%q makes %q", more, got)
		}
	}

	if accepted < 500 {
		t.Errorf("only %d were accepted", accepted)
	}
}

func TestKeysThatAptRefuses(t *testing.T) {
	for want, config := range map[string]*packet.Config{
		"":                                    {Algorithm: packet.PubKeyAlgoEdDSA},
		"it is of version 6":                  {Algorithm: packet.PubKeyAlgoEd25519, V6Keys: true},
		"its algorithm is too old or too new": {Algorithm: packet.PubKeyAlgoEd25519},
		"it is on the curve BrainpoolP256":    {Algorithm: packet.PubKeyAlgoECDSA, Curve: packet.CurveBrainpoolP256},
		"it is on the curve SecP256k1":        {Algorithm: packet.PubKeyAlgoECDSA, Curve: packet.CurveSecP256k1},
		"it has only 1024 bits":               {RSABits: 1024},
	} {
		entity, err := openpgp.NewEntity("Hello Team", "", "", config)
		fixture.Must(t, err)

		var public bytes.Buffer
		packets, err := armor.Encode(&public, openpgp.PublicKeyType, nil)
		fixture.Must(t, cmp.Or(err, entity.Serialize(packets), packets.Close()))
		if got := faultOf(public.Bytes(), ""); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
