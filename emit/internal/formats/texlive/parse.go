package texlive

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

var (
	nameForm     = regexp.MustCompile(`^[-.\w]+$`)
	checksumForm = regexp.MustCompile(`^[0-9a-f]{128}$`)
	docTag       = regexp.MustCompile(`(details|language)="(.*?)"(?:\s+|$)`)
)

// These are several times what all of TeX Live has.
const (
	maxLines    = 1_000_000
	maxPackages = 50_000
	maxText     = 64 << 10
)

// parse reads a database, and refuses what tlmgr would.
func parse(data []byte) (database, error) {
	var db database
	var p *parser
	var source strings.Builder
	seen := map[string]bool{}
	if len(data) > 0 && data[len(data)-1] != '\n' {
		return nil, errors.New("it ends in the middle of a line")
	}

	if bytes.Count(data, []byte("\n")) > maxLines || bytes.Count(data, []byte("\nname")) > maxPackages {
		return nil, errors.New("it has over a million lines, or over 50,000 packages")
	}

	for i, line := range strings.Split(string(data), "\n") {
		if strings.Trim(line, blanks) == "" {
			if p != nil {
				p.source = source.String()
				db = append(db, p.object)
				p = nil
				source.Reset()
			}
			continue
		}

		source.WriteString(line + "\n")
		if line[0] == '#' {
			continue
		}

		key, value := cut(line)
		var err error
		switch {
		case p == nil && (key != "name" || !nameForm.MatchString(value)):
			err = errors.New("a package must start with a valid name")
		case p == nil && seen[value]:
			err = fmt.Errorf("the package %s is there twice", value)
		case p == nil:
			p = &parser{object: &object{Name: value}}
			seen[value] = true
		case key == "":
			err = p.file(value)
		default:
			p.last = key
			err = p.field(key, value)
		}

		if err != nil {
			return nil, fmt.Errorf("line %d: %w", i+1, err)
		}
	}

	if len(db) == 0 {
		return nil, errors.New("it holds no package")
	}

	return db, nil
}

const blanks = " \t\r\f\v"

func cut(line string) (first, rest string) {
	if i := strings.IndexAny(line, blanks); i >= 0 {
		return line[:i], strings.TrimLeft(line[i:], blanks)
	}
	return line, ""
}

type parser struct {
	*object
	last, platform string
}

func number(to *int64, text string) error {
	n, err := strconv.ParseUint(text, 10, 62)
	*to = int64(n)
	if err != nil {
		return fmt.Errorf("%q is not a number", text)
	}
	return nil
}

// optionalSize reads the "size=12" that may follow the heading of a list of files.
func optionalSize(to *int64, text string) error {
	if text == "" {
		return nil
	}

	return number(to, strings.TrimPrefix(text, "size="))
}

func (p *parser) field(key, value string) error {
	texts := map[string]*string{"category": &p.Category, "catalogue": &p.Catalogue, "shortdesc": &p.ShortDesc}
	lists := map[string]*[]string{"depend": &p.Depends, "execute": &p.Executes, "postaction": &p.PostActions}
	sizes := map[string]*int64{"docfiles": &p.DocSize, "srcfiles": &p.SrcSize, "runfiles": &p.RunSize}
	switch subject, isCatalogue := strings.CutPrefix(key, "catalogue-"); {
	case len(p.LongDesc) > maxText || (texts[key] != nil && len(*texts[key]) > maxText):
		return errors.New("a text is over 64 KiB long")
	case texts[key] != nil:
		*texts[key] += value
	case lists[key] != nil:
		*lists[key] = append(*lists[key], value)
	case sizes[key] != nil:
		return optionalSize(sizes[key], value)
	case key == "revision":
		return number(&p.Revision, value)
	case key == "longdesc":
		p.LongDesc = strings.TrimPrefix(p.LongDesc+" "+value, " ")
	case key == "relocated" && (value == "0" || value == "1"):
		p.Relocated = value == "1"
	case key == "binfiles":
		return p.binFiles(value)
	case isCatalogue && subject != "":
		if p.CatalogueData == nil {
			p.CatalogueData = map[string]string{}
		}
		p.CatalogueData[subject] = value
	default:
		return p.containerField(key, value)
	}

	return nil
}

func (p *parser) containerField(key, value string) error {
	for _, c := range p.containers() {
		switch key {
		case c.prefix + "containersize":
			return number(c.size, value)
		case c.prefix + "containerchecksum":
			*c.checksum = value
			if !checksumForm.MatchString(value) {
				return fmt.Errorf("%q is not a SHA-512 checksum", value)
			}
			return nil
		case c.prefix + "containermd5":
			return nil
		}
	}
	return fmt.Errorf("%q does not belong in a package", key)
}

func (p *parser) binFiles(tags string) error {
	var size int64
	for _, t := range strings.Fields(tags) {
		if platform, ok := strings.CutPrefix(t, "arch="); ok {
			p.platform = platform
		} else if err := number(&size, strings.TrimPrefix(t, "size=")); err != nil {
			return err
		}
	}

	if p.BinFiles == nil {
		p.BinFiles = map[string][]string{}
		p.BinSize = map[string]int64{}
	}

	p.BinSize[p.platform] = size

	return nil
}

func (p *parser) file(line string) error {
	switch p.last {
	case "runfiles":
		p.RunFiles = append(p.RunFiles, line)
	case "srcfiles":
		p.SrcFiles = append(p.SrcFiles, line)
	case "binfiles":
		p.BinFiles[p.platform] = append(p.BinFiles[p.platform], line)
	case "docfiles":
		file, tags := cut(line)
		d := docFile{File: file}
		for _, m := range docTag.FindAllStringSubmatch(tags, -1) {
			*map[string]*string{"details": &d.Details, "language": &d.Language}[m[1]] = m[2]
		}
		p.DocFiles = append(p.DocFiles, d)
	default:
		return errors.New("a file stands outside a list of files")
	}
	return nil
}
