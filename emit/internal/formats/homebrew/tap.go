package homebrew

import (
	"strings"

	"github.com/relgen/relgen/internal/host"
	"github.com/relgen/relgen/internal/text"
)

// PublishTo tells the format which git remote will hold the tap. It must come before [Section.Plan].
func (s *Section) PublishTo(remote string) { s.remote = remote }

// installCommands returns what users type for a formula in the tap OWNER/NAME. Homebrew finds a tap by itself only
// at its usual place on GitHub, so any other must be added first.
func (s *Section) installCommands(owner, name string) []string {
	tap := owner + "/" + name
	install := "brew install " + tap + "/" + s.Name

	address := host.WebAddress(s.remote) // users have no login for SSH
	isOnWeb := strings.HasPrefix(address, "https://") || strings.HasPrefix(address, "http://")
	isUsual := strings.EqualFold(address, "https://github.com/"+owner+"/homebrew-"+name)
	if !isOnWeb || isUsual || isSSHAlias(s.remote, address) {
		return []string{install}
	}

	if strings.HasPrefix(s.remote, address) {
		address = s.remote // a plain git server may need the ending .git
	}

	return []string{"brew tap " + tap + " " + text.Shell(address), install}
}

// isSSHAlias reports whether a remote's host is a name from the publisher's SSH settings, which users cannot reach.
// It takes the remote and its address on the web.
func isSSHAlias(remote, address string) bool {
	if strings.Contains(remote, "http://") || strings.Contains(remote, "https://") {
		return false
	}

	server, _, _ := strings.Cut(strings.TrimPrefix(address, "https://"), "/")

	return !strings.Contains(server, ".")
}
