// Package numeric holds the engine's arithmetic, which knows nothing of insurance.
//
// A Gauss-Legendre [Rule] with nodes x[n] and weights w[n] takes
//
//	∫ f(s) ds over [0, 1]    ≈ Σ w[n] f(x[n])
//	∫ f(s) ds over [x[n], 1] ≈ Σ After[n][m] w[m] f(x[m])
//
// [FirstRoot] solves f(x) = 0, [Sum] adds without losing digits, and [Exp] and
// [Expm1] are e^x and e^x - 1 for the inner loops.
package numeric

import "slices"

// Finite says that x is neither infinite nor NaN.
func Finite(x float64) bool { return x-x == 0 }

// Power returns x to a whole power that is 0 or more.
func Power(x float64, n int) float64 {
	result := 1.0
	for ; n > 0; n >>= 1 {
		if n&1 != 0 {
			result *= x
		}
		x *= x
	}
	return result
}

// Tiny stands in for a survival that has underflowed, so that it can be divided by.
const Tiny = 1e-290

// AddScaled adds factor times x to dst; x may be longer.
func AddScaled(dst []float64, factor float64, x []float64) {
	x = x[:len(dst)]
	for i := range dst {
		dst[i] += factor * x[i]
	}
}

// Fill sets every value to x.
func Fill(values []float64, x float64) {
	for i := range values {
		values[i] = x
	}
}

// Resize returns a slice of length n, with whatever its memory held.
func Resize[S ~[]E, E any](s S, n int) S { return slices.Grow(s[:0], n)[:n] }
