package calendar

import (
	"math"
	"testing"
	"time"
)

// The expected values count the days on a calendar.
func TestDurationCountsMonthiversaries(t *testing.T) {
	for _, test := range []struct {
		issued, date string
		months       float64
	}{
		{"2020-01-31", "2020-02-29", 1},
		{"2020-01-31", "2020-02-28", 28.0 / 29},
		{"2020-01-31", "2020-03-01", 1 + 1.0/31},
		{"2020-01-31", "2026-11-30", 82},
		{"2016-02-29", "2017-02-28", 12},
		{"2016-02-29", "2026-11-30", 129 + 1.0/30},
		{"2025-12-15", "2026-01-14", 30.0 / 31},
		{"2026-11-30", "2026-11-30", 0},
		{"2022-01-01", "2021-12-31", -1.0 / 31},
		{"2027-03-31", "2026-11-30", -4},
	} {
		if got := 12 * YearsBetween(day(t, test.issued), day(t, test.date)); !(math.Abs(got-test.months) <= 1e-12) {
			t.Errorf("from %s to %s: got %v months, want %v", test.issued, test.date, got, test.months)
		}
	}
}

func day(t *testing.T, text string) time.Time {
	t.Helper()
	date, err := time.Parse(time.DateOnly, text)
	if err != nil {
		t.Fatal(err)
	}
	return date
}
