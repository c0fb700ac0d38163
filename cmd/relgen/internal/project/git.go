package project

import (
	"context"
	"errors"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/git"
	"github.com/relgen/relgen/internal/host"
)

// remote returns the address of origin, or of the first remote. Without one,
// it may say why.
func remote(ctx context.Context) (string, *finding.Finding) {
	for _, name := range append([]string{"origin"}, strings.Fields(git.Ask(ctx, ".", "remote"))...) {
		address := git.Ask(ctx, ".", "config", "--get", "remote."+name+".url")
		if m := sshAddress.FindStringSubmatch(address); m != nil {
			return webAddress(ctx, m[1]+m[2], m[3])
		}

		if address != "" {
			return withoutCredentials(address), nil
		}
	}

	if complaint := git.Complaint(ctx, "."); complaint != "" {
		return "", finding.NoRepository.New("git cannot be asked for the remote: %s", complaint).
			WithHint(`do as git says and run init again, or fill in "repository"`)
	}

	return "", nil
}

var (
	sshAddress = regexp.MustCompile(
		`^(?:(?:git\+)?ssh://(?:[^@/]+@)?(\w[\w.-]*)(?::\d+)?/|(?:[^@/:]+@)?(\w[\w.-]+):/?)([^/].*)$`)
	serverName  = regexp.MustCompile(`\.[A-Za-z]+$`)
	sshHostname = regexp.MustCompile(`(?m)^hostname (\S+)`)
)

// webAddress looks through an alias of the user's SSH configuration.
func webAddress(ctx context.Context, name, project string) (string, *finding.Finding) {
	server := host.WebName(name)
	if behind := host.WebName(serverBehind(ctx, name)); !host.IsPublic(server) && host.IsPublic(behind) {
		server = behind
	}

	if !serverName.MatchString(server) {
		return "", finding.NoRepository.New("the remote's host %s is an alias, so its web address is unknown", name).
			WithHint(`fill in "repository"`)
	}

	return "https://" + server + "/" + project, nil
}

// serverBehind returns the server that an SSH alias stands for. ssh only prints
// its settings, and connects to nothing.
func serverBehind(ctx context.Context, alias string) string {
	home, _ := os.UserHomeDir() // without it there are no settings
	config := filepath.Join(home, ".ssh", "config")
	settings, _ := exec.CommandContext(ctx, "ssh", "-G", "-F", config, "-o", "CanonicalizeHostname=no", alias).Output()
	if m := sshHostname.FindSubmatch(settings); m != nil {
		return string(m[1])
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
	folder, name := filepath.Dir(path), filepath.Base(path)
	err := exec.CommandContext(ctx, "git", "-C", folder, "check-ignore", "--quiet", "--", name).Run()
	exit, ok := errors.AsType[*exec.ExitError](err)
	return ok && exit.ExitCode() == notIgnored
}
