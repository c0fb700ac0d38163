package pypi

import (
	"context"
	"crypto/sha256"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/verify"
)

// Check implements [verify.Checker]. No hash covers the wheels, so they can
// fail but are never verified.
func (*Section) Check(_ context.Context, v *verify.Folder) {
	for _, file := range v.Files {
		if folder, _ := file.Folders(); folder != name || filepath.Ext(file.Name) != ".whl" {
			continue
		}

		archive, ok := file.Archive("zip")
		if !ok {
			continue
		}

		file.MarkTravelsAlone()
		file.Inspect(file.Name, func(ctx context.Context) error { return checkWheel(ctx, archive) })
	}
}

// checkWheel compares a wheel of relgen's with its name and its RECORD.
func checkWheel(ctx context.Context, archive build.File) error {
	const limit = 16 << 20

	digests := map[string]string{}
	info := map[string]string{} // the texts of RECORD and WHEEL
	stem := ""

	err := archive.Walk(ctx, func(m build.Member, content io.Reader) error {
		var text strings.Builder

		h := sha256.New()
		if folder, file, ok := strings.Cut(m.Path, ".dist-info/"); ok && (file == "RECORD" || file == "WHEEL") {
			defer func() { info[file] = text.String() }()

			stem = folder
			content = io.TeeReader(io.LimitReader(content, limit), &text)
		}

		_, err := io.Copy(h, content)
		digests[m.Path] = recordDigest(h)

		return err
	})
	if err != nil || !strings.Contains(info["WHEEL"], "\nGenerator: relgen\n") {
		return err
	}

	if want := nameBy(stem, info["WHEEL"]); want != filepath.Base(archive.Path) {
		return fmt.Errorf("by its content it should be named %s", want)
	}

	digests[stem+".dist-info/RECORD"] = ""

	return checkRecord(info["RECORD"], digests)
}

var tagLine = regexp.MustCompile(`(?m)^Tag: py3-none-(.*)$`)

func nameBy(stem, header string) string {
	var tags []string
	for _, m := range tagLine.FindAllStringSubmatch(header, -1) {
		tags = append(tags, m[1])
	}

	return fileName(stem, tags)
}

func checkRecord(record string, digests map[string]string) error {
	rows, err := csv.NewReader(strings.NewReader(record)).ReadAll()
	if err != nil || len(rows) != len(digests) {
		return errors.New("its RECORD does not list just its files")
	}

	for _, row := range rows {
		if digest, isThere := digests[row[0]]; !isThere || len(row) < 2 || row[1] != digest {
			return fmt.Errorf("its file %s is not the one in its RECORD", row[0])
		}

		delete(digests, row[0])
	}

	return nil
}
