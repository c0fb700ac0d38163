package description

import (
	"regexp"
	"strings"
	"time"

	"github.com/relgen/relgen/internal/finding"
)

// Date is a day, written as 2006-01-02.
type Date string

var (
	timeOfDay = regexp.MustCompile(`(?i)(t|,?\s+)\d{1,2}:\d\d(:\d\d([.,]\d+)?)?\s*([ap]m)?` +
		`\s*(z|[-+]\d\d?(:?\d\d)?)?\s*([a-z]{3,4})?$`)
	dateLayouts = []string{
		"2006-1-2", "2006/1/2", "2006.1.2", "20060102", "2 January 2006", "2 Jan 2006", "2-Jan-2006",
		"January 2, 2006", "Jan 2, 2006", "January 2 2006", "Jan 2 2006", "Mon, 2 Jan 2006",
	}
	yearLast = regexp.MustCompile(`^\d\d?[-/.]\d\d?[-/.]\d{2,4}$`)
)

// UnmarshalText reads a date in any common form. It keeps the day as written,
// whatever time and zone follow it.
func (d *Date) UnmarshalText(data []byte) error {
	day := timeOfDay.ReplaceAllString(strings.TrimSpace(string(data)), "")
	for _, layout := range dateLayouts {
		if t, err := time.Parse(layout, day); err == nil {
			*d = Date(t.Format(time.DateOnly))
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
