package loss

import "gonum.org/v1/gonum/floats"

// OfSum is a measure of one column, taken of the sum of two. Its location is the sum of its first two numbers.
type OfSum struct{ Measure }

// Size implements [Measure].
func (s OfSum) Size() int { return 1 + s.Measure.Size() }

// Mix implements [Measure].
func (s OfSum) Mix(dst []float64, m *Mixture) {
	floats.Add(m.column(0), m.column(1))
	dst[0] = 0
	s.Measure.Mix(dst[1:], m)
}
