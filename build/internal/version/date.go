package version

import (
	"context"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/relgen/relgen/build/internal/goreleaser"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/git"
)

// SourceDate returns the time in SOURCE_DATE_EPOCH, which is zero if that is not set.
func SourceDate() (time.Time, error) {
	epoch := strings.TrimSpace(os.Getenv("SOURCE_DATE_EPOCH"))
	if epoch == "" {
		return time.Time{}, nil
	}
	seconds, err := strconv.ParseUint(epoch, 10, 32)
	if err != nil {
		return time.Time{}, finding.BadValue.New("SOURCE_DATE_EPOCH is %q", epoch).
			WithHint(`set it to the seconds since 1970, as "git log -1 --format=%%ct" prints them`)
	}
	return time.Unix(int64(seconds), 0).UTC(), nil
}

// Date returns the day of a release that states none. It takes the first of: sourceDate, GoReleaser's
// date, that of HEAD in the work tree, and today.
func Date(ctx context.Context, sourceDate time.Time, g *goreleaser.Folder, workTree string) string {
	when := sourceDate
	if when.IsZero() && g != nil {
		when, _ = time.Parse(time.RFC3339, g.Date) // zero leads on to the next source
	}
	if when.IsZero() {
		when = time.Now()
		if seconds, err := strconv.ParseInt(git.Ask(ctx, workTree, "log", "-1", "--format=%ct"), 10, 64); err == nil {
			when = time.Unix(seconds, 0)
		}
	}
	return when.UTC().Format(time.DateOnly)
}
