package scoop

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/internal/host"
)

type checkver struct {
	GitHub string `json:"github,omitempty"`
	URL    string `json:"url,omitempty"`
	Regex  string `json:"regex,omitempty"`
}

type autoupdate struct {
	Architecture map[string]download `json:"architecture"`
	Hash         *hashSource         `json:"hash,omitempty"`
}

type hashSource struct {
	URL   string `json:"url"`
	Regex string `json:"regex"`
}

// hashLine matches the line of a file's whole name. Scoop would take the first that ends in it.
const hashLine = `(?m)^$sha256\s+\*?$basename\s*$`

const variable = "$version"

var plainVersion = regexp.MustCompile(`^\d+(\.\d+)+(-\d+)?$`)

// addUpdates lets a bucket find the next release by itself, where the host lists
// releases and the next addresses can be foreseen.
func (m *manifest) addUpdates(r *build.Release, hashFiles []format.HashFile) {
	repository := host.Parse(r.Repository, r.Host)
	prefix, isTagged := strings.CutSuffix(r.Tag, r.Version)
	if repository.Host == nil || !isTagged || !plainVersion.MatchString(r.Version) {
		return
	}

	update := &autoupdate{Architecture: map[string]download{}}
	for architecture, d := range m.Architecture {
		rest, onHost := strings.CutPrefix(d.URL, repository.URL())
		next := download{URL: generalize(rest, r.Version), ExtractDir: generalize(d.ExtractDir, r.Version)}
		if onHost {
			next.URL = repository.URL() + next.URL
		}

		for _, entry := range d.Bin {
			next.Bin = append(next.Bin, append(shim{generalize(entry[0], r.Version)}, entry[1:]...))
		}

		if !strings.Contains(next.URL, variable) || spellsOtherwise(fmt.Sprint(next), r.Version) {
			return
		}

		if slices.EqualFunc(next.Bin, d.Bin, slices.Equal) {
			next.Bin = nil
		}

		update.Architecture[architecture] = next
	}

	for _, h := range hashFiles {
		if h.Algorithm == "sha256" && !strings.ContainsAny(h.Name, "/$") && !strings.Contains(h.Name, r.Date) {
			update.Hash = &hashSource{URL: "$baseurl/" + generalize(build.URL("", h.Name), r.Version), Regex: hashLine}
		}
	}

	m.Autoupdate = update
	m.Checkver = findVersion(repository, prefix, r.Version)
}

func findVersion(repository host.Repository, tagPrefix, version string) *checkver {
	number := `([\d.]+)`
	if strings.Contains(version, "-") {
		number = `([\d.]+(?:-\d+)?)`
	}

	isUsualTag := (tagPrefix == "" || tagPrefix == "v") && !strings.Contains(version, "-")
	if strings.HasPrefix(repository.URL(), "https://github.com/") && isUsualTag {
		return &checkver{GitHub: repository.URL()}
	}

	address, member := repository.Tags()

	return &checkver{URL: address, Regex: `"` + member + `":\s*"` + regexp.QuoteMeta(tagPrefix) + number + `"`}
}

// generalize replaces the version wherever it is no part of a longer number.
func generalize(text, version string) string {
	numbers := `\d+(\.\d+)+`
	if strings.Contains(version, "-") {
		numbers += `(-\d+)?`
	}

	return regexp.MustCompile(numbers).ReplaceAllStringFunc(text, func(number string) string {
		if number == version {
			return variable
		}

		return number
	})
}

// spellsOtherwise finds a version such as 1_2_3, which the variable cannot stand for.
func spellsOtherwise(text, version string) bool {
	loosely := strings.NewReplacer(".", `[-_.]`, "-", `[-_.]`).Replace(version)

	return regexp.MustCompile(`(^|\D)` + loosely + `(\D|$)`).MatchString(text)
}
