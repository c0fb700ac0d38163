package forge

import (
	"cmp"
	"context"
	"net/http"
	"net/url"
	"strings"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/host"
	"github.com/relgen/relgen/publish/internal/retry"
	"github.com/relgen/relgen/publish/internal/web"
)

// Pull is a pull request, which GitLab calls a merge request.
type Pull struct {
	From         host.Repository // that holds Branch: a fork, or the repository itself
	Branch, Base string
	Title, Text  string
}

// Opened is a pull request that exists.
type Opened struct {
	URL              string
	IsOpen, IsMerged bool
}

// listedPull has the members of all hosts' pull requests.
type listedPull struct {
	State     string `json:"state"`
	URL       string `json:"html_url"`
	GitLabURL string `json:"web_url"`
	MergedAt  string `json:"merged_at"`
	Head      struct {
		Branch     string `json:"ref"`
		Label      string `json:"label"` // on Gitea, the branch's name also after its removal
		Repository struct {
			Project string `json:"full_name"`
		} `json:"repo"`
	} `json:"head"`
}

func (p listedPull) opened() Opened {
	return Opened{
		URL:      cmp.Or(p.URL, p.GitLabURL),
		IsOpen:   p.State != "closed" && p.State != "merged",
		IsMerged: p.State == "merged" || p.MergedAt != "",
	}
}

type newPull struct {
	Title string `json:"title"`
	Text  string `json:"body"`
	Head  string `json:"head"`
	Base  string `json:"base"`
	// Fork names the head's repository, where its owner does not.
	Fork string `json:"head_repo,omitempty"`
}

type newMergeRequest struct {
	Title  string `json:"title"`
	Text   string `json:"description"`
	Source string `json:"source_branch"`
	Target string `json:"target_branch"`
}

// CheckPull returns an error if the host would not take such a pull request with this token.
func (f Forge) CheckPull(p Pull) error {
	switch {
	case f.client.Token.IsJobs():
		return finding.NoToken.New("a job's token cannot open a merge request").
			WithHint(`set GITLAB_TOKEN, or the variable that "token_env" names, to a token with the scope api`)
	case !strings.EqualFold(p.From.Server, f.Server):
		return finding.BadValue.New("the fork %s is not on the server of %s", p.From.URL(), f.URL()).
			WithHint("fork the repository on its own server")
	case f.Host == host.GitLab && p.From.Project != f.Project:
		return finding.BadValue.New("relgen opens no merge request from a fork on GitLab").
			WithHint(`remove "fork", so that the branch goes into the repository itself`)
	}

	return nil
}

func (p Pull) head() string { return ownerOf(p.From) + ":" + p.Branch }

func ownerOf(r host.Repository) string {
	owner, _, _ := strings.Cut(r.Project, "/")

	return owner
}

// isSibling reports whether a repository is another one of the same owner.
func (f Forge) isSibling(other host.Repository) bool {
	return strings.EqualFold(ownerOf(other), ownerOf(f.Repository)) && !strings.EqualFold(other.Project, f.Project)
}

// FindPull returns the pull request from a branch, or nil. An open one comes before a closed one.
func (f Forge) FindPull(ctx context.Context, p Pull) (*Opened, error) {
	address := f.API() + "/pulls"
	query := "&state=all&head=" + url.QueryEscape(p.head())
	if f.Host == host.GitLab {
		address = f.API() + "/merge_requests"
		query = "&source_branch=" + url.QueryEscape(p.Branch)
	}

	all, err := web.List[listedPull](ctx, f.client, address, wholePages+query)

	var found *Opened
	for _, listed := range all {
		// Gitea lists all, whatever was asked for.
		hasBranch := listed.Head.Branch == p.Branch || listed.Head.Label == p.Branch
		isOwn := f.Host != host.Gitea || (hasBranch && strings.EqualFold(listed.Head.Repository.Project, p.From.Project))
		if isOwn && (found == nil || !found.IsOpen) {
			found = new(listed.opened())
		}
	}

	return found, err
}

// OpenPull opens a pull request, and returns its address. It never opens a second one for a branch.
func (f Forge) OpenPull(ctx context.Context, p Pull) (address string, err error) {
	send := func() (err error) {
		address, err = f.postPull(ctx, p)

		return asDuplicate(err)
	}
	isThere := func() (bool, error) {
		found, err := f.FindPull(ctx, p)
		if found != nil {
			address = found.URL
		}

		return found != nil, err
	}
	if err := retry.Write(ctx, send, isThere); err != nil {
		return "", err
	}

	// Only the request's address shows that the host itself has answered.
	if address == "" {
		_, err = isThere()
	}
	if address == "" && err == nil {
		err = finding.Refused.New("%s has answered with a success, but has no pull request from %s", f.URL(), p.Branch).
			WithHint("check whether a proxy answers in the server's place")
	}

	return address, err
}

// postPull asks for a pull request once, and returns the address in the answer.
func (f Forge) postPull(ctx context.Context, p Pull) (string, error) {
	var made listedPull
	if f.Host == host.GitLab {
		request := newMergeRequest{Title: p.Title, Text: p.Text, Source: p.Branch, Target: p.Base}
		err := f.client.Call(ctx, http.MethodPost, f.API()+"/merge_requests", request, &made)

		return made.opened().URL, err
	}

	request := newPull{Title: p.Title, Text: p.Text, Head: p.head(), Base: p.Base}
	if f.Host == host.GitHub && f.isSibling(p.From) {
		request.Fork = p.From.Project
	}
	err := f.client.Call(ctx, http.MethodPost, f.API()+"/pulls", request, &made)

	return made.opened().URL, err
}

// DefaultBranch returns the name of the repository's main branch, or "" if the host does not say.
func (f Forge) DefaultBranch(ctx context.Context) (string, error) {
	var repository struct {
		Branch string `json:"default_branch"`
	}
	_, err := f.client.Find(ctx, f.API(), &repository)

	return repository.Branch, err
}

// Blobs returns git's hashes of the files in a folder of a branch, by their names. A folder that does not
// exist has none. It is for GitHub and Gitea.
func (f Forge) Blobs(ctx context.Context, branch, folder string) (map[string]string, error) {
	var entries []struct {
		Name string `json:"name"`
		Hash string `json:"sha"`
	}
	_, err := f.client.Find(ctx, f.contentsAddress(branch, folder), &entries)

	blobs := map[string]string{}
	for _, entry := range entries {
		blobs[entry.Name] = entry.Hash
	}

	return blobs, err
}

// FileText returns a small file of a branch, and is for the same hosts as [Forge.Blobs].
func (f Forge) FileText(ctx context.Context, branch, file string) (string, error) {
	var answer struct {
		Content []byte `json:"content"` // in base64
	}
	_, err := f.client.Find(ctx, f.contentsAddress(branch, file), &answer)

	return string(answer.Content), err
}

func (f Forge) contentsAddress(branch, path string) string {
	address := f.API() + "/contents/" + host.EscapePath(path)
	if branch == "" {
		return address
	}

	return address + "?ref=" + url.QueryEscape(branch)
}
