package archive

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/relgen/relgen/internal/finding"
)

const (
	arMagic        = "!<arch>\n"
	maxControlFile = 1 << 20
)

// debPackings are those of a deb's members that relgen can unpack.
var debPackings = []string{"tar", "tar.gz", "tar.xz", "tar.zst", "tar.bz2"}

// DebControl returns a deb's control file. It reads the package to its end, and refuses a damaged one.
func DebControl(ctx context.Context, stream io.Reader) (string, error) {
	return readDeb(ctx, bufio.NewReader(stream), true)
}

var architectureField = regexp.MustCompile(`(?im)^Architecture:[ \t]*(\S+)`)

// DebArch returns the architecture that a control file states, or "".
func DebArch(control string) string {
	if field := architectureField.FindStringSubmatch(control); field != nil {
		return field[1]
	}

	return ""
}

func damagedDeb(problem string) error {
	return finding.BadArchive.New("it is no sound deb: %s", problem).WithHint("build or copy it again")
}

// readDeb takes the three members of a deb in their order. It stops after the second unless checksData is set.
func readDeb(ctx context.Context, r *bufio.Reader, checksData bool) (control string, err error) {
	if !bytes.HasPrefix(peek(r), []byte(arMagic)) {
		return "", damagedDeb("it does not start as one")
	}
	_, _ = r.Discard(len(arMagic)) // it has been seen

	err = readArMember(r, "debian-binary", func(Input) error { return nil })
	if err != nil {
		return "", err
	}

	err = readArMember(r, "control.", func(in Input) (err error) {
		control, err = readControl(ctx, in)

		return err
	})
	if err != nil || !checksData {
		return control, err
	}

	return control, readArMember(r, "data.", func(in Input) error {
		if !slices.Contains(debPackings, in.Packing) {
			return nil // only its length can be checked
		}

		return Walk(ctx, in, func(Member, io.Reader) error { return nil })
	})
}

// readArMember shows the next member to read, with the rest of its name as its packing. That name must start
// with the prefix. As dpkg does, it passes over members whose names start with _.
func readArMember(r *bufio.Reader, prefix string, read func(Input) error) error {
	for {
		var header struct {
			Name [16]byte
			_    [32]byte
			Size [10]byte
			End  [2]byte
		}
		err := binary.Read(r, binary.BigEndian, &header)
		size, badSize := strconv.ParseUint(strings.TrimSpace(string(header.Size[:])), 10, 63)
		name := strings.TrimRight(string(header.Name[:]), " /")
		packing, isWanted := strings.CutPrefix(name, prefix)
		if err != nil || badSize != nil || string(header.End[:]) != "`\n" || (!isWanted && !strings.HasPrefix(name, "_")) {
			return damagedDeb("it lacks its member " + strings.TrimSuffix(prefix, "."))
		}

		content := &io.LimitedReader{R: r, N: int64(size)}
		if isWanted {
			err = read(Input{Stream: content, Size: int64(size), Packing: packing})
		}
		if _, unread := io.Copy(io.Discard, content); err != nil || unread != nil {
			return cmp.Or(err, unread)
		}
		if content.N > 0 {
			return damagedDeb("it is truncated")
		}

		_, _ = r.Discard(int(size % 2)) // the last member may lack its padding
		if isWanted {
			return nil
		}
	}
}

func readControl(ctx context.Context, in Input) (string, error) {
	if !slices.Contains(debPackings, in.Packing) {
		return "", damagedDeb("its control member is packed as " + strconv.Quote(in.Packing))
	}

	var control []byte
	err := Walk(ctx, in, func(m Member, content io.Reader) (err error) {
		if m.Path == "control" {
			control, err = io.ReadAll(io.LimitReader(content, maxControlFile+1))
		}

		return err
	})
	if err == nil && (len(control) == 0 || len(control) > maxControlFile) {
		err = damagedDeb("its control file is missing, or larger than 1 MiB")
	}

	return string(control), err
}
