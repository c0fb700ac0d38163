package main

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"crypto/sha3"
	"crypto/sha512"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"hash"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/jedisct1/go-minisign"

	"github.com/relgen/relgen/emit"
	"github.com/relgen/relgen/testdata/fixture"
)

// This file is a model of the cargo-prebuilt client at 75a2798. It shares no
// code with the writer.

type clientInfo struct {
	Version     string            `json:"info_version"`
	ID          *string           `json:"id"`
	Release     *string           `json:"version"`
	License     *string           `json:"license"`
	Git         *string           `json:"git"`
	Description *string           `json:"description"`
	Bins        []string          `json:"bins"`
	Info        map[string]string `json:"info"`
	Archive     map[string]string `json:"archive"`
	Files       map[string]string `json:"files"`
	Targets     json.RawMessage   `json:"targets"`
	Hashes      clientHashes      `json:"hashes"`

	archives map[string]string
}

type clientHashes map[string]struct {
	Archive map[string]string            `json:"archive"`
	Bins    map[string]map[string]string `json:"bins"`
}

func decodeStrictly(data []byte, v any) error {
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	return decoder.Decode(v)
}

func hasExactly(object map[string]string, required, optional string) error {
	for _, name := range strings.Fields(required) {
		if _, ok := object[name]; !ok {
			return fmt.Errorf("missing field %s", name)
		}
	}
	for name := range object {
		if !slices.Contains(strings.Fields(required+" "+optional), name) {
			return fmt.Errorf("unknown field %s", name)
		}
	}
	return nil
}

func parseInfo(data []byte) (i clientInfo, err error) {
	if err := decodeStrictly(data, &i); err != nil {
		return i, err
	}
	if slices.Contains([]*string{i.ID, i.Release, i.License, i.Git, i.Description}, nil) || i.Bins == nil ||
		i.Info == nil ||
		i.Archive["compression"] != "gz" {
		return i, errors.New("missing field")
	}
	switch {
	case i.Version == "1" && i.Hashes == nil:
		var targets []string
		err = json.Unmarshal(i.Targets, &targets)
		i.archives = map[string]string{}
		for _, target := range targets {
			i.archives[target] = target + "." + i.Archive["ext"]
		}
		return i, errors.Join(
			err,
			hasExactly(i.Archive, "compression ext", ""),
			hasExactly(i.Files, "hash license deps audit", "sig_info sig_hash"),
		)
	case i.Version == "2" && i.Hashes != nil && i.Archive["package"] == "tar":
		return i, errors.Join(
			json.Unmarshal(i.Targets, &i.archives),
			hasExactly(i.Archive, "compression package", ""),
			hasExactly(i.Files, "license deps audit", ""),
		)
	}
	return i, errors.New("no version fits")
}

func parseHashes(data []byte) (clientHashes, error) {
	var file struct {
		Version string       `json:"hashes_version"`
		Hashes  clientHashes `json:"hashes"`
	}
	if err := decodeStrictly(data, &file); err != nil || file.Version != "1" {
		return nil, errors.Join(errors.New("not hashes of version 1"), err)
	}
	return file.Hashes, nil
}

func checkDigests(data []byte, sums map[string]string) error {
	known := map[string]hash.Hash{
		"sha256":   sha256.New(),
		"sha512":   sha512.New(),
		"sha3_256": sha3.New256(),
		"sha3_512": sha3.New512(),
	}
	for name, sum := range sums {
		if known[name] == nil {
			return fmt.Errorf("unknown hash %s", name)
		}
		if known[name].Write(data); hex.EncodeToString(known[name].Sum(nil)) != sum {
			return fmt.Errorf("wrong %s", name)
		}
	}
	if len(sums) == 0 {
		return errors.New("no hash")
	}
	return nil
}

type cargoClient struct {
	index string
	key   minisign.PublicKey
}

func (c cargoClient) fetchSigned(file string) ([]byte, error) {
	data, err := os.ReadFile(file)
	signature, missing := minisign.NewSignatureFromFile(file + ".minisig")
	if err != nil || missing != nil || string(signature.SignatureAlgorithm[:]) != "ED" {
		return nil, errors.Join(errors.New("no prehashed signature"), err, missing)
	}
	data = bytes.TrimSpace(data)
	_, err = c.key.Verify(data, signature)
	return data, err
}

