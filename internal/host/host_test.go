package host

import "testing"

func TestRepositories(t *testing.T) {
	t.Setenv("CI_SERVER_URL", "https://git.example.org")
	t.Setenv("CI_API_V4_URL", "https://git.example.org/api/v4")

	const generic = "/packages/generic/hello/1.2.3%2Bb"
	for _, c := range []struct{ address, directory, downloads string }{
		{"https://github.com/a/b", "", "https://github.com/a/b/releases/download/cli/v1.2.3%2Bb"},
		{"http://www.GitHub.com/a/b/tree/main/x/y", "x/y", "https://github.com/a/b/releases/download/cli/v1.2.3%2Bb"},
		{"https://codeberg.org/a/b/src/branch/main/x", "x", "https://codeberg.org/a/b/releases/download/cli%2Fv1.2.3%2Bb"},
		{"https://gitea.example.org/a/b", "", "https://gitea.example.org/a/b/releases/download/cli%2Fv1.2.3%2Bb"},
		{"https://gitlab.com/a/b/c", "", "https://gitlab.com/api/v4/projects/a%2Fb%2Fc" + generic},
		{"https://gitlab.com/a/b/c/-/tree/main/x", "x", "https://gitlab.com/api/v4/projects/a%2Fb%2Fc" + generic},
		{"https://git.example.org/a/b/-/issues", "", "https://git.example.org/api/v4/projects/a%2Fb" + generic},
		{"https://github.com.example.org/a/b", "", ""},
		{"https://github.com/a", "", ""},
		{"", "", ""},
	} {
		r := Parse(c.address, "")
		downloads := r.Downloads(Release{Name: "hello", Version: "1.2.3+b", Tag: "cli/v1.2.3+b"})
		if r.Directory != c.directory || downloads != c.downloads || r.HostOfDownloads(downloads) != r.Host {
			t.Errorf("%s: got %+v, with the downloads at %s", c.address, r, downloads)
		}
	}
}

func TestUnsafeNames(t *testing.T) {
	for _, c := range []struct {
		host       *Host
		name, want string
	}{
		{GitHub, "hello_1.2.3~rc1.deb", "~"},
		{GitHub, "hello+x@y.zip", ""},
		{GitLab, "hello_1.2.3~rc1.deb", ""},
		{GitLab, "a b", " "},
		{Gitea, "a b~", ""},
		{nil, "a b~", ""},
	} {
		if got := c.host.Unsafe(c.name); got != c.want {
			t.Errorf("%q on %v: got %q, want %q", c.name, c.host, got, c.want)
		}
	}
}
