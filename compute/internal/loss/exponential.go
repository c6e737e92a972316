package loss

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"xlval/compute/internal/numeric"
)

// Exponential is the certainty equivalent ln E[exp(aL)] / a of one column, for this risk aversion a.
type Exponential float64

// Size implements [Measure].
func (Exponential) Size() int { return 1 }

// Mix takes the exponential reserve back over one step (Gerber's recursion).
// Outcome j has the chance p[j], pays b[j], and leaves the reserve R[j]:
//
//	R = ln(Σ p[j] exp(a (b[j] + R[j]))) / a
//
// Near 0 it works with e^x - 1, which loses nothing to a tiny a; further out it
// takes the largest exponent outside, so that nothing overflows.
func (a Exponential) Mix(dst []float64, m *Mixture) {
	locations := m.column(0)
	first, lowest, highest, sum := locations[0], floats.Min(locations), floats.Max(locations), 0.0
	if float64(a)*(highest-lowest) <= 4 {
		for i := 1; i < len(m.Weights); i++ {
			sum += m.Weights[i] * numeric.Expm1(float64(a)*(locations[i]-first))
		}
		dst[0] = first + math.Log1p(sum)/float64(a)
		return
	}
	for i, weight := range m.Weights {
		sum += weight * math.Exp(float64(a)*(locations[i]-highest))
	}
	dst[0] = highest + math.Log(max(sum, math.SmallestNonzeroFloat64))/float64(a)
}
