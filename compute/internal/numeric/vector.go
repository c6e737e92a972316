package numeric

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// These are the inner loops of a walk. Each does in one pass what would take gonum's two or three.

// Line is a function of the time that is left to some end.
type Line struct{ AtEnd, Slope float64 }

// At returns its value.
func (l Line) At(left float64) float64 { return l.AtEnd + l.Slope*left }

// Times returns a multiple of the line.
func (l Line) Times(factor float64) Line { return Line{l.AtEnd * factor, l.Slope * factor} }

// Weigh returns, in some room, a table times the line, at times with so much left.
func (l Line) Weigh(room, table, left []float64) []float64 {
	room, left = Resize(room, len(table)), left[:len(table)]
	for i, entry := range table {
		room[i] = entry * l.At(left[i])
	}
	return room
}

// Decay sets what is left of 1 at some times, under forces that each act for a while. spent has a row for each force:
// how long it has acted by each time. No exponent is larger in size than bound.
func Decay(dst, forces, spent []float64, bound float64) {
	first, other := spent[:len(dst)], spent[len(spent)-len(dst):][:len(dst)]
	a, b := -forces[0], 0.0
	if len(forces) > 1 {
		b = -forces[len(forces)-1]
	}
	if len(forces) > 2 {
		other, b = floats.ScaleTo(dst, b, other), 1
		for i, force := range forces[1 : len(forces)-1] {
			AddScaled(other, -force, spent[(i+1)*len(dst):])
		}
	}
	switch {
	case bound <= taylorReach:
		for i := range dst {
			dst[i] = 1 + taylor(a*first[i]+b*other[i])
		}
	case bound <= NearZero:
		for i := range dst {
			dst[i] = 1 + SmallExpm1(a*first[i]+b*other[i])
		}
	default:
		for i := range dst {
			dst[i] = math.Exp(a*first[i] + b*other[i])
		}
	}
}

// Repeat fills the rest of dst with its first so many values, again and again.
func Repeat(dst []float64, first int) {
	for ; first < len(dst); first *= 2 {
		copy(dst[first:], dst[:first])
	}
}

// Scatter adds each of x to its place in sums, and each times y to its place in weighed. It returns the total of the latter.
func Scatter(sums, weighed []float64, places []int, x, y []float64) (total float64) {
	x, y, weighed = x[:len(places)], y[:len(places)], weighed[:len(sums)]
	for i, place := range places {
		product := x[i] * y[i]
		sums[place] += x[i]
		weighed[place] += product
		total += product
	}
	return total
}
