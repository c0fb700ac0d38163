package sign

import (
	"bytes"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/ProtonMail/go-crypto/openpgp"
	pgperrors "github.com/ProtonMail/go-crypto/openpgp/errors"
	"github.com/ProtonMail/go-crypto/openpgp/packet"

	"github.com/relgen/relgen/internal/finding"
)

// The packet tags of RFC 9580.
const (
	tagSignature    = 2
	tagSecretKey    = 5
	tagPublicKey    = 6
	tagSecretSubkey = 7
	tagTrust        = 12
	tagPublicSubkey = 14
)

const exportHint = "export it with \"gpg --export-secret-keys --armor KEY_ID\", and pass all of that text"

func isPrimary(p *packet.OpaquePacket) bool { return p.Tag == tagSecretKey || p.Tag == tagPublicKey }
func isSubkey(p *packet.OpaquePacket) bool {
	return p.Tag == tagSecretSubkey || p.Tag == tagPublicSubkey
}

// splitPackets returns the packets of data, or nil unless it is whole packets from
// end to end.
func splitPackets(data []byte) (all []*packet.OpaquePacket) {
	for r := bytes.NewReader(data); r.Len() > 0; {
		p, err := packet.NewOpaqueReader(r).Next()
		if err != nil {
			return nil
		}
		all = append(all, p)
	}
	return all
}

// keyPackets returns the packets of a key, or nil unless data starts with a key
// and has a signature. Random bytes often pass for packets, but not for ones with
// known versions.
func keyPackets(data []byte) []*packet.OpaquePacket {
	known := func(p *packet.OpaquePacket) bool {
		return len(p.Contents) > 0 && 3 <= p.Contents[0] && p.Contents[0] <= 6
	}
	all := splitPackets(data)
	if slices.ContainsFunc(all, func(p *packet.OpaquePacket) bool {
		return p.Tag == tagSignature && known(p)
	}) && isPrimary(all[0]) && known(all[0]) {
		return all
	}

	return nil
}

// dashes may have passed through a word processor.
const dashes = `[-\x{2013}\x{2014}]+`

var (
	keyBlock = regexp.MustCompile(
		`BEGINPGP(?:PRIVATE|SECRET|PUBLIC)KEYBLOCK` + dashes + `(.*?)` + dashes + `ENDPGP`,
	)
	armorChecksum = regexp.MustCompile(`=+([A-Za-z0-9+/]{4})?$`)
	// keyStart is how the header of a key packet begins in base64.
	keyStart = regexp.MustCompile(`[lm][A-Za-z0-9+/]|x[Q-Za-v]`)
)

// findPackets looks through the layers of data for OpenPGP keys.
func findPackets(data []byte) []*packet.OpaquePacket {
	for raw, text := range layers(data) {
		for _, added := range []string{"", "\n", "\r\n"} {
			if all := keyPackets(bytes.TrimSuffix(raw, []byte(added))); all != nil {
				return all
			}
		}

		var all []*packet.OpaquePacket
		blocks := keyBlock.FindAllStringSubmatch(text, -1)
		for _, block := range blocks {
			packets := blockPackets(block[1])
			if packets == nil {
				return nil
			}
			all = append(all, packets...)
		}

		if body, err := decodeBase64(armorChecksum.ReplaceAllString(text, "")); blocks == nil && err == nil {
			all = keyPackets(body) // the BEGIN and END lines were left out
		}
		if all != nil {
			return all
		}
	}
	return nil
}

// blockPackets finds where the armor's headers end by trying each place.
func blockPackets(body string) []*packet.OpaquePacket {
	const longestHeader = 512

	body = armorChecksum.ReplaceAllString(body, "")
	body = body[len(strings.TrimRight(body, base64Letters)):]
	for i := range min(len(body)-1, longestHeader) {
		if !keyStart.MatchString(body[i : i+2]) {
			continue
		}
		if data, err := decodeBase64(body[i:]); err == nil {
			if all := keyPackets(data); all != nil {
				return all
			}
		}
	}

	return nil
}

