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
		folder := path.Dir(file.Name)
		holds := func(member string) bool { return bytes.Contains(file.Head(), []byte(member)) }

		switch {
		case path.Base(folder) == stableFolder:
			checkStable(file, v.IsPartial())
		case file.Base() == infoFile && (path.Base(path.Dir(folder)) == name || holds(`"info_version"`)):
			checkInfo(file, &v.Lanes)
		case file.Base() == hashesFile && holds(`"hashes_version"`):
			file.Needs(infoFile)
		}
	}
}

func checkStable(file *verify.File, isPartial bool) {
	data, ok := file.Read()
	// It is written without a line end, and the client trims one.
	release := file.Base() + "-" + strings.TrimSpace(string(data))
	if ok && !isPartial && !file.Neighbor(path.Join("..", release, infoFile)).Exists() {
		file.Fail("it names the release %q, which has no %s here", release, infoFile)
	}
}

// readStrictly decodes a manifest. It refuses unknown members, as the client does.
func readStrictly(file *verify.File, value any) bool {
	var raw json.RawMessage
	if !file.ReadJSON(&raw) {
		return false
	}

	decoder := json.NewDecoder(bytes.NewReader(raw))
	decoder.DisallowUnknownFields()
	err := decoder.Decode(value)
	if err != nil {
		file.Fail("the client would refuse it: %v", err)
	}

	return err == nil
}

// readIndex reads either version into the shape of the second. It also returns
// the manifest that holds the hashes.
func readIndex(file *verify.File) (index infoV2, holder *verify.File, ok bool) {
	if !file.ReadJSON(&index.infoStart) {
		return index, nil, false
	}

	if index.InfoVersion == "2" {
		ok = readStrictly(file, &index)
		return index, file, ok
	}

	var info infoV1
	var list hashesV1
	if !readStrictly(file, &info) {
		return index, nil, false
	}
	holder, ok = file.Needs(info.Files.Hash)
	if !ok {
		return index, nil, false
	}

	holder.MarkManifest(true)
	if !readStrictly(holder, &list) {
		return index, nil, false
	}

	if info.InfoVersion != "1" {
		file.Fail("its info_version is neither 1 nor 2")
	} else if list.Version != "1" {
		holder.Fail("its hashes_version is not 1")
	}

	index.Targets = map[string]string{}
	index.Hashes = list.Hashes
	for _, target := range info.Targets {
		index.Targets[target] = target + "." + info.Archive.Ext
	}

	return index, holder, true
}

func checkInfo(file *verify.File, lanes *digest.Group) {
	file.MarkManifest(true)

	index, holder, ok := readIndex(file)
	if !ok {
		return
	}

	isComplete := index.ID != "" && index.Version != "" && len(index.Bins) > 0 && len(index.Targets) > 0
	if !isComplete || index.Archive.Compression != "gz" {
		file.Fail("it lacks an id, version, bins, targets or the compression gz")
	}

	checkPlace(index.infoStart, file, holder)

	for _, report := range []string{index.Files.License, index.Files.Deps, index.Files.Audit} {
		file.Needs(report)
	}

	for _, signature := range []string{index.Files.SigInfo, index.Files.SigHash} {
		if signature != "" {
			file.Needs(signature)
		}
	}

	for _, target := range slices.Sorted(maps.Keys(index.Targets)) {
		checkTarget(index, holder, target, lanes)
	}
}

// checkPlace fails the manifests of one release in the folder of another. It passes a folder that is
// not named for a release, such as that of someone's downloads.
func checkPlace(h infoStart, manifests ...*verify.File) {
	want := h.ID + "-" + h.Version
	folder, above := manifests[0].Folders()
	version, hasID := strings.CutPrefix(folder, h.ID+"-")
	inIndex := above == name || manifests[0].Neighbor(path.Join("..", stableFolder, h.ID)).Exists()
	isNamedForRelease := hasID && startsAsVersion.MatchString(version)
	if folder == want || (!inIndex && !isNamedForRelease) {
		return
	}
	for _, file := range manifests {
		file.Fail("it is that of %s, but lies in the folder %s", want, folder)
	}
}

var startsAsVersion = regexp.MustCompile(`^\d+\.\d`)

func checkTarget(index infoV2, holder *verify.File, target string, lanes *digest.Group) {
	stated := index.Hashes[target]
	sums, err := fromDigests(stated.Archive)
	if err != nil {
		holder.Fail("the archive of %s: %v", target, err)

		return
	}

	archive, ok := holder.Needs(index.Targets[target])
	if !ok {
		return
	}

	for _, algorithm := range slices.Sorted(maps.Keys(sums)) {
		holder.ListHash(archive, sums[algorithm], algorithm)
	}

	packed, ok := archive.Archive("tar.gz")
	if !ok {
		return
	}

	archive.Inspect(fmt.Sprintf("%s %q %q", holder.Name, index.Bins, stated.Bins), func(ctx context.Context) error {
		if err := checkPrograms(ctx, lanes, packed, index.Bins, stated.Bins); err != nil {
			return fmt.Errorf("%w (by %s)", err, holder.Name)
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
