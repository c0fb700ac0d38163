package program

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"testing"
	"testing/iotest"

	"github.com/relgen/relgen/testdata/fixture"
)

// headers are by the fixture's platform.
var headers = map[string]string{
	"linux/amd64/glibc":        "linux [amd64] glibc",
	"linux/arm/musl":           "linux [arm] musl",
	"linux/s390x":              "linux [s390x] static",
	"linux/ppc64le":            "linux [ppc64le] static",
	"freebsd/386":              "freebsd [386] ",
	"darwin/arm64/12.3":        "darwin [arm64] 12.3",
	"darwin/amd64+arm64/10.13": "darwin [amd64 arm64] 10.13",
	"windows/arm64":            "windows [arm64] ",
}

func read(data []byte) (Header, error) {
	return new(Reader).Read(bytes.NewReader(data), int64(len(data)))
}

func TestHeaders(t *testing.T) {
	for platform, want := range headers {
		got, err := new(Reader).Read(iotest.OneByteReader(bytes.NewReader(fixture.Program(platform))), -1)
		described := fmt.Sprintf("%s %v %s", got.OS, got.Arch, got.Libc+got.MacOSMin)
		if err != nil || got.Kind != Executable || described != want || got.AnyELF != (got.Libc == "static") {
			t.Errorf("%s: got %+v, %v; want %+v", platform, got, err, want)
		}
	}
}

func TestRealProgram(t *testing.T) {
	own, err := os.Executable()
	fixture.Must(t, err)
	got, err := read(fixture.Read(t, own))
	if err != nil || got.Kind != Executable || got.OS != runtime.GOOS ||
		!slices.Equal(got.Arch, []string{runtime.GOARCH}) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestLookalikes(t *testing.T) {
	for _, data := range []string{"", "MZ is where this text starts", "\xca\xfe\xba\xbe\x00\x00\x00\x34 a Java class", "#![no_std]"} {
		if got, err := read([]byte(data)); err != nil || got.Kind != None {
			t.Errorf("%q: got %+v, %v", data, got, err)
		}
	}
}

func TestAbsurdSizes(t *testing.T) {
	for platform, offset := range map[string]int{"linux/amd64/glibc": 96, "linux/arm64": 36, "darwin/arm64": 20, "darwin/amd64+arm64": 16} {
		data := fixture.Program(platform)
		binary.LittleEndian.PutUint32(data[offset:], 0x7fffff7f)
		if _, err := read(data); !errors.Is(err, ErrMalformed) {
			t.Errorf("%s: got %v", platform, err)
		}
	}
}

func FuzzRead(f *testing.F) {
	for platform := range headers {
		f.Add(fixture.Program(platform))
	}
	if _, err := exec.LookPath("gcc"); err == nil {
		for _, file := range compile(f, "gcc") {
			f.Add(fixture.Read(f, file))
		}
	}

	f.Fuzz(func(t *testing.T, data []byte) {
		got, err := read(data)
		if (err != nil && !errors.Is(err, ErrMalformed)) ||
			(err == nil && got.Kind == Executable && got.OS == "") {
			t.Errorf("got %+v, %v", got, err)
		}
	})
}
