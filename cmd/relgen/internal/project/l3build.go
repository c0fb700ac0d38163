package project

import (
	"cmp"
	"regexp"

	"github.com/relgen/relgen/templates"
)

const l3buildFile = "build.lua"

var (
	luaSetting = regexp.MustCompile(
		`(?m)(?:^|[{,])\s*(\w+)\s*=\s*(?:"([^"\\\n]*)"|'([^'\\\n]*)'|\[\[((?s).*?)\]\])\s*(\.\.)?`,
	)
	luaComment  = regexp.MustCompile(`(?m)^\s*--.*$`)
	ctanLicense = regexp.MustCompile(`^lppl(1\.[23][ac]?)$`)
)

// readL3build reads the plain strings of a build.lua, also those of its uploadconfig.
func readL3build(data []byte) (templates.Project, bool) {
	settings := map[string]string{}
	for _, m := range luaSetting.FindAllStringSubmatch(luaComment.ReplaceAllString(string(data), ""), -1) {
		if isWhole := m[5] == ""; isWhole {
			settings[m[1]] = m[2] + m[3] + m[4]
		}
	}

	p := templates.Project{
		Name:       cmp.Or(settings["ctanpkg"], settings["bundle"], settings["module"]),
		Summary:    settings["summary"],
		License:    ctanLicense.ReplaceAllString(settings["license"], "LPPL-$1"),
		Homepage:   settings["home"],
		Repository: settings["repository"],
	}
	if p.Name == "" {
		return templates.Project{}, false
	}

	if settings["author"] != "" {
		p.Authors = []string{settings["author"]}
	}

	return p, true
}
