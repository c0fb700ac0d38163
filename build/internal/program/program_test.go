package program

import (
	"bytes"
	"encoding/binary"
	"errors"
	"os"
	"reflect"
	"runtime"
	"slices"
	"testing"
	"testing/iotest"

	"github.com/relgen/relgen/testdata/fixture"
)

var headers = map[string]Header{
	"linux/amd64/glibc":        {Executable, "linux", false, []string{"amd64"}, "glibc", ""},
	"linux/arm/musl":           {Executable, "linux", false, []string{"arm"}, "musl", ""},
	"linux/s390x":              {Executable, "linux", true, []string{"s390x"}, "static", ""},
	"linux/ppc64le":            {Executable, "linux", true, []string{"ppc64le"}, "static", ""},
	"freebsd/386":              {Executable, "freebsd", false, []string{"386"}, "", ""},
	"darwin/arm64/12.3":        {Executable, "darwin", false, []string{"arm64"}, "", "12.3"},
	"darwin/amd64+arm64/10.13": {Executable, "darwin", false, []string{"amd64", "arm64"}, "", "10.13"},
	"windows/arm64":            {Executable, "windows", false, []string{"arm64"}, "", ""},
}

func read(data []byte) (Header, error) {
	return new(Reader).Read(bytes.NewReader(data), int64(len(data)))
}

func TestHeaders(t *testing.T) {
	for platform, want := range headers {
		got, err := new(Reader).Read(iotest.OneByteReader(bytes.NewReader(fixture.Program(platform))), -1)
		if err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v, %v; want %+v", platform, got, err, want)
		}
	}
}

func TestRealProgram(t *testing.T) {
	own, err := os.Executable()
	fixture.Must(t, err)
	if got, err := read(fixture.Read(t, own)); err != nil || got.Kind != Executable || got.OS != runtime.GOOS || !slices.Equal(got.Arch, []string{runtime.GOARCH}) {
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
	f.Fuzz(func(t *testing.T, data []byte) {
		if got, err := read(data); err != nil && !errors.Is(err, ErrMalformed) || err == nil && got.Kind == Executable && got.OS == "" {
			t.Errorf("got %+v, %v", got, err)
		}
	})
}
