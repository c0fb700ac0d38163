package gitrepo

import (
	"context"
	"testing"
	"testing/synctest"

	"github.com/relgen/relgen/publish/internal/retry"
	"github.com/relgen/relgen/testdata/fixture"
)

func TestOnlyGitsOwnWordsTellAFaultFromARefusal(t *testing.T) {
	const address = "https://protected.example.org/example/permissions.git"
	for words, isPassing := range map[string]bool{
		"fatal: unable to access '" + address + "/': The requested URL returned error: 503":                   true,
		"fatal: unable to access '" + address + "/': Failed to connect to protected.example.org port 443":     true,
		"! [remote failure] 0a1b -> denied (remote failed) fatal: the remote end hung up unexpectedly":        true,
		"! [rejected] 0a1b -> main (fetch first)":                                                             true,
		"fatal: unable to access '" + address + "/': The requested URL returned error: 403":                   false,
		"remote: Permission to example/tap.git denied to someone. fatal: the remote end hung up unexpectedly": false,
		"fatal: repository 'https://example.org/example/non-fast-forward.git/' not found":                     false,
	} {
		synctest.Test(t, func(t *testing.T) {
			attempts := 0
			err := retry.Do(context.Background(), func() error {
				attempts++

				return (&clone{remote: address}).explain("push", words)
			})
			if isRepeated := attempts > 1; err == nil || isRepeated != isPassing {
				t.Errorf("%d attempts after %s: %v", attempts, words, err)
			}
		})
	}
}

func TestAPushHasADeadline(t *testing.T) {
	fixture.Need(t, "git")
	c := clone{remote: "example/tap", dir: t.TempDir(), longestPush: 0}
	fixture.MustFail(t, c.push(t.Context(), "HEAD", "main"), "git push with example/tap has not ended")
}
