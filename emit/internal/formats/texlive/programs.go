package texlive

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/pick"
	"github.com/relgen/relgen/emit/internal/repack"
	"github.com/relgen/relgen/internal/trait"
)

// platformNames are TeX Live's. It has one for macOS, which takes both
// architectures, and calls Windows win32 up to its 2022 release.
var platformNames = map[string]string{
	"linux/amd64":        "x86_64-linux",
	"linux/arm64":        "aarch64-linux",
	"linux/arm":          "armhf-linux",
	"linux/386":          "i386-linux",
	"darwin/amd64+arm64": "universal-darwin",
	"windows/amd64":      "windows",
	"windows/386":        "win32",
	"freebsd/amd64":      "amd64-freebsd",
	"freebsd/386":        "i386-freebsd",
	"netbsd/amd64":       "amd64-netbsd",
	"netbsd/386":         "i386-netbsd",
	"solaris/amd64":      "x86_64-solaris",
	"solaris/386":        "i386-solaris",
}

func platforms(f build.File) pick.Slots {
	slots := pick.Slots{}
	platform := platformNames[f.OS+"/"+strings.Join(f.Arch, "+")]
	if distance, ok := pick.ForGlibc(f); ok && platform != "" && !f.SoftFloat {
		slots[platform] = distance
	}
	if distance, ok := pick.ForMusl(f); ok && platform == "x86_64-linux" {
		slots["x86_64-linuxmusl"] = distance
	}

	return slots
}

// programFiles returns the files to take programs from. "include" narrows them
// only if it names a build.
func (s *Section) programFiles(all []build.File, tree build.File) []build.File {
	all = slices.DeleteFunc(slices.Clone(all), func(f build.File) bool { return f.Name == tree.Name })
	files := s.Select(all)
	if slices.ContainsFunc(files, func(f build.File) bool { return pick.WhyNoPlatform(f) == "" }) {
		return files
	}

	return build.Filter{Exclude: s.Exclude}.Select(all)
}

func (r *rendering) programPackages(ctx context.Context, tree build.File) ([]*newPackage, error) {
	var files []build.File
	for _, f := range r.programFiles(r.in.Files, tree) {
		if f.OS == trait.MacOS && len(f.Arch) == 1 && f.Contents != nil {
			r.out.LeaveOut(f, "TeX Live takes only universal programs for macOS")
		} else {
			files = append(files, f)
		}
	}

	winners, err := pick.Client{Slots: platforms, ProgramsAlone: true}.Choose(r.in, r.out, files)
	if err != nil || len(winners) == 0 {
		return nil, err
	}

	builds, err := pick.Programs(r.in, r.out, winners.Files())
	if err != nil {
		return nil, err
	}

	var packs []*newPackage
	for _, platform := range winners.Slots() {
		i := slices.IndexFunc(builds, func(b pick.Build) bool { return b.Name == winners[platform].Name })
		members, err := programsIn(ctx, r.Store, builds[i], "bin/"+platform+"/")
		if err != nil {
			return nil, err
		}
		packs = append(packs, r.programPackage(platform, members))
	}

	return packs, nil
}

func programsIn(ctx context.Context, store *repack.Store, b pick.Build, folder string) ([]repack.File, error) {
	files, err := b.Alone(ctx, store)
	for i := range files {
		files[i].Path = folder + files[i].Path
		err = cmp.Or(err, checkPath(b.File, files[i].Path))
	}

	repack.SortByPath(files)

	return files, err
}

func (s *Section) programPackage(platform string, members []repack.File) *newPackage {
	o := &object{
		Name:      s.Name + "." + platform,
		Category:  cmp.Or(string(s.Category), categories[0]),
		ShortDesc: platform + " files of " + s.Name,
		BinFiles:  map[string][]string{},
		BinSize:   map[string]int64{},
	}

	for _, m := range members {
		o.BinFiles[platform] = append(o.BinFiles[platform], m.Path)
		o.BinSize[platform] += blocks(m)
	}

	return &newPackage{object: o, members: [3][]repack.File{runContainer: members}}
}
