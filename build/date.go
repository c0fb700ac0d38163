package build

import (
	"context"
	"os"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/relgen/relgen/build/internal/goreleaser"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/git"
)

// findDate takes the first of: the given one, SOURCE_DATE_EPOCH, GoReleaser's,
// HEAD's, today.
func (r *Release) findDate(ctx context.Context, given date, g *goreleaser.Folder) error {
	if epoch := strings.TrimSpace(os.Getenv("SOURCE_DATE_EPOCH")); epoch != "" {
		seconds, err := strconv.ParseUint(epoch, 10, 32)
		if err != nil {
			return finding.BadValue.New("SOURCE_DATE_EPOCH is %q", epoch).
				WithHint(`set it to the seconds since 1970, as "git log -1 --format=%%ct" prints them`)
		}
		r.SourceDate = time.Unix(int64(seconds), 0).UTC()
	}

	r.Date = string(given)
	if given != "" {
		return nil
	}

	when := r.SourceDate
	if when.IsZero() && g != nil {
		when, _ = time.Parse(time.RFC3339, g.Date) // zero leads on to the next source
	}

	if when.IsZero() {
		when = time.Now()
		if seconds, err := strconv.ParseInt(git.Ask(ctx, r.folder, "log", "-1", "--format=%ct"), 10, 64); err == nil {
			when = time.Unix(seconds, 0)
		}
	}

	r.Date = when.UTC().Format(time.DateOnly)

	return nil
}

type date string

var (
	timeOfDay = regexp.MustCompile(`(?i)(t|,?\s+)\d{1,2}:\d\d(:\d\d([.,]\d+)?)?\s*([ap]m)?` +
		`\s*(z|[-+]\d\d?(:?\d\d)?)?\s*([a-z]{3,4})?$`)
	dateLayouts = []string{
		"2006-1-2", "2006/1/2", "2006.1.2", "20060102", "2 January 2006", "2 Jan 2006", "2-Jan-2006",
		"January 2, 2006", "Jan 2, 2006", "January 2 2006", "Jan 2 2006", "Mon, 2 Jan 2006",
	}
	yearLast = regexp.MustCompile(`^\d\d?[-/.]\d\d?[-/.]\d{2,4}$`)
)

// UnmarshalText keeps the day as written, whatever time and zone follow it.
func (d *date) UnmarshalText(data []byte) error {
	day := timeOfDay.ReplaceAllString(strings.TrimSpace(string(data)), "")
	for _, layout := range dateLayouts {
		if t, err := time.Parse(layout, day); err == nil {
			*d = date(t.Format(time.DateOnly))
			return nil
		}
	}

	problem := "is not a date"
	if yearLast.MatchString(day) {
		problem = "is ambiguous: countries order day and month differently"
	}

	return finding.BadValue.New("%q %s", data, problem).
		WithHint("write it as YYYY-MM-DD")
}
