package sign

import (
	"bytes"
	"encoding/base64"
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/ProtonMail/go-crypto/openpgp"
	"github.com/ProtonMail/go-crypto/openpgp/armor"
	"github.com/ProtonMail/go-crypto/openpgp/packet"
	"github.com/agnivade/levenshtein"

	"github.com/relgen/relgen/internal/text"
)

var (
	errDamaged  = errors.New("the signature is damaged")
	errMismatch = errors.New("the signature does not match the file")
)

func armored(kind string, headers map[string]string, data []byte, withChecksum bool) ([]byte, error) {
	var out bytes.Buffer
	w, err := armor.EncodeWithChecksumOption(&out, kind, headers, withChecksum)
	if err != nil {
		return nil, err
	}

	_, err = w.Write(data)
	err = errors.Join(err, w.Close())

	return append(out.Bytes(), '\n'), err
}

// armorSignature writes a signature as text. It leaves the checksum out from
// version 6 on, as RFC 9580 demands.
func armorSignature(data []byte, comment string) ([]byte, error) {
	isVersion6 := func(p *packet.OpaquePacket) bool { return bytes.HasPrefix(p.Contents, []byte{6}) }
	withChecksum := !slices.ContainsFunc(splitPackets(data), isVersion6)

	return armored(openpgp.SignatureType, map[string]string{"Comment": comment}, data, withChecksum)
}

// signatureLines splits a signature file. It takes LF or CRLF line ends, and no
// mix of them.
func signatureLines(signature []byte) []string {
	whole := string(signature)
	if strings.Count(whole, "\r\n") == strings.Count(whole, "\n") {
		whole = strings.ReplaceAll(whole, "\r\n", "\n")
	}

	return strings.Split(strings.TrimRight(whole, "\n"), "\n")
}

// isOneByteOff reports a comment that is one byte away from the standard one. No
// signature covers comments, so this is how damage to them shows.
func isOneByteOff(line, standard string) bool {
	return line != standard && len(line) <= len(standard)+1 && levenshtein.ComputeDistance(line, standard) == 1
}

var armorHeader = regexp.MustCompile(`^[\w-]+:( [^\r]*)?$`)

// unarmorSignature returns a signature's packets. It is strict where the library
// is lenient, so that any damage is reported. A binary signature is returned as it
// is.
func unarmorSignature(signature []byte) ([]byte, error) {
	if len(signature) > 0 && signature[0]&0x80 != 0 {
		return signature, nil
	}

	const begin, end = "-----BEGIN PGP SIGNATURE-----", "-----END PGP SIGNATURE-----"
	var packets []byte
	for lines := signatureLines(signature); len(lines) > 0; {
		blank := slices.Index(lines, "")
		last := slices.Index(lines, end)
		if lines[0] != begin || blank < 0 || last < blank+2 {
			return nil, errDamaged
		}

		for _, header := range lines[1:blank] {
			if !armorHeader.MatchString(header) || isOneByteOff(header, "Comment: "+text.SignatureComment) {
				return nil, errDamaged
			}
		}

		body := lines[blank+1 : last]
		checksum := ""
		if strings.HasPrefix(lines[last-1], "=") && len(lines[last-1]) == len("=AAAA") {
			body = body[:len(body)-1]
			checksum = lines[last-1]
		}

		encoded := strings.Join(body, "")
		data, err := base64.StdEncoding.DecodeString(encoded)
		if err != nil || base64.StdEncoding.EncodeToString(data) != encoded {
			return nil, errDamaged
		}
		again, err := armored(openpgp.SignatureType, nil, data, true)
		if err != nil || (checksum != "" && !bytes.Contains(again, []byte("\n"+checksum+"\n"))) {
			return nil, errDamaged
		}

		packets = append(packets, data...)
		for lines = lines[last+1:]; len(lines) > 0 && lines[0] == ""; {
			lines = lines[1:]
		}
	}

	return packets, nil
}
