package project

import (
	"os"
	"regexp"
	"slices"

	"github.com/relgen/relgen/internal/disk"
	"github.com/relgen/relgen/internal/text"
)

// licenses are told by a phrase near their start, in this order. The GNU ones
// are absent, since their text does not say whether later versions apply.
var licenses = []struct {
	id     string
	phrase *regexp.Regexp
}{
	{id: "Apache-2.0", phrase: regexp.MustCompile(`Apache License,? Version 2\.0`)},
	{id: "MPL-2.0", phrase: regexp.MustCompile(`Mozilla Public License,? [Vv]ersion 2\.0`)},
	{id: "LPPL-1.3c", phrase: regexp.MustCompile(`LPPL Version 1\.3c`)},
	{id: "BSL-1.0", phrase: regexp.MustCompile(`Boost Software License - Version 1\.0`)},
	{id: "Unlicense", phrase: regexp.MustCompile(`free and unencumbered software released into the public domain`)},
	{id: "MIT-0", phrase: regexp.MustCompile(`^MIT No Attribution`)},
	{
		id:     "MIT",
		phrase: regexp.MustCompile(`^(The )?MIT License|Permission is hereby granted, free of charge, to any person`),
	},
	{id: "ISC", phrase: regexp.MustCompile(`^ISC License|with or without fee is hereby granted, provided that`)},
	{id: "BSD-4-Clause", phrase: regexp.MustCompile(`Redistributions in binary form .* All advertising materials`)},
	{
		id:     "BSD-3-Clause",
		phrase: regexp.MustCompile(`^BSD 3-Clause|Redistributions in binary form .* to endorse or promote`),
	},
	{id: "BSD-2-Clause", phrase: regexp.MustCompile(`^BSD 2-Clause|Redistributions in binary form must reproduce`)},
}

var licenseFile = regexp.MustCompile(`(?i)^(un)?licen[sc]e|^copying`)

// readLicense returns the SPDX expression of the licence files, or "" unless it
// knows them all. Several count as a choice only in Rust's usual pair.
func readLicense() string {
	entries, _ := os.ReadDir(".") // without them, nothing is known

	var ids []string
	for _, entry := range entries {
		if entry.Type().IsRegular() && licenseFile.MatchString(entry.Name()) {
			head, _ := disk.ReadStart(entry.Name(), disk.HeadSize)
			ids = append(ids, licenseOf(text.OneLine(string(head))))
		}
	}

	slices.Sort(ids)
	switch ids = slices.Compact(ids); {
	case len(ids) == 1:
		return ids[0]
	case slices.Equal(ids, []string{"Apache-2.0", "MIT"}):
		return "MIT OR Apache-2.0"
	}

	return ""
}

func licenseOf(words string) string {
	for _, license := range licenses {
		if license.phrase.MatchString(words) {
			return license.id
		}
	}

	return ""
}
