package loss

import (
	"gonum.org/v1/gonum/floats"

	"xlval/compute/internal/numeric"
)

// MaxMoment is the highest order of [Moments].
const MaxMoment = 8

// Moments are the mean of one column, then its central moments from the second to this order.
type Moments int

// Size implements [Measure].
func (n Moments) Size() int { return int(n) }

var binomial = func() (table [MaxMoment + 1][MaxMoment + 1]float64) {
	for n := range table {
		table[n][0] = 1
		for k := 1; k <= n; k++ {
			table[n][k] = table[n-1][k-1] + table[n-1][k]
		}
	}
	return table
}()

// Mix takes the central moments back over one step, by the binomial theorem in
// the sum at risk. M[j](0) is 1, and M[j](1) is 0:
//
//	M(n) = Σ p[j] Σ C(n,k) M[j](k) (b[j] + V[j] - V)^(n-k)
func (n Moments) Mix(dst []float64, m *Mixture) {
	Means(1).Mix(dst, m)
	m.room = numeric.Resize(m.room, len(m.Weights))
	atRisk, weighted := m.column(0), m.room
	floats.AddConst(-dst[0], atRisk)
	floats.MulTo(weighted, m.Weights, atRisk)
	for order := 2; order <= int(n); order++ {
		floats.Mul(weighted, atRisk)
		dst[order-1] = floats.Sum(weighted)
	}
	for _, later := range m.spreads {
		for j, moment := range later.values {
			term := m.Weights[later.outcome] * moment
			for order := j + 2; order <= int(n); order++ {
				dst[order-1] += binomial[order][j+2] * term
				term *= atRisk[later.outcome]
			}
		}
	}
}

// CumulantSum returns Panjer's series in the cumulants K(h) of some [Moments]:
//
//	Σ K(h) b^(h-1) / h!, for h from 1 to terms
func CumulantSum(value []float64, terms int, b float64) float64 {
	var central, cumulants [MaxMoment + 1]float64
	copy(central[2:], value[1:])
	sum, factor := value[0], 1.0
	for h := 2; h <= terms; h++ {
		cumulants[h] = central[h]
		for j := 2; j <= h-2; j++ {
			cumulants[h] -= binomial[h-1][j-1] * cumulants[j] * central[h-j]
		}
		factor *= b / float64(h)
		sum += cumulants[h] * factor
	}
	return sum
}
