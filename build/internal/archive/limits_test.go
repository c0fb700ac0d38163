package archive

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/relgen/relgen/testdata/fixture"
)

func inspect(t *testing.T, packing string, data []byte) (*Contents, error) {
	return Inspect(
		t.Context(),
		Input{Stream: bytes.NewReader(data), At: bytes.NewReader(data), Size: int64(len(data)), Packing: packing},
	)
}

func tarHeader(t testing.TB, h tar.Header) []byte {
	var data bytes.Buffer
	fixture.Must(t, tar.NewWriter(&data).WriteHeader(&h))
	return data.Bytes()
}

func zipOf(t testing.TB, h zip.FileHeader) []byte {
	var data bytes.Buffer
	w := zip.NewWriter(&data)
	_, err := w.CreateRaw(&h)
	fixture.Must(t, errors.Join(err, w.Close()))
	return data.Bytes()
}

func TestLimits(t *testing.T) {
	entry := append([]byte("PK\x01\x02"), make([]byte, 42)...)
	for name, c := range map[string]struct {
		packing string
		data    []byte
		want    error
	}{
		"huge tar member": {"tar", tarHeader(t, tar.Header{Name: "a", Size: maxUnpacked + 1}), errUnpacked},
		"huge zip member": {"zip", zipOf(t, zip.FileHeader{Name: "a", UncompressedSize64: maxUnpacked + 1}), errUnpacked},
		"long name":       {"tar", tarHeader(t, tar.Header{Name: string(bytes.Repeat([]byte("a"), maxPath+1))}), errPath},
		"zip members":     {"zip", append(bytes.Repeat(entry, maxMembers+1), append([]byte("PK\x05\x06"), make([]byte, 18)...)...), errMembers},
		"zstd window":     {"zst", []byte("\x28\xb5\x2f\xfd\x00\xa0\x01\x00\x00"), errWindow},
		// The start of "xz --lzma2=dict=1536MiB".
		"xz window": {"xz", []byte("\xfd7zXZ\x00\x00\x04\xe6\xd6\xb4\x46\x02\x00\x21\x01\x25\x00\x00\x00\x3b\x78\x7b\x41\x01\x00\x00a"), errWindow},
	} {
		if _, err := inspect(t, c.packing, c.data); !errors.Is(err, c.want) {
			t.Errorf("%s: got %v, want %v", name, err, c.want)
		}
	}
}

func TestMemberCount(t *testing.T) {
	w := &walker{
		ctx:     t.Context(),
		limit:   maxUnpacked,
		members: maxMembers - 1,
		visit:   func(Member, io.Reader) error { return nil },
	}
	err := w.tar(bytes.NewReader(bytes.Repeat(tarHeader(t, tar.Header{Name: "a"}), 2)))
	if !errors.Is(
		err,
		errMembers,
	) {
		t.Errorf("got %v", err)
	}
}

func FuzzInspect(f *testing.F) {
	f.Add(
		"tar",
		append(
			tarHeader(f, tar.Header{Name: "a/b", Typeflag: tar.TypeSymlink, Linkname: "../c"}),
			make([]byte, 1024)...),
	)
	f.Add("zip", zipOf(f, zip.FileHeader{Name: `a\b`}))
	f.Add("", fixture.Program("linux/amd64"))
	f.Fuzz(func(t *testing.T, packing string, data []byte) {
		contents, err := inspect(t, packing, data)
		if err != nil {
			return
		}
		for _, e := range contents.Entries {
			if leadsOutside(e.Path) {
				t.Errorf("%q lies outside", e.Path)
			}
		}
	})
}

func FuzzPackageArch(f *testing.F) {
	control := slices.Concat(
		tarHeader(f, tar.Header{Name: "./control", Size: 18}), []byte("Architecture: i386"), make([]byte, 1518))
	f.Add(fmt.Appendf(nil, "!<arch>\n%-48s%-10d`\n%s", "control.tar", len(control), control))
	f.Add(slices.Concat([]byte("\xed\xab\xee\xdb"), make([]byte, 92), []byte("\x8e\xad\xe8\x01"), make([]byte, 12)))

	f.Fuzz(func(t *testing.T, data []byte) {
		arch := PackageArch(t.Context(), bytes.NewReader(data))
		if strings.Contains(arch, "\x00") && data[0] == 0xed {
			t.Errorf("the value of an rpm runs past its end: %q", arch)
		}
	})
}
