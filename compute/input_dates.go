package compute

import (
	"time"

	"xlval/compute/internal/calendar"
)

// YearsBetween returns a policy's duration at a date: the whole policy months, and the part of the next, over 12.
func YearsBetween(issued, date time.Time) float64 { return calendar.YearsBetween(issued, date) }
