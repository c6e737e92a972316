package plausible

import "math"

// scale sorts values into the bins of a histogram, and says how far out an
// outlier lies.
type scale uint8

const (
	money scale = iota // four bins to each doubling, from 2⁻²⁴ to 2⁴⁸
	years              // a bin to each year
)

const (
	binsPerDoubling = 4
	bins            = 72 * binsPerDoubling
	// firstBin is the exponent and top two fraction bits of 2⁻²⁴.
	firstBin = (1023 - 24) * binsPerDoubling
	// tenfold and hundredfold are those ratios in bins, rounded down.
	tenfold, hundredfold = 13, 26
)

// bin takes a float's leading bits for its logarithm, which costs nothing and
// is the same on every processor.
func (s scale) bin(value float64) int {
	if s == years {
		return int(min(max(value, 0), bins-1))
	}
	return min(max(int(math.Float64bits(value)>>50)-firstBin, 0), bins-1)
}

// floor is the least value in a bin.
func (s scale) floor(bin int) float64 {
	if s == years {
		return float64(bin)
	}
	return math.Float64frombits(uint64(bin+firstBin) << 50)
}

// isOutlier judges a bin by its distance from the nearer quartile, its gap from
// the next values inward, and the spread between the quartiles, all in bins.
// Distance alone, as in Tukey's fences, would flag the long tail that every large
// book has; the gap shows a value of another kind, such as one in cents.
func (s scale) isOutlier(distance, gap, spread, rows int) bool {
	if s == years {
		// A small book has wide gaps by chance.
		return distance > max(spread, 15) && gap >= 10+500/rows
	}
	return distance >= max(3*spread, tenfold) && (gap >= max(3*spread/2, tenfold) || distance >= max(4*spread, hundredfold))
}
