package gitrepo

import (
	"context"
	"path"
	"slices"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/publish/internal/job"
)

// pathOf returns where a file belongs in a commit, which has these names at its top. A manifest that lies in a
// subfolder already, as Formula/h/hello.rb does, stays there. A signature goes beside its file.
func (r *Repository) pathOf(ctx context.Context, commit string, top []string, f job.File) (string, error) {
	if len(r.rules.folders) == 0 {
		return f.Name, nil
	}

	manifest := f.Name
	if f.Signed != nil {
		manifest = f.Signed.Name
	}

	folder := path.Dir(r.rules.place(manifest, top))
	if slices.Contains(top, folder) {
		existing, err := r.clone.find(ctx, commit, folder, path.Base(manifest))
		if err != nil {
			return "", err
		}
		if existing != "" {
			folder = path.Dir(existing)
		}
	}

	return path.Join(folder, path.Base(f.Name)), nil
}

// find returns the path of a file in a folder of a commit or below it, or "". Of several it takes the longest, as
// Homebrew does.
func (c *clone) find(ctx context.Context, commit, folder, name string) (string, error) {
	listing, err := c.readObjects(ctx, "ls-tree", "-r", "-z", "--name-only", commit, "--", folder)

	longest := ""
	for _, file := range splitAtNUL(listing) {
		if path.Base(file) == name && len(file) > len(longest) {
			longest = file
		}
	}

	return longest, err
}

// noteCask tells once of a cask that has the formula's name. The commit may be "", for none.
func (r *Repository) noteCask(ctx context.Context, commit string) error {
	if r.rules.casks == "" || commit == "" || r.hasNotedCask {
		return nil
	}

	cask, err := r.clone.find(ctx, commit, r.rules.casks, path.Base(r.Files[0].Name))
	if cask != "" {
		r.hasNotedCask = true
		r.Log.Report(finding.ForeignFile.New("the tap also has the cask %s, which relgen does not update", cask).
			WithHint("its users stay at its version; remove it if the formula takes its place"))
	}

	return err
}
