package build

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strings"
	"text/template"

	"github.com/relgen/relgen/build/internal/description"
	"github.com/relgen/relgen/internal/budget"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/host"
	"github.com/relgen/relgen/internal/text"
)

var missingField = regexp.MustCompile(`map has no entry for key "(.*)"`)

// Expand runs pattern, the value of key, as a template over .Name, .Version, .Tag
// and .Date, and over the fields in more, which take precedence.
func (r *Release) Expand(key, pattern string, more map[string]string) (string, error) {
	fields := map[string]string{"Name": r.Name, "Date": r.Date}
	if r.noVersion == nil {
		fields["Version"] = r.Version
		fields["Tag"] = r.Tag
	}

	maps.Copy(fields, more)
	var out []byte
	t, err := template.New(key).Option("missingkey=error").Parse(pattern)
	if err == nil {
		out, err = budget.Standard.Run(t, nil, fields)
	}
	if err == nil {
		return string(out), nil
	}

	if limit := budget.Reason(err); limit != nil {
		return "", r.Errorf(key, "%s: %w", key, limit)
	}

	m := missingField.FindStringSubmatch(err.Error())
	switch {
	case m == nil:
		return "", finding.BadValue.New("%w", err).
			WithHint("write a field as {{.Version}}").
			At(r, key)
	case m[1] == "Version" || m[1] == "Tag":
		return "", r.noVersion
	}

	fields["Version"] = ""
	fields["Tag"] = ""

	return "", finding.BadValue.New("%s: unknown field .%s", key, m[1]).
		WithHint("%s", text.SpellingHint(m[1], slices.Sorted(maps.Keys(fields)))).
		At(r, key)
}

// DownloadURL returns the address of the folder that the built files are
// uploaded to, without a final slash.
func (r *Release) DownloadURL() (string, error) {
	if r.downloadURL != "" {
		return r.ExpandURL("download_url", r.downloadURL)
	}

	folder := host.Parse(r.Repository, r.Host).Downloads(host.Release{Name: r.Name, Version: r.Version, Tag: r.Tag})
	if folder == "" {
		return "", finding.MissingKey.New("no address to download the built files from").
			WithHint(`add "download_url", or a "repository" on GitHub, GitLab or Codeberg; for another server, add "host"`).
			At(r, "download_url")
	}

	return folder, r.noVersion
}

// ExpandURL is [Release.Expand] for the address of a folder: the fields are
// escaped, and the result is checked and has no final slash.
func (r *Release) ExpandURL(key, text string) (string, error) {
	return r.expandURL(key, text, r.Version)
}

func (r *Release) expandURL(key, text, version string) (string, error) {
	fields := map[string]string{"Name": host.EscapePath(r.Name)}
	if version != "" {
		fields["Version"] = host.EscapePath(version)
		fields["Tag"] = host.EscapePath(cmp.Or(r.Tag, version))
	}

	text, err := r.Expand(key, text, fields)
	if err != nil {
		return "", err
	}

	var a description.Address
	if err := a.UnmarshalText([]byte(text)); err != nil {
		return "", r.Errorf(key, "%s: %w", key, err)
	}

	return string(a), nil
}

// URL returns the address of the file with the given name in folder. The name joins the folder's path,
// before any query. With no folder it returns the escaped name.
func URL(folder, name string) string {
	if folder == "" {
		return host.EscapePath(name)
	}

	path, query, hasQuery := strings.Cut(folder, "?")
	address := strings.TrimSuffix(path, "/") + "/" + host.EscapePath(name)
	if hasQuery {
		address += "?" + query
	}

	return address
}