// readKeys parses each key on its own, since the library's reader of key
// rings passes over a key that it cannot read, and another would sign.
func readKeys(packets []*packet.OpaquePacket) (openpgp.EntityList, error) {
	var keys openpgp.EntityList
	for len(packets) > 0 {
		n := 1 + slices.IndexFunc(packets[1:], isPrimary)
		if n == 0 {
			n = len(packets)
		}

		if bytes.HasPrefix(packets[0].Contents, []byte{5}) {
			return nil, finding.BadKey.
				New("it is a key of version 5, as GnuPG makes for Ed448, which relgen cannot read").
				WithHint(`sign with "use_gpg: true", and check its signatures with gpg`)
		}

		key, err := readKey(packets[:n])
		if err != nil {
			return nil, finding.BadKey.New("the key is damaged or of an unsupported kind (%w)", err).
				WithHint(`export it again; to sign with it, "use_gpg: true" may help`)
		}

		keys = append(keys, key)
		packets = packets[n:]
	}

	return keys, nil
}

func readKey(packets []*packet.OpaquePacket) (key *openpgp.Entity, err error) {
	defer func() {
		if recover() != nil { // the library trusts some lengths in a key
			key = nil
			err = errors.New("malformed packet")
		}
	}()

	var data bytes.Buffer
	skip := false
	for _, p := range packets {
		markAbsent(p)
		if isPrimary(p) || isSubkey(p) {
			// A subkey of an unknown kind, as for encryption, is no obstacle.
			err := checkKeyPacket(p)
			_, skip = errors.AsType[pgperrors.UnsupportedError](err)
			if err != nil && (!skip || isPrimary(p)) {
				return nil, err
			}
		}

		if !skip && p.Tag != tagTrust {
			if err := p.Serialize(&data); err != nil {
				return nil, err
			}
		}
	}

	key, err = openpgp.ReadEntity(packet.NewReader(&data))
	if errors.Is(err, io.EOF) {
		return nil, io.ErrUnexpectedEOF
	} else if err != nil {
		return nil, err
	}

	self, _ := key.PrimarySelfSignature()
	if self == nil {
		return nil, errors.New("no self-signature")
	}

	if !self.FlagsValid { // a key that states no uses has them all
		self.FlagsValid = true
		self.FlagSign = true
	}

	return key, nil
}

// checkKeyPacket parses a key and bounds its Argon2 parameters, at the 2 GiB
// that RFC 9580 recommends.
func checkKeyPacket(p *packet.OpaquePacket) error {
	const aead, argon2, saltSize, mostMemory, mostWork = 253, 4, 16, 21, 8 << 21

	parsed, err := p.Parse()
	key, secret := parsed.(*packet.PrivateKey)
	if err != nil || !secret || !key.Encrypted {
		return err
	}

	var public bytes.Buffer
	if err := key.PublicKey.Serialize(&public); err != nil {
		return err
	}

	protection := p.Contents[len(splitPackets(public.Bytes())[0].Contents):]
	mode := 3 // after the usage, the cipher and the AEAD mode
	if key.Version == 6 {
		mode += 2
	}

	if protection[0] == aead && protection[mode] == argon2 {
		passes := protection[mode+saltSize+1]
		memory := protection[mode+saltSize+3]
		if memory > mostMemory || int(passes)<<memory > mostWork {
			return errors.New("its protection asks for too much time or memory")
		}
	}

	return nil
}

// markAbsent turns GnuPG's stub of a key on a smartcard, which the library
// refuses, into its stub of an absent key.
func markAbsent(p *packet.OpaquePacket) {
	const onCard, longestSerial = "GNU\x02", 17
	i := bytes.LastIndex(p.Contents, []byte(onCard))
	isSecret := p.Tag == tagSecretKey || p.Tag == tagSecretSubkey
	if isSecret && i >= 2 && p.Contents[i-2] == 101 && len(p.Contents)-i <= len(onCard)+longestSerial {
		p.Contents = append(p.Contents[:i], "GNU\x01"...)
	}
}
