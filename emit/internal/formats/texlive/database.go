package texlive

import (
	"bytes"
	"cmp"
	"crypto/sha512"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/emit/internal/write"
	"github.com/relgen/relgen/internal/disk"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/text"
)

const (
	databaseFile = "tlpkg/texlive.tlpdb"
	databaseJSON = "tlpdb.json"
	objectJSON   = ".tlpobj.json"
	configName   = "00texlive.config"
	settingsName = "00texlive.installation"
)

// database is a TLPDB.
type database []*object

// load reads the repository in out, if there is one.
func (s *Section) load(in format.Input, out *format.Result) (database, error) {
	file := filepath.Join(in.Out, name, databaseFile)
	data, err := os.ReadFile(file)
	if errors.Is(err, fs.ErrNotExist) {
		if _, err := os.Stat(file + ".xz"); err == nil {
			return nil, finding.BadRepository.New("%s is missing, but its .xz is there", file).
				WithHint(`unpack it with "xz -dk", so that its packages are kept`)
		}
		return nil, nil
	}

	var db database
	if err == nil {
		db, err = parse(data)
	}

	if err != nil {
		return nil, finding.BadRepository.New("%s: the database cannot be read: %w", file, err).
			WithHint(restoreHint)
	}

	return db, s.checkOrigin(in, out, file, data)
}

const restoreHint = "restore it, or move the repository away to start a new one"

// checkOrigin makes sure that the database is as it was signed, since it will be signed again.
func (s *Section) checkOrigin(in format.Input, out *format.Result, file string, data []byte) error {
	anchor := file + ".sha512"
	line, unread := disk.ReadStart(anchor, disk.HeadSize)
	// A dry run sees out as a killed run has left it, where a real run would first complete it.
	if unread == nil && !startsWithHashOf(line, data) && !write.Unfinished(in.Out) {
		return finding.BadRepository.New("%s was changed after it was written: %s has another hash", file, anchor).
			WithHint(restoreHint)
	}

	doubt, err := s.Provenance(anchor)
	if err != nil {
		return finding.BadRepository.New("%s was changed after it was signed: %w", anchor, err).WithHint(restoreHint)
	}

	if doubt != "" {
		out.Report(finding.UnprovenInput.New("the database in out will be signed with all its packages, but %s", doubt).
			WithHint("if the key is new, or the last run was unsigned, allow this once; else " + restoreHint))
	}

	return nil
}

// startsWithHashOf reports whether the text of a hash file starts with the SHA-512 of content.
func startsWithHashOf(line, content []byte) bool {
	return bytes.HasPrefix(bytes.ToLower(line), fmt.Appendf(nil, "%x", sha512.Sum512(content)))
}

func (db database) find(name string) *object {
	if i := slices.IndexFunc(db, func(o *object) bool { return o.Name == name }); i >= 0 {
		return db[i]
	}
	return nil
}

// with returns the database with o in place of its namesake.
func (db database) with(o *object) database {
	db = append(slices.DeleteFunc(slices.Clone(db), func(old *object) bool { return old.Name == o.Name }), o)
	slices.SortFunc(db, func(a, b *object) int { return strings.Compare(a.Name, b.Name) })
	return db
}

func (db database) text() []byte {
	var out []byte
	for _, o := range db {
		out = append(append(out, o.stanza()...), '\n')
	}
	return out
}

func (db database) setting(key string) string {
	if config := db.find(configName); config != nil {
		for _, depend := range config.Depends {
			if value, ok := strings.CutPrefix(depend, key+"/"); ok {
				return value
			}
		}
	}
	return ""
}

// coreStanza returns a copy of a stanza that holds settings, or a new one.
func (db database) coreStanza(name string) object {
	if old := db.find(name); old != nil {
		return *old
	}
	return object{Name: name, Category: "TLCore", Revision: 1}
}

// setDepend replaces the depend lines that start with prefix. The stanza is
// then written anew, not as it was read.
func (o *object) setDepend(prefix, value string) {
	others := slices.DeleteFunc(slices.Clone(o.Depends), func(d string) bool {
		return strings.HasPrefix(d, prefix)
	})
	o.Depends = slices.Sorted(slices.Values(append(others, prefix+value)))
	o.source = ""
}

// configure sets what clients need to find the containers, and keeps the
// repository's other settings.
func (db database) configure(minRelease, release string) (database, error) {
	config := db.coreStanza(configName)

	for _, s := range []struct {
		key, value string
		fixed      bool
	}{
		{key: "container_format", value: "xz", fixed: true},
		{key: "container_split_doc_files", value: "1", fixed: true},
		{key: "container_split_src_files", value: "1", fixed: true},
		{key: "minrelease", value: cmp.Or(minRelease, db.setting("minrelease"), "2016")},
		{key: "release", value: cmp.Or(release, db.setting("release"), "3000-any")},
	} {
		old := db.setting(s.key)
		if old == s.value {
			continue
		}

		if s.fixed && old != "" {
			const problem = "the repository in out has %s/%s, and relgen writes only %s/%s"
			return nil, finding.BadRepository.New(problem, s.key, old, s.key, s.value).
				WithHint("write to another folder with --out")
		}

		config.setDepend(s.key+"/", s.value)
	}

	return db.with(&config), nil
}

// withPlatforms states the platforms that have programs, even if there are none.
// Without that, tlmgr warns of the database when it installs a package.
func (db database) withPlatforms() database {
	const setting = "setting_available_architectures:"

	var platforms []string
	for _, o := range db {
		platforms = slices.AppendSeq(platforms, maps.Keys(o.BinFiles))
	}

	slices.Sort(platforms)
	value := strings.Join(slices.Compact(platforms), " ")

	settings := db.coreStanza(settingsName)
	if !slices.Contains(settings.Depends, setting+value) {
		settings.setDepend(setting, value)
	}

	return db.with(&settings)
}

func (db database) json() ([]byte, error) {
	type configs struct {
		SplitSrc   bool   `json:"container_split_src_files"`
		SplitDoc   bool   `json:"container_split_doc_files"`
		Format     string `json:"container_format"`
		MinRelease string `json:"minrelease"`
		Release    string `json:"release"`
	}

	type single struct {
		Configs  configs   `json:"configs"`
		Packages []*object `json:"tlpkgs"`
	}

	return text.JSON(map[string]single{"main": {Configs: configs{
		SplitSrc: db.setting("container_split_src_files") == "1",
		SplitDoc: db.setting("container_split_doc_files") == "1",
		Format:   db.setting("container_format"), MinRelease: db.setting("minrelease"), Release: db.setting("release"),
	}, Packages: db}})
}
