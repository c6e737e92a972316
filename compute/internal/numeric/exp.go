package numeric

import "math"

// smallExponent bounds the arguments for which taylor is exact to rounding.
const smallExponent = 1.0 / 64

// taylorReach bounds those for which it is within 1e-14.
const taylorReach = 1.0 / 16

// eightfold turns e^x - 1 into e^8x - 1, by e^2x - 1 = (e^x - 1)(e^x + 1).
func eightfold(y float64) float64 {
	y *= y + 2
	y *= y + 2
	return y * (y + 2)
}

// NearZero bounds the arguments of [SmallExpm1].
const NearZero = 8 * taylorReach

// SmallExpm1 is math.Expm1 to 1e-13 of itself, for |x| up to [NearZero].
func SmallExpm1(x float64) float64 { return eightfold(taylor(x / 8)) }

// taylor returns e^x - 1 for a small x.
func taylor(x float64) float64 {
	square := x * x
	return x + square*(1.0/2+x*(1.0/6)+square*(1.0/24+x*(1.0/120)+square*(1.0/720+x*(1.0/5040))))
}

// Exp is math.Exp, and quicker for the small arguments of one month.
func Exp(x float64) float64 {
	if x > smallExponent || x < -smallExponent {
		return math.Exp(x)
	}
	return 1 + taylor(x)
}

// Expm1 is math.Expm1 for |x| up to 4, to a few roundings, and several times as
// quick in a loop because it has no branches. It doubles a small argument eight
// times by e^2x - 1 = (e^x - 1)(e^x + 1).
func Expm1(x float64) float64 {
	y := taylor(x * (smallExponent / 4))
	for range 8 {
		y *= y + 2
	}
	return y
}
