package destination

import (
	"encoding/json"
	"strings"
)

// WingetRepository gets winget's pull request, unless the description names another.
const WingetRepository = "https://github.com/microsoft/winget-pkgs"

// DefaultRepositories returns the addresses of the tap and the bucket that the description's section "formats"
// names for the download page. Each is empty if it names none.
func DefaultRepositories(formats json.RawMessage) (tap, bucket string) {
	var named struct {
		Homebrew struct{ Tap string }
		Scoop    struct{ Bucket string }
	}
	_ = json.Unmarshal(formats, &named) // what has another shape names none

	// This is the repository that Homebrew takes OWNER/NAME for.
	if owner, name, isTap := strings.Cut(named.Homebrew.Tap, "/"); isTap {
		tap = "https://github.com/" + owner + "/homebrew-" + strings.TrimPrefix(name, "homebrew-")
	}

	return tap, named.Scoop.Bucket
}
