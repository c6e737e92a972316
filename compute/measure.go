package compute

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// measure is what the recursion knows of a loss: a location for each column,
// which a sure payment adds to, and then its spread, which that leaves alone.
type measure interface {
	size() int
	// mix sets dst to the measure of a mixture whose weights sum to 1.
	mix(dst []float64, m *mixture)
}

// means are the expected values of so many columns.
type means int

func (k means) size() int { return int(k) }

// mix weighs differences from the first outcome, so that the weights need not
// sum to 1 to the last bit, and a sure loss stays exact.
func (k means) mix(dst []float64, m *mixture) {
	for column := range int(k) {
		locations := m.column(column)
		first, sum := locations[0], 0.0
		for i, weight := range m.weights {
			sum += weight * (locations[i] - first)
		}
		dst[column] = first + sum
	}
}

// covariances are the means of so many columns, then the lower triangle of their
// covariance matrix, row by row.
type covariances int

func (k covariances) size() int { return int(k + k*(k+1)/2) }

// mix is Hattendorff's theorem for one step: the variance still to come, plus
// the expected square of the sum at risk.
func (k covariances) mix(dst []float64, m *mixture) {
	means(k).mix(dst, m)
	m.room = resize(m.room, len(m.weights))
	triangle, weighted := dst[k:k:k.size()], m.room
	for row := range int(k) {
		atRisk, mean := m.column(row), dst[row]
		for i, weight := range m.weights {
			atRisk[i] -= mean
			weighted[i] = weight * atRisk[i]
		}
		for column := range row + 1 {
			triangle = append(triangle, floats.Dot(weighted, m.column(column)))
		}
	}
	for _, later := range m.spreads {
		addScaled(triangle, m.weights[later.outcome], later.values)
	}
}

// variance returns that of a sum of columns with weights, and the sum of its
// terms' sizes, which shows how much was lost by cancellation.
func (k covariances) variance(value, weights []float64) (variance, size float64) {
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

func (k covariances) at(value []float64, row, column int) float64 {
	row, column = max(row, column), min(row, column)
	return value[int(k)+row*(row+1)/2+column]
}

// moments are the mean of one column, then its central moments from the second to this order.
type moments int

func (n moments) size() int { return int(n) }

var binomial = func() (table [maxCumulants + 1][maxCumulants + 1]float64) {
	for n := range table {
		table[n][0] = 1
		for k := 1; k <= n; k++ {
			table[n][k] = table[n-1][k-1] + table[n-1][k]
		}
	}
	return table
}()

func (n moments) mix(dst []float64, m *mixture) {
	means(1).mix(dst, m)
	m.room = resize(m.room, len(m.weights))
	atRisk, weighted := m.column(0), m.room
	floats.AddConst(-dst[0], atRisk)
	floats.MulTo(weighted, m.weights, atRisk)
	for order := 2; order <= int(n); order++ {
		floats.Mul(weighted, atRisk)
		dst[order-1] = floats.Sum(weighted)
	}
	for _, later := range m.spreads {
		for j, moment := range later.values {
			term := m.weights[later.outcome] * moment
			for order := j + 2; order <= int(n); order++ {
				dst[order-1] += binomial[order][j+2] * term
				term *= atRisk[later.outcome]
			}
		}
	}
}

// cumulantSum returns the sum over h up to terms of K_h b^(h-1) / h!.
func cumulantSum(value []float64, terms int, b float64) float64 {
	var central, cumulants [maxCumulants + 1]float64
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

// equivalent is the certainty equivalent ln E[exp(bL)] / b of one column, for this b.
type equivalent float64

func (equivalent) size() int { return 1 }

// mix is Gerber's recursion. Near 0 it works with e^x - 1, which loses nothing
// to a tiny b; further out it takes the largest exponent outside, so that nothing overflows.
func (b equivalent) mix(dst []float64, m *mixture) {
	locations := m.column(0)
	first, lowest, highest, sum := locations[0], floats.Min(locations), floats.Max(locations), 0.0
	if float64(b)*(highest-lowest) <= 4 {
		for i := 1; i < len(m.weights); i++ {
			sum += m.weights[i] * expm1(float64(b)*(locations[i]-first))
		}
		dst[0] = first + math.Log1p(sum)/float64(b)
		return
	}
	for i, weight := range m.weights {
		sum += weight * math.Exp(float64(b)*(locations[i]-highest))
	}
	dst[0] = highest + math.Log(max(sum, math.SmallestNonzeroFloat64))/float64(b)
}
