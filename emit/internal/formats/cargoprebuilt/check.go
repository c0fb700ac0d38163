package cargoprebuilt

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/verify"
	"github.com/relgen/relgen/internal/digest"
)

// Check implements [verify.Checker].
func (*Section) Check(_ context.Context, v *verify.Folder) {
	for _, file := range v.Files {
		folder := path.Dir(file)
		holds := func(member string) bool { return bytes.Contains(v.Head(file), []byte(member)) }

		switch {
		case path.Base(folder) == stableFolder:
			checkStable(v, file)
		case path.Base(file) == infoFile && (path.Base(path.Dir(folder)) == name || holds(`"info_version"`)):
			checkInfo(v, file)
		case path.Base(file) == hashesFile && holds(`"hashes_version"`):
			v.Beside(file, infoFile)
		}
	}
}

func checkStable(v *verify.Folder, file string) {
	data, ok := v.Read(file)
	// It is written without a line end, and the client trims one.
	release := path.Base(file) + "-" + strings.TrimSpace(string(data))
	if ok && !v.IsPartial() && !v.Has(path.Join(path.Dir(path.Dir(file)), release, infoFile)) {
		v.Fail(file, "it names the release %q, which has no %s here", release, infoFile)
	}
}

// readStrictly refuses unknown members, as the client does.
func readStrictly(v *verify.Folder, file string, value any) bool {
	var raw json.RawMessage
	if !v.ReadJSON(file, &raw) {
		return false
	}

	decoder := json.NewDecoder(bytes.NewReader(raw))
	decoder.DisallowUnknownFields()
	err := decoder.Decode(value)
	if err != nil {
		v.Fail(file, "the client would refuse it: %v", err)
	}

	return err == nil
}

// readIndex reads either version into the shape of the second. It also returns
// the manifest that holds the hashes.
func readIndex(v *verify.Folder, file string) (index infoV2, holder string, ok bool) {
	if !v.ReadJSON(file, &index.head) {
		return index, "", false
	}

	if index.InfoVersion == "2" {
		ok = readStrictly(v, file, &index)
		return index, file, ok
	}

	var info infoV1
	var list hashesV1
	if !readStrictly(v, file, &info) {
		return index, "", false
	}
	if _, ok := v.Beside(file, info.Files.Hash); !ok {
		return index, "", false
	}

	holder = path.Join(path.Dir(file), info.Files.Hash)
	v.Manifest(holder, true)
	if !readStrictly(v, holder, &list) {
		return index, "", false
	}

	if info.InfoVersion != "1" {
		v.Fail(file, "its info_version is neither 1 nor 2")
	} else if list.Version != "1" {
		v.Fail(holder, "its hashes_version is not 1")
	}

	index.Targets = map[string]string{}
	index.Hashes = list.Hashes
	for _, target := range info.Targets {
		index.Targets[target] = target + "." + info.Archive.Ext
	}

	return index, holder, true
}

func checkInfo(v *verify.Folder, file string) {
	v.Manifest(file, true)

	index, holder, ok := readIndex(v, file)
	if !ok {
		return
	}

	isComplete := index.ID != "" && index.Version != "" && len(index.Bins) > 0 && len(index.Targets) > 0
	if !isComplete || index.Archive.Compression != "gz" {
		v.Fail(file, "it lacks an id, version, bins, targets or the compression gz")
	}

	checkPlace(v, index.head, file, holder)

	for _, report := range []string{index.Files.License, index.Files.Deps, index.Files.Audit} {
		v.Beside(file, report)
	}

	for _, signature := range []string{index.Files.SigInfo, index.Files.SigHash} {
		if signature != "" {
			v.Beside(file, signature)
		}
	}

	for _, target := range slices.Sorted(maps.Keys(index.Targets)) {
		checkTarget(v, index, holder, target)
	}
}

// checkPlace passes a folder that is not named for a release, such as that of someone's downloads.
func checkPlace(v *verify.Folder, h head, manifests ...string) {
	want := h.ID + "-" + h.Version
	folder, above := v.Folders(manifests[0])
	version, hasID := strings.CutPrefix(folder, h.ID+"-")
	inIndex := above == name || v.Has(path.Join(path.Dir(manifests[0]), "..", stableFolder, h.ID))
	if folder == want || !inIndex && (!hasID || !startsAsVersion.MatchString(version)) {
		return
	}

	for _, file := range manifests {
		v.Fail(file, "it is that of %s, but lies in the folder %s", want, folder)
	}
}

var startsAsVersion = regexp.MustCompile(`^\d+\.\d`)

func checkTarget(v *verify.Folder, index infoV2, holder, target string) {
	stated := index.Hashes[target]
	sums, err := fromDigests(stated.Archive)
	if err != nil {
		v.Fail(holder, "the archive of %s: %v", target, err)

		return
	}

	archive, ok := v.Beside(holder, index.Targets[target])
	if !ok {
		return
	}

	for _, algorithm := range slices.Sorted(maps.Keys(sums)) {
		v.Expect(holder, archive, sums[algorithm], algorithm)
	}

	packed, ok := v.Archive(archive, "tar.gz")
	if !ok {
		return
	}

	v.Inspect(archive, fmt.Sprintf("%s %q %q", holder, index.Bins, stated.Bins), func(ctx context.Context) error {
		if err := checkPrograms(ctx, &v.Lanes, packed, index.Bins, stated.Bins); err != nil {
			return fmt.Errorf("%w (by %s)", err, holder)
		}

		return nil
	})
}

func fromDigests(d digests) (map[build.Algorithm]string, error) {
	sums := map[build.Algorithm]string{}
	for _, algorithm := range algorithms {
		if sum, ok := d[digestName(algorithm)]; ok {
			sums[algorithm] = strings.ToLower(sum)
		}
	}

	if len(d) == 0 || len(sums) < len(d) {
		return nil, errors.New("it has no hash, or one that the client does not know")
	}

	return sums, nil
}

func checkPrograms(
	ctx context.Context,
	lanes *digest.Group,
	archive build.File,
	bins []string,
	hashes map[string]digests,
) error {
	left := slices.Clone(bins)

	err := archive.Walk(ctx, func(m build.Member, content io.Reader) error {
		i := slices.Index(left, strings.TrimSuffix(m.Name, ".exe"))
		if i < 0 || !m.Mode.IsRegular() || m.Link != "" {
			return fmt.Errorf("its member %q is not one of the programs", m.Name)
		}

		left = slices.Delete(left, i, i+1)
		want, err := fromDigests(hashes[m.Name])
		if err != nil {
			return fmt.Errorf("the program %s: %w", m.Name, err)
		}

		got, err := digest.Hash(lanes, content, slices.Collect(maps.Keys(want)))
		if err == nil && !maps.Equal(got, want) {
			return fmt.Errorf("the program %s in it does not have its hash", m.Name)
		}

		return err
	})

	if err == nil && len(left) > 0 {
		return fmt.Errorf("it lacks the program %s", left[0])
	}

	return err
}
