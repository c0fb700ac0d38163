package forge

import (
	"cmp"
	"context"
	"net/url"

	"github.com/relgen/relgen/internal/host"
)

// tagAnswer has what each of the hosts says of a tag's commit.
type tagAnswer struct {
	Object struct{ SHA, Type string } // GitHub
	Commit struct{ SHA, ID string }   // Gitea and GitLab
}

func (f Forge) gitTagAddress(tag string) string {
	switch f.Host {
	case host.GitLab:
		return f.API() + "/repository/tags/" + url.PathEscape(tag)
	case host.Gitea:
		return f.API() + "/tags/" + host.EscapePath(tag)
	}

	return f.API() + "/git/ref/tags/" + host.EscapePath(tag)
}

// CommitOf returns the hash of a tag's commit on the host. It is empty where the host does not say.
func (f Forge) CommitOf(ctx context.Context, tag string) (hash string, isThere bool, err error) {
	if mayNotReadTags := f.client.Token.IsJobs(); mayNotReadTags {
		return "", true, nil
	}

	var answer tagAnswer
	isThere, err = f.client.Find(ctx, f.gitTagAddress(tag), &answer)

	// On GitHub, an annotated tag is an object of its own.
	if answer.Object.Type == "tag" && err == nil {
		isThere, err = f.client.Find(ctx, f.API()+"/git/tags/"+url.PathEscape(answer.Object.SHA), &answer)
	}
	if answer.Object.Type == "tag" {
		return "", isThere, err
	}

	return cmp.Or(answer.Object.SHA, answer.Commit.SHA, answer.Commit.ID), isThere, err
}
