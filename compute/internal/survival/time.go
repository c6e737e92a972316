package survival

import "xlval/compute/internal/numeric"

// Time is a place in a year, or in a part of one: the time gone, and the time left. Each is
// exact near its own 0, where a density may be singular.
type Time struct{ Gone, Left float64 }

// At returns the time at which the part s of the year has gone.
func At(s float64) Time { return Time{s, 1 - s} }

// To returns the time from one time to a later one.
func (a Time) To(z Time) float64 {
	if a.Gone > a.Left {
		return a.Left - z.Left
	}
	return z.Gone - a.Gone
}

func (a Time) plus(h float64) Time { return Time{a.Gone + h, a.Left - h} }

// Piece is a part of a span that one rule integrates.
type Piece struct {
	Rule  *numeric.Rule
	Start Time
	// Times holds the nodes and then the end; weights are in years.
	Times   [numeric.MaxNodes + 1]Time
	Weights [numeric.MaxNodes]float64
}
