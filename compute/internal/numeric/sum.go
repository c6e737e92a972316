package numeric

import "math"

// Sum adds numbers with Neumaier's compensation, so that a total of millions of
// rows is as exact as one of ten.
type Sum struct{ total, lost float64 }

// Add adds a term.
func (s *Sum) Add(x float64) {
	total := s.total + x
	if math.Abs(s.total) >= math.Abs(x) {
		s.lost += (s.total - total) + x
	} else {
		s.lost += (x - total) + s.total
	}
	s.total = total
}

// Value returns the sum so far.
func (s Sum) Value() float64 { return s.total + s.lost }
