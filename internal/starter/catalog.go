package starter

import (
	"cmp"
	"slices"
)

// Catalog holds all formats. It passes through the public API, which would promise any field or method
// for good, so only this package's functions look inside.
type Catalog struct {
	formats []Format
	order   Order
}

// Order says which formats come first, by name. The others follow, as they were given.
type Order struct {
	Lines       []string // in the description
	Suggestions []string // in what init prints
}

// NewCatalog returns a catalog of the formats.
func NewCatalog(formats []Format, order Order) *Catalog {
	return &Catalog{formats: formats, order: order}
}

// Formats lists all formats, in the order of their lines.
func Formats(c *Catalog) []Format { return sorted(c.formats, c.order.Lines) }

// Find returns the format of that name, or an empty one.
func Find(c *Catalog, name string) Format {
	for _, format := range c.formats {
		if format.Name == name {
			return format
		}
	}

	return Format{}
}

// AlwaysOn names the formats that every project gets.
func AlwaysOn(c *Catalog) (names []string) {
	for _, format := range sorted(c.formats, c.order.Suggestions) {
		if format.IsAlwaysOn {
			names = append(names, format.Name)
		}
	}

	return names
}

// Suggested names the formats that suit a project.
func Suggested(c *Catalog, p Project) (names []string) {
	for _, format := range sorted(c.formats, c.order.Suggestions) {
		if format.Suits != nil && format.Suits(p) {
			names = append(names, format.Name)
		}
	}

	return names
}

// MissingSigners names the signers that the formats need, but for those that have a key.
func MissingSigners(c *Catalog, formats, signersWithKey []string) (names []string) {
	for _, signer := range unmetNeeds(c, formats, signersWithKey) {
		names = appendOnce(names, signer.Name)
	}

	return names
}

// AllowedWarnings lists the codes that the formats will warn with until their signers have keys.
func AllowedWarnings(c *Catalog, formats, signersWithKey []string) (codes []string) {
	isUnsigned := len(signersWithKey) == 0
	for _, signer := range unmetNeeds(c, formats, signersWithKey) {
		if isUnsigned && signer.AcceptsUnsigned {
			continue
		}

		codes = appendOnce(codes, signer.Warning.Name)
	}

	return codes
}

// unmetNeeds returns the signer of each format that lacks its key. The default signer comes last.
func unmetNeeds(c *Catalog, formats, signersWithKey []string) []Signer {
	var first, last []Signer
	for _, name := range formats {
		signer := Find(c, name).Signer
		if signer.Name == "" || slices.Contains(signersWithKey, signer.Name) {
			continue
		}

		if signer.Name == DefaultSigner {
			last = append(last, signer)
		} else {
			first = append(first, signer)
		}
	}

	return append(first, last...)
}

// sorted returns a copy of the formats in which the named ones come first.
func sorted(formats []Format, first []string) []Format {
	place := func(f Format) int {
		if i := slices.Index(first, f.Name); i >= 0 {
			return i
		}

		return len(first)
	}

	formats = slices.Clone(formats)
	slices.SortStableFunc(formats, func(a, b Format) int { return cmp.Compare(place(a), place(b)) })

	return formats
}

func appendOnce(list []string, item string) []string {
	if slices.Contains(list, item) {
		return list
	}

	return append(list, item)
}
