package pypi

import (
	"bytes"
	"cmp"
	"io"
	"net/mail"
	"net/url"
	"strings"

	"github.com/relgen/relgen/internal/disk"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/publish/internal/job"
)

// plurals are the fields of an upload whose names differ from those in METADATA.
var plurals = map[string]string{"classifier": "classifiers", "project_url": "project_urls"}

// formOf returns the fields of a wheel's upload. The index makes the project's page from these, and not from
// the wheel, so all of METADATA is among them.
func formOf(f job.File) (url.Values, error) {
	metadata := disk.PackageMember(f.Path, func(member string) bool {
		folder, name, _ := strings.Cut(member, "/")

		return strings.HasSuffix(folder, ".dist-info") && name == "METADATA"
	})

	message, err := mail.ReadMessage(bytes.NewReader(append(metadata, '\n')))
	if err != nil || message.Header.Get("Name") == "" {
		return nil, finding.BadArchive.New("it is no wheel").For(f.Name)
	}

	description, _ := io.ReadAll(message.Body) // it is in memory
	tags := strings.Split(f.Name, "-")
	fields := url.Values{
		":action":          {"file_upload"},
		"protocol_version": {"1"},
		"filetype":         {"bdist_wheel"},
		"pyversion":        {tags[max(len(tags)-3, 0)]},
		"sha256_digest":    {f.SHA256},
		"description":      {strings.TrimSuffix(string(description), "\n")},
	}
	for header, values := range message.Header {
		name := strings.ToLower(strings.ReplaceAll(header, "-", "_"))
		fields[cmp.Or(plurals[name], name)] = values
	}

	return fields, nil
}
