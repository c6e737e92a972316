package compute

import (
	"math"
	"slices"
)

// grid gathers the instants strictly between first and last.
type grid struct {
	first, last float64
	cuts        []float64
	sorted      bool
	// every is a frequency, counted from issue, that has been added.
	every int
}

func (g *grid) add(s float64) {
	if s > g.first+sameInstant && s < g.last-sameInstant {
		g.sorted = g.sorted && s > g.cuts[len(g.cuts)-1]+sameInstant
		g.cuts = append(g.cuts, s)
	}
}

// addEvery adds perYear instants a year, one of which falls on origin.
func (g *grid) addEvery(perYear int, origin float64) {
	if perYear < 1 {
		return
	}
	n := float64(perYear)
	if math.Abs(origin*n-math.Round(origin*n)) <= sameInstant {
		if g.every > 0 && g.every%perYear == 0 {
			return
		}
		g.every, origin = max(g.every, perYear), 0
	}
	for j := math.Ceil((g.first - origin) * n); origin+j/n < g.last; j++ {
		g.add(origin + j/n)
	}
}

func (g *grid) finish() []float64 {
	if !g.sorted {
		slices.Sort(g.cuts)
		g.cuts = slices.CompactFunc(g.cuts, func(a, b float64) bool { return math.Abs(a-b) <= sameInstant })
	}
	if g.last > g.first {
		g.cuts = append(g.cuts, g.last)
	}
	return g.cuts
}

// falls says whether s is one of perYear even instants in the year.
func falls(s float64, perYear int) bool {
	n := float64(perYear)
	off := s*n - math.Floor(s*n+0.5)
	return off <= n*sameInstant && -off <= n*sameInstant
}
