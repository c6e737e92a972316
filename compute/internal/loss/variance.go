package loss

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"xlval/compute/internal/numeric"
)

// Means are the expected values of so many columns.
type Means int

// Size implements [Measure].
func (k Means) Size() int { return int(k) }

// Mix takes the mean back over one step:
//
//	V = Σ p[j] (b[j] + V[j])
//
// It weighs differences from the first outcome, so that the chances need not sum
// to 1 to the last bit, and a sure loss stays exact.
func (k Means) Mix(dst []float64, m *Mixture) {
	for column := range int(k) {
		locations := m.column(column)
		first, weights, odd, even := locations[0], m.Weights[:len(locations)], 0.0, 0.0
		for i := len(locations) - 1; i > 0; i -= 2 { // two sums do not wait for each other, and the first outcome adds nothing
			odd, even = odd+weights[i]*(locations[i]-first), even+weights[i-1]*(locations[i-1]-first)
		}
		dst[column] = first + (odd + even)
	}
}

// Covariances are the means of so many columns, then the lower triangle of their
// covariance matrix, row by row.
type Covariances int

// Size implements [Measure].
func (k Covariances) Size() int { return int(k + k*(k+1)/2) }

// Mix takes the mean and variance back over one step (Hattendorff's theorem).
// Outcome j has the chance p[j], pays b[j], and leaves a loss with mean V[j] and
// variance S[j]:
//
//	S = Σ p[j] (S[j] + (b[j] + V[j] - V)²)
//
// The squared term is the sum at risk; a covariance has the product of two
// columns' in its place. Summing it avoids the cancellation in E[L²] - E[L]².
func (k Covariances) Mix(dst []float64, m *Mixture) {
	Means(k).Mix(dst, m)
	m.room = numeric.Resize(m.room, len(m.Weights))
	triangle, weighted := dst[k:k:k.Size()], m.room
	for row := range int(k) {
		atRisk, mean := m.column(row), dst[row]
		for i, weight := range m.Weights {
			atRisk[i] -= mean
			weighted[i] = weight * atRisk[i]
		}
		for column := range row + 1 {
			triangle = append(triangle, floats.Dot(weighted, m.column(column)))
		}
	}
	for _, later := range m.spreads {
		numeric.AddScaled(triangle, m.Weights[later.outcome], later.values)
	}
}

// Variance returns that of a sum of columns with weights, and the sum of its
// terms' sizes, which shows how much was lost by cancellation.
func (k Covariances) Variance(value, weights []float64) (variance, size float64) {
	at := int(k)
	for row, x := range weights {
		for column, y := range weights[:row+1] {
			term := x * y * value[at]
			if column < row {
				term *= 2
			}
			variance, size, at = variance+term, size+math.Abs(term), at+1
		}
	}
	return variance, size
}

// At returns the covariance of two columns.
func (k Covariances) At(value []float64, row, column int) float64 {
	row, column = max(row, column), min(row, column)
	return value[int(k)+row*(row+1)/2+column]
}
