package templates

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/relgen/relgen/internal/text"
	"github.com/relgen/relgen/internal/trait"
)

func link(f File) string { return text.MarkdownLink(f.Name, f.URL) }

func size(bytes int64) string {
	value := float64(bytes)
	unit := ""
	for _, larger := range []string{"KiB", "MiB", "GiB", "TiB"} {
		if value >= 1024 {
			value /= 1024
			unit = larger
		}
	}

	if unit == "" {
		return fmt.Sprintf("%d B", bytes)
	}

	return fmt.Sprintf("%.1f %s", value, unit)
}

var titles = map[string]string{
	trait.Linux:          "Linux",
	trait.MacOS:          "macOS",
	trait.Windows:        "Windows",
	trait.FreeBSD:        "FreeBSD",
	trait.NetBSD:         "NetBSD",
	trait.OpenBSD:        "OpenBSD",
	trait.DragonFly:      "DragonFly",
	trait.Android:        "Android",
	trait.IOS:            "iOS",
	trait.Solaris:        "Solaris",
	trait.AIX:            "AIX",
	trait.Plan9:          "Plan 9",
	trait.WASI:           "WASI",
	trait.AnySystem:      "Any system",
	trait.Source:         "Source",
	"":                   "Other",
	"amd64":              "x86-64",
	"386":                "x86",
	"arm64":              "ARM64",
	"arm":                "ARM",
	"darwin/amd64":       "Intel",
	"darwin/arm64":       "Apple silicon",
	"darwin/amd64+arm64": "universal",
}

func systemRank(f File) int {
	return map[string]int{trait.Linux: -3, trait.MacOS: -2, trait.Windows: -1, trait.Source: 1, "": 2}[f.OS]
}

func archRank(f File) int { return map[string]int{"amd64": -2, "arm64": -1}[cmp.Or(f.Arch...)] }

func platform(f File) string {
	words := []string{cmp.Or(titles[f.OS], f.OS)}
	if arch := strings.Join(f.Arch, "+"); arch != "" {
		words = append(words, cmp.Or(titles[f.OS+"/"+arch], titles[arch], arch))
	}
	if f.Variant != "" && f.OS != trait.MacOS {
		words = append(words, f.Variant)
	}
	if f.Libc != "" {
		words = append(words, "("+f.Libc+")")
	}

	if f.Edition != "" {
		words[len(words)-1] += ","
		words = append(words, f.Edition)
	}

	return text.Markdown(strings.Join(words, " "))
}

func notes(f File) string {
	var all []string
	if f.Class == trait.Installer {
		all = append(all, "Installer.")
	}

	if f.GlibcMin != "" {
		all = append(all, "Needs glibc "+f.GlibcMin+" or later.")
	}

	if f.MacOSMin != "" {
		all = append(all, "Needs macOS "+f.MacOSMin+" or later.")
	}
	for _, needed := range f.Packages {
		all = append(all, "Needs "+text.Markdown(needed)+".")
	}
	if f.Deprecated != "" {
		all = append(all, "**Deprecated:** "+text.Markdown(f.Deprecated))
	}

	return strings.Join(all, " ")
}
