package compute

import "math"

// mixture is a loss as a list of outcomes. Each has a weight, a location for
// each column, and, where the policy goes on, the spread of the loss from there.
type mixture struct {
	weights   []float64
	locations []float64
	spreads   [][]float64
}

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
		first, sum := m.locations[column], 0.0
		for i := 1; i < len(m.weights); i++ {
			sum += m.weights[i] * (m.locations[i*int(k)+column] - first)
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
	mean, spread := dst[:k], dst[k:k.size()]
	clear(spread)
	for i, weight := range m.weights {
		if later := m.spreads[i]; later != nil {
			addScaled(spread, weight, later)
		}
		atRisk := m.locations[i*int(k):][:k]
		at := 0
		for row := range atRisk {
			atRisk[row] -= mean[row]
			weighted := weight * atRisk[row]
			for _, other := range atRisk[:row+1] {
				spread[at] += weighted * other
				at++
			}
		}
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
	var sums, powers [maxCumulants + 1]float64
	for i, weight := range m.weights {
		atRisk := m.locations[i] - dst[0]
		powers[0], powers[1] = weight, weight*atRisk
		for order := 2; order <= int(n); order++ {
			powers[order] = powers[order-1] * atRisk
			sums[order] += powers[order]
		}
		for j, later := range m.spreads[i] {
			for order := j + 2; order <= int(n); order++ {
				sums[order] += binomial[order][j+2] * later * powers[order-j-2]
			}
		}
	}
	copy(dst[1:n], sums[2:])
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
	first := m.locations[0]
	lowest, highest := first, first
	for _, x := range m.locations[1:] {
		lowest, highest = min(lowest, x), max(highest, x)
	}
	sum := 0.0
	if float64(b)*(highest-lowest) <= 4 {
		for i := 1; i < len(m.weights); i++ {
			sum += m.weights[i] * math.Expm1(float64(b)*(m.locations[i]-first))
		}
		dst[0] = first + math.Log1p(sum)/float64(b)
		return
	}
	for i, weight := range m.weights {
		sum += weight * math.Exp(float64(b)*(m.locations[i]-highest))
	}
	dst[0] = highest + math.Log(max(sum, math.SmallestNonzeroFloat64))/float64(b)
}
