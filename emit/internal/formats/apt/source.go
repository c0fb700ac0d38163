package apt

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/host"
	"github.com/relgen/relgen/internal/record"
)

// source is where apt finds the index and the debs.
type source struct {
	root string
	// suite and debFolder lead from there to the index and to the debs. Each ends in a slash, or is empty.
	suite, debFolder string
}

// fixedSuite is apt's name for the root itself.
const fixedSuite = "./"

func (s source) followsLatest() bool { return s.suite != fixedSuite }

func (s source) indexFolder() string {
	return s.root + "/" + strings.TrimPrefix(s.suite, fixedSuite)
}

// linksTo returns the addresses that apt puts together for the debs.
func (s source) linksTo(debs []build.File) (links []record.Link) {
	for _, deb := range debs {
		links = append(links, format.LinkTo(s.root+"/"+host.EscapePath(s.debFolder), deb.Name))
	}

	return links
}

// findSource returns the stated folder, or else the repository's releases. There the index follows the latest
// release, and its links stay fixed.
func findSource(r *build.Release, stated string) (source, error) {
	if stated != "" {
		return fixedSource(r, stated)
	}

	needsURL := func(reason string) error {
		return finding.MissingKey.New("apt needs the key \"url\", since %s", reason).
			WithHint("set it to the folder that will hold the index and the debs").
			At(r, key)
	}

	repository := host.Parse(r.Repository, r.Host)
	own := repository.Downloads(host.Release{Name: r.Name, Version: r.Version, Tag: r.Tag})
	switch folder, _ := r.DownloadURL(); { // without one, it is not the release's own
	case repository.Host != host.GitHub && repository.Host != host.Gitea:
		return source{}, needsURL("it can follow the latest release only on GitHub and Gitea")
	case r.NeedVersion() != nil:
		return source{}, r.NeedVersion()
	case folder != own:
		return source{}, needsURL("download_url leads away from the release page")
	case repository.Host == host.Gitea && strings.Contains(r.Tag, "/"):
		return source{}, needsURL("it cannot write a tag with a slash as Gitea wants it")
	}

	root := repository.URL() + "/releases"

	// apt escapes a package's path itself.
	return source{
		root:      root,
		suite:     strings.TrimPrefix(repository.LatestDownloads(), root+"/") + "/",
		debFolder: "download/" + r.Tag + "/",
	}, nil
}

func fixedSource(r *build.Release, stated string) (source, error) {
	root, err := r.ExpandURL(key+".url", stated)
	if err == nil && strings.Contains(root, "?") {
		err = finding.BadValue.New("apt cannot use an address with a query").WithHint("name a plain folder").At(r, key+".url")
	}

	return source{root: root, suite: fixedSuite}, err
}

// entry returns the file for sources.list.d. A key in it is trusted for this source alone.
func (s source) entry(publicKey []byte) []byte {
	data := fmt.Appendf(nil, "%sTypes: deb\nURIs: %s\nSuites: %s\n", sourcesMark, s.root, s.suite)
	if len(publicKey) > 0 {
		data = append(data, "Signed-By:\n"...)
	}

	for line := range strings.Lines(string(publicKey)) {
		data = fmt.Appendf(data, " %s\n", cmp.Or(strings.TrimSpace(line), "."))
	}

	return data
}
