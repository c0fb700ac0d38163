package apt

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/internal/finding"
)

// stanza is the fields of a control file, in order.
type stanza []field

// field is one of them. Its text is all of its lines, as they stand.
type field struct{ name, text string }

func (s stanza) value(name string) string {
	for _, f := range s {
		if strings.EqualFold(f.name, name) {
			return strings.TrimSpace(f.text[len(name)+1:])
		}
	}

	return ""
}

var fieldStart = regexp.MustCompile(`^([!"$-,.-9;-~][!-9;-~]*):`)

// required are the fields that tell one package from another, with the forms that dpkg takes.
var required = []struct {
	name string
	form *regexp.Regexp
}{
	{name: "Package", form: regexp.MustCompile(`^[A-Za-z0-9][\w.+-]*$`)},
	{name: "Version", form: regexp.MustCompile(`^[\w.+~:-]+$`)},
	{name: "Architecture", form: regexp.MustCompile(`^[\w-]+$`)},
}

// parseControl reads exactly one stanza. It refuses whatever apt might read otherwise than it does.
func parseControl(control string) (stanza, error) {
	var lines [][]string // of each field
	var s stanza
	isSeen := map[string]bool{}
	for line := range strings.SplitSeq(strings.Trim(control, " \t\r\n"), "\n") {
		start := fieldStart.FindStringSubmatch(line)
		switch {
		case strings.TrimSpace(line) == "":
			return nil, errors.New("has an empty line, which would start a second package")
		case strings.ContainsAny(strings.TrimSuffix(line, "\r"), "\x00\r"):
			return nil, errors.New("has a control character")
		case s != nil && (line[0] == ' ' || line[0] == '\t'):
			lines[len(s)-1] = append(lines[len(s)-1], line)
		case start == nil:
			return nil, fmt.Errorf("has the line %.60q, which is no field", line)
		case isSeen[strings.ToLower(start[1])]:
			return nil, fmt.Errorf("has the field %s twice", start[1])
		default:
			isSeen[strings.ToLower(start[1])] = true
			s = append(s, field{name: start[1]})
			lines = append(lines, []string{line})
		}
	}

	for i := range s {
		s[i].text = strings.Join(lines[i], "\n") + "\n"
	}

	for _, each := range required {
		if !each.form.MatchString(s.value(each.name)) {
			return nil, fmt.Errorf("has no valid %s", each.name)
		}
	}

	return s, nil
}

// identity is what apt tells packages apart by.
func (s stanza) identity() string {
	version := strings.TrimPrefix(s.value("Version"), "0:")

	return fmt.Sprintf("%s %s for %s", strings.ToLower(s.value("Package")), version, s.value("Architecture"))
}

// fileField matches the fields that say where a deb is and how to check it. Only the index may state them.
var fileField = regexp.MustCompile(`(?i)^(Filename|Size|MD5sum|SHA\d+(sum)?|Checksum-FileSize)$`)

// listPackages returns the file Packages. folder leads to the debs.
func listPackages(debs []build.File, folder string, out *format.Result) ([]byte, error) {
	var list []byte
	var errs []error
	holders := map[string]string{}
	for _, deb := range debs {
		s, err := parseControl(deb.Control)
		if err != nil {
			errs = append(errs, finding.BadArchive.New("its control file %w", err).WithHint("build it again").For(deb.Name))

			continue
		}

		if other, isTaken := holders[s.identity()]; isTaken {
			errs = append(errs, finding.Tie.New("%s and %s are both the package %s", other, deb.Name, s.identity()).
				WithHint(`give one another name or version, or leave it out with "exclude" under %s`, key).
				About(other, deb.Name))
		}
		holders[s.identity()] = deb.Name

		for _, f := range s {
			if fileField.MatchString(f.name) {
				out.Report(finding.LeftOut.New("the control file's own %s is replaced or dropped", f.name).For(deb.Name))
			} else {
				list = append(list, f.text...)
			}
		}
		list = fmt.Appendf(list, "Filename: %s\nSize: %d\nSHA256: %s\n\n", folder+deb.Name, deb.Size, deb.Sums["sha256"])
	}

	return list, errors.Join(errs...)
}
