package retry

import (
	"errors"
	"testing"
	"testing/synctest"
	"time"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/testdata/fixture"
)

var errFault = errors.New("a fault")

func TestHowOftenAndHowLong(t *testing.T) {
	for _, c := range []struct {
		fault           error
		attempts, notes int
		waited          time.Duration
		code            finding.Code
	}{
		{fault: errFault, attempts: 1, code: finding.Failed},
		{fault: Later(errFault), attempts: 6, notes: 2, waited: 15500 * time.Millisecond, code: finding.Unavailable},
		{fault: After(time.Minute, errFault), attempts: 6, notes: 5, waited: 5 * time.Minute, code: finding.Unavailable},
		{fault: After(time.Hour, errFault), attempts: 1, code: finding.Unavailable},
	} {
		synctest.Test(t, func(t *testing.T) {
			attempts, notes := 0, 0
			start := time.Now() // on the test's own clock
			err := Do(Announcing(t.Context(), func(finding.Finding) { notes++ }), func() error {
				attempts++

				return c.fault
			})

			if !finding.Is(err, c.code) || attempts != c.attempts || notes != c.notes || time.Since(start) != c.waited {
				t.Errorf("%+v: %d attempts and %d notes in %s: %v", c, attempts, notes, time.Since(start), err)
			}
		})
	}
}

func TestAWriteThatHasArrivedIsNotRepeated(t *testing.T) {
	for arrivesAt := 1; arrivesAt <= attempts+1; arrivesAt++ {
		synctest.Test(t, func(t *testing.T) {
			sent := 0
			send := func() error {
				sent++

				return Later(errFault)
			}
			err := Write(Announcing(t.Context(), nil), send, func() (bool, error) { return sent == arrivesAt, nil })

			if arrivesAt > attempts {
				fixture.MustFail(t, err, "tried 6 times")
			} else if err != nil || sent != arrivesAt {
				t.Errorf("attempt %d has arrived, and %d were made: %v", arrivesAt, sent, err)
			}
		})
	}
}
