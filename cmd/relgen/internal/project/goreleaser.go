package project

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/internal/yamldoc"
	"github.com/relgen/relgen/templates"
)

// goReleaserFile is the part of GoReleaser's configuration that describes the project.
type goReleaserFile struct {
	ProjectName string `yaml:"project_name"`
	Metadata    goReleaserPackage

	Brews                       []goReleaserPackage
	Casks                       []goReleaserPackage `yaml:"homebrew_casks"`
	Scoops, Nfpms, Winget, Aurs []goReleaserPackage
	Scoop                       goReleaserPackage // as it was written before "scoops"
}

// goReleaserPackage has the keys that its sections share.
type goReleaserPackage struct {
	Name                           string
	Description, Homepage, License string
	ShortDescription               string `yaml:"short_description"`
	SkipUpload                     string `yaml:"skip_upload"`
	// Tap and Bucket are older names of Repository.
	Repository, Tap, Bucket goReleaserRepository
}

type goReleaserRepository struct {
	Owner, Name, Branch, Token string
	TokenType                  string `yaml:"token_type"`
	Git                        struct{ URL string }
	PullRequest                goReleaserPullRequest `yaml:"pull_request"`
}

// goReleaserPullRequest leads from the repository's own branch to Base.
type goReleaserPullRequest struct {
	Enabled, Draft string
	Base           struct{ Owner, Name, Branch string }
}

func readGoReleaser(data []byte) (p templates.Project, isUnderstood bool) {
	var file goReleaserFile
	yamldoc.DecodeLoosely(data, &file)

	p.Name = file.plain(file.ProjectName)
	if module, err := readWithoutBOM("go.mod"); err == nil && file.ProjectName == "" {
		usual, _ := readGoMod(module) // GoReleaser falls back on that name too
		file.ProjectName = usual.Name
	}

	taps := file.preferOwn(slices.Concat(file.Brews, file.Casks))
	buckets := slices.Concat(file.preferOwn(file.Scoops), []goReleaserPackage{file.Scoop})
	p.Tap = file.firstRemote(taps)
	p.Bucket = file.firstRemote(buckets)

	all := slices.Concat([]goReleaserPackage{file.Metadata}, taps, buckets, file.Winget, file.Nfpms, file.Aurs)
	for _, section := range all {
		description := strings.TrimSpace(file.plain(cmp.Or(section.ShortDescription, section.Description)))
		firstLine, _, _ := strings.Cut(description, "\n")

		p.Summary = cmp.Or(p.Summary, firstLine)
		p.Homepage = cmp.Or(p.Homepage, file.plain(section.Homepage))
		p.License = cmp.Or(p.License, file.plain(section.License))
	}

	return p, true
}

var (
	projectNameField = regexp.MustCompile(`\{\{-? *\.ProjectName *-?\}\}`)
	variableField    = regexp.MustCompile(`^\{\{-? *(?:\.Env\.|index +\.Env +")([A-Za-z_]\w*)"? *-?\}\}$`)
)

// plain returns a value with the project's name filled in, or "" if it holds any other template.
func (f goReleaserFile) plain(value string) string {
	if f.ProjectName != "" {
		value = projectNameField.ReplaceAllLiteralString(value, f.ProjectName)
	}
	if strings.Contains(value, "{{") {
		return ""
	}

	return value
}

// preferOwn drops the sections for other products, if there is one that has the project's name.
func (f goReleaserFile) preferOwn(sections []goReleaserPackage) []goReleaserPackage {
	own := slices.DeleteFunc(slices.Clone(sections), func(section goReleaserPackage) bool {
		return section.Name != "" && f.plain(section.Name) != f.ProjectName
	})
	if len(own) == 0 {
		return sections
	}

	return own
}

// firstRemote returns the first repository that some sections upload to.
func (f goReleaserFile) firstRemote(sections []goReleaserPackage) (remote templates.Remote) {
	for _, section := range sections {
		stated := cmp.Or(section.Repository, section.Tap, section.Bucket)

		remote.URL = f.plain(stated.Git.URL)
		if namesItsUser := strings.HasPrefix(remote.URL, "ssh://git@"); !namesItsUser {
			remote.URL = withoutCredentials(remote.URL)
		}
		if short := f.plain(stated.Owner + "/" + stated.Name); remote.URL == "" && ownerAndName.MatchString(short) {
			remote.URL = short
		}
		if remote.URL == "" || section.SkipUpload == "true" {
			continue
		}

		f.takeSettings(&remote, section, stated)

		return remote
	}

	return templates.Remote{}
}

// takeSettings carries over how a section uploads. Of its token, it takes only a variable's name.
func (f goReleaserFile) takeSettings(remote *templates.Remote, section goReleaserPackage, stated goReleaserRepository) {
	// literal returns a key's value. Only GoReleaser can run a template, so one is an obstacle.
	literal := func(key, value string) string {
		plain := f.plain(value)
		if plain == "" && value != "" {
			remote.Obstacle = "relgen cannot run GoReleaser's template for " + key
		}

		return plain
	}

	literal("skip_upload", section.SkipUpload)
	if isDefault := projectNameField.FindString(section.Name) == section.Name; !isDefault {
		remote.Name = literal("name", section.Name)
	}

	if m := variableField.FindStringSubmatch(stated.Token); m != nil {
		remote.TokenEnv = m[1]
	} else {
		literal("token", stated.Token)
	}

	if stated.TokenType != "" && stated.Git.URL == "" {
		remote.Obstacle = "the repository may be on another host, so its address needs a look"
	}

	request := stated.PullRequest
	remote.PullRequest = literal("pull_request", request.Enabled) == "true"
	if !remote.PullRequest {
		remote.Branch = literal("branch", stated.Branch)

		return
	}

	// The repository's own branch only carries the request, and relgen names that one itself.
	remote.Branch = literal("pull_request.base", request.Base.Branch)
	if literal("pull_request.draft", request.Draft) == "true" {
		remote.Obstacle = "relgen cannot open a pull request as a draft"
	}

	own := f.plain(stated.Owner + "/" + stated.Name)
	baseOwner := cmp.Or(request.Base.Owner, stated.Owner)
	baseName := cmp.Or(request.Base.Name, stated.Name)
	base := literal("pull_request.base", baseOwner+"/"+baseName)
	if !strings.EqualFold(base, own) && ownerAndName.MatchString(base) {
		remote.URL = base
		remote.Obstacle = "relgen cannot open a pull request from a fork, and must push its branch there"
	}
}