// install returns the programs by their file names.
func (c cargoClient) install(id, target string) (map[string][]byte, error) {
	version, err := os.ReadFile(filepath.Join(c.index, "stable-index", id))
	if err != nil {
		return nil, err
	}
	release := filepath.Join(c.index, id+"-"+strings.TrimSpace(string(version)))
	data, err := c.fetchSigned(filepath.Join(release, "info.json"))
	if err != nil {
		return nil, err
	}
	info, err := parseInfo(data)
	if err != nil || info.archives[target] == "" {
		return nil, errors.Join(errors.New("no such target"), err)
	}
	if info.Version == "1" {
		if data, err = c.fetchSigned(filepath.Join(release, info.Files["hash"])); err != nil {
			return nil, err
		}
		if info.Hashes, err = parseHashes(data); err != nil {
			return nil, err
		}
	}
	for _, companion := range info.Files {
		if _, err := os.Stat(filepath.Join(release, companion)); err != nil {
			return nil, err
		}
	}
	data, err = os.ReadFile(filepath.Join(release, info.archives[target]))
	if err = errors.Join(err, checkDigests(data, info.Hashes[target].Archive)); err != nil || len(data) > 50<<20 {
		return nil, errors.Join(errors.New("bad archive"), err)
	}
	return unpackPrograms(data, info, target)
}

func unpackPrograms(archive []byte, info clientInfo, target string) (map[string][]byte, error) {
	z, err := gzip.NewReader(bytes.NewReader(archive))
	if err != nil {
		return nil, err
	}
	z.Multistream(false)
	installed := map[string][]byte{}
	for members := tar.NewReader(z); ; {
		h, err := members.Next()
		if errors.Is(err, io.EOF) {
			return installed, nil
		} else if err != nil {
			return nil, err
		}
		bin, isExe := strings.CutSuffix(h.Name, ".exe")
		if h.Typeflag != tar.TypeReg || !slices.Contains(info.Bins, bin) ||
			isExe != strings.Contains(target, "windows") {
			return nil, fmt.Errorf("%s is not a program of the package", h.Name)
		}
		installed[h.Name], err = io.ReadAll(members)
		if err = errors.Join(err, checkDigests(installed[h.Name], info.Hashes[target].Bins[h.Name])); err != nil {
			return nil, err
		}
	}
}

func TestCargoModelReadsTheClientsOwnFiles(t *testing.T) {
	t.Parallel()
	for _, n := range []string{"1", "2"} {
		info := fixture.Data(t, "cargo-prebuilt/info_"+n+".json")
		_, err := parseInfo(info)
		fixture.Must(t, err)
		_, err = parseHashes(fixture.Data(t, "cargo-prebuilt/hashes_"+n+".json"))
		fixture.Must(t, err)
		_, err = parseInfo(bytes.Replace(info, []byte(`"hash":`), []byte(`"sig_hashes": "", "hash":`), 1))
		fixture.MustFail(t, err, "unknown field sig_hashes")
	}
}

func TestCargoModelInstalls(t *testing.T) {
	t.Parallel()
	for _, version := range []string{"1", "2"} {
		dir := sample(t, "cargo-prebuilt:", "cargo-prebuilt: {info_version: "+version+"}")
		out := emitTo(t, dir, "out", emit.Options{Only: []string{"cargo-prebuilt"}})
		key, err := minisign.NewPublicKeyFromFile(filepath.Join(dir, "minisign.pub"))
		fixture.Must(t, err)
		client := cargoClient{filepath.Join(out, "cargo-prebuilt"), key}
		for target, platform := range map[string]string{
			"x86_64-unknown-linux-gnu": "linux/amd64", "x86_64-unknown-linux-musl": "linux/amd64",
			"aarch64-unknown-linux-gnu": "linux/arm64/glibc",
			"x86_64-apple-darwin":       "darwin/amd64+arm64/10.13", "aarch64-apple-darwin": "darwin/amd64+arm64/10.13",
			"x86_64-pc-windows-msvc": "windows/amd64",
		} {
			installed, err := client.install("hello", target)
			got := slices.Concat(installed["hello"], installed["hello.exe"])
			if err != nil ||
				!bytes.Equal(got, fixture.Program(platform)) {
				t.Errorf("version %s, %s: not the program for %s: %v", version, target, platform, err)
			}
		}
		_, err = client.install("hello", "aarch64-unknown-linux-musl")
		fixture.MustFail(t, err, "no such target")
		if v, err := verifySample(t.Context(), dir, out); err != nil || !v.OK {
			t.Errorf("version %s: %+v, %v", version, v, err)
		}
	}
}
