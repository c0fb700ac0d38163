package texlive

import (
	"cmp"
	"context"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
)

// platformNames are TeX Live's. It has one for macOS, which takes both
// architectures, and calls Windows win32 up to its 2022 release.
var platformNames = map[string]string{
	"linux/amd64": "x86_64-linux", "linux/arm64": "aarch64-linux", "linux/arm": "armhf-linux", "linux/386": "i386-linux",
	"darwin/amd64+arm64": "universal-darwin", "windows/amd64": "windows", "windows/386": "win32",
	"freebsd/amd64": "amd64-freebsd", "freebsd/386": "i386-freebsd", "netbsd/amd64": "amd64-netbsd", "netbsd/386": "i386-netbsd",
	"solaris/amd64": "x86_64-solaris", "solaris/386": "i386-solaris",
}

// platforms returns those that a file serves, with its distance from each.
func platforms(f build.File) map[string]int {
	all, platform := map[string]int{}, platformNames[f.OS+"/"+strings.Join(f.Arch, "+")]
	if rank, ok := format.ForGlibc(f); ok && platform != "" && !f.SoftFloat {
		all[platform] = rank
	}
	if rank, ok := format.ForMusl(f); ok && platform == "x86_64-linux" {
		all["x86_64-linuxmusl"] = rank
	}
	return all
}

// pickPrograms lets "include" narrow the programs only if it names some.
func (s *Section) pickPrograms(job *format.Job, tree build.File) (map[string]build.File, error) {
	files := s.Select(job.Files)
	if !slices.ContainsFunc(files, func(f build.File) bool { return f.Name != tree.Name && format.Unplaced(f) == "" }) {
		files = build.Filter{Exclude: s.Exclude}.Select(job.Files)
	}
	var candidates []format.Candidate
	for _, f := range files {
		unknown := "TeX Live does not have its platform"
		if f.OS == "darwin" {
			unknown = "TeX Live takes only universal programs for macOS"
		}
		if f.Name != tree.Name && job.Installable(f, len(platforms(f)) > 0, unknown) {
			candidates = append(candidates, job.Candidates(f, platforms(f))...)
		}
	}
	return job.Pick(candidates)
}

func (s *Section) programPackages(ctx context.Context, job *format.Job, tree build.File) (packs []*pack, err error) {
	picked, err := s.pickPrograms(job, tree)
	if err != nil || len(picked) == 0 {
		return nil, err
	}
	programs, err := job.Programs(format.Distinct(picked))
	if err != nil {
		return nil, err
	}
	file, err := job.Scratch()
	if err != nil {
		return nil, err
	}
	defer file.Close()
	contents := &spool{File: file}
	for _, platform := range slices.Sorted(maps.Keys(picked)) {
		f := picked[platform]
		var members []member
		err := format.Extract(ctx, f, programs[f.Name], func(p build.Program, content io.Reader) error {
			m, err := contents.add("bin/"+platform+"/"+format.FileName(f, p), true, content)
			members = append(members, m)
			return cmp.Or(err, checkPath(f, m.path))
		})
		if err != nil {
			return nil, err
		}
		slices.SortFunc(members, func(a, b member) int { return strings.Compare(a.path, b.path) })
		o := &object{
			Name: s.Name + "." + platform, Category: cmp.Or(string(s.Category), categories[0]), ShortDesc: platform + " files of " + s.Name,
			BinFiles: map[string][]string{}, BinSize: map[string]int64{},
		}
		for _, m := range members {
			o.BinFiles[platform], o.BinSize[platform] = append(o.BinFiles[platform], m.path), o.BinSize[platform]+blocks(m)
		}
		packs = append(packs, &pack{object: o, members: [3][]member{runContainer: members}})
	}
	return packs, file.Close()
}
