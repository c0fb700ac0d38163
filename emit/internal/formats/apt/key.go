package apt

import (
	"bytes"
	"crypto"
	"fmt"
	"slices"

	"github.com/ProtonMail/go-crypto/openpgp"
	"github.com/ProtonMail/go-crypto/openpgp/packet"

	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/sign"
)

// publicKey returns the armored key for the source. It warns where apt will refuse the repository.
func (s *Section) publicKey(out *format.Result) ([]byte, error) {
	const hint = `sign with an OpenPGP key; "relgen keygen openpgp" makes one that apt takes`
	if !s.Signs(sign.OpenPGPExtension) {
		out.Report(finding.NoOpenPGP.New("apt refuses an unsigned repository").WithHint(hint))

		return nil, nil
	}

	armor, signingKey, err := s.OpenPGPKey()
	if signingKey == "" || err != nil { // a dry run loads no key
		return nil, err
	}

	if fault := faultOf(armor, signingKey); fault != "" {
		out.Report(finding.NoOpenPGP.New("apt cannot use the OpenPGP key: %s", fault).WithHint(hint))
	}

	return armor, nil
}

// faultOf says why some current apt would refuse a key, or returns "". The older ones check with gpgv, and the
// newer ones with Sequoia.
func faultOf(armor []byte, signingKey string) string {
	entities, err := openpgp.ReadArmoredKeyRing(bytes.NewReader(armor))
	if err != nil || len(entities) == 0 {
		return "it is of a kind that only gpg knows"
	}

	self, _ := entities[0].PrimarySelfSignature()
	inUse := []openpgp.Subkey{{PublicKey: entities[0].PrimaryKey, Sig: self}}
	for _, subkey := range entities[0].Subkeys {
		if fmt.Sprintf("%X", subkey.PublicKey.Fingerprint) == signingKey {
			inUse = append(inUse, subkey)
		}
	}

	for _, k := range inUse {
		if fault := faultOfPart(k); fault != "" {
			return fault
		}
	}

	return ""
}

// usualCurves are those that every current apt takes.
var usualCurves = []packet.Curve{packet.Curve25519, packet.CurveNistP256, packet.CurveNistP384, packet.CurveNistP521}

func faultOfPart(k openpgp.Subkey) string {
	const usualVersion, fewestBits = 4, 2048

	algorithm := k.PublicKey.PubKeyAlgo
	isRSA := algorithm == packet.PubKeyAlgoRSA || algorithm == packet.PubKeyAlgoRSASignOnly
	bits, _ := k.PublicKey.BitLength() // only RSA's count
	curve, _ := k.PublicKey.Curve()    // RSA has none
	isElliptic := algorithm == packet.PubKeyAlgoEdDSA || algorithm == packet.PubKeyAlgoECDSA

	switch {
	case k.PublicKey.Version != usualVersion:
		return fmt.Sprintf("it is of version %d", k.PublicKey.Version)
	case isRSA && bits < fewestBits:
		return fmt.Sprintf("it has only %d bits", bits)
	case !isRSA && !isElliptic:
		return "its algorithm is too old or too new"
	case isElliptic && !slices.Contains(usualCurves, curve):
		return fmt.Sprintf("it is on the curve %s", curve)
	case k.Sig != nil && k.Sig.Hash == crypto.SHA1:
		return "it is self-signed with SHA-1"
	}

	return ""
}
