package project

import (
	"context"
	"errors"
	"net/url"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/relgen/relgen/internal/git"
)

// remote returns the address of origin, or of the first remote.
func remote(ctx context.Context) string {
	for _, name := range append([]string{"origin"}, strings.Fields(git.Ask(ctx, ".", "remote"))...) {
		if address := git.Ask(ctx, ".", "config", "--get", "remote."+name+".url"); address != "" {
			return withoutCredentials(address)
		}
	}
	return ""
}

func withoutCredentials(address string) string {
	u, err := url.Parse(address)
	switch {
	case !strings.Contains(address, "://"):
		return address
	case err != nil || u.Host == "":
		return ""
	}

	u.User = nil

	return u.String()
}

// GitUser returns git's user as "Name <mail>", or "".
func GitUser(ctx context.Context) string {
	user := git.Ask(ctx, ".", "config", "user.name")
	if mail := git.Ask(ctx, ".", "config", "user.email"); mail != "" {
		user += " <" + mail + ">"
	}
	return strings.TrimSpace(user)
}

// GitWouldTrack reports whether a file is in a work tree and not ignored.
func GitWouldTrack(ctx context.Context, path string) bool {
	const notIgnored = 1
	err := exec.CommandContext(ctx, "git", "-C", filepath.Dir(path), "check-ignore", "--quiet", "--", filepath.Base(path)).Run()
	exit, ok := errors.AsType[*exec.ExitError](err)
	return ok && exit.ExitCode() == notIgnored
}
