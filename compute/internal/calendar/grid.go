package calendar

import (
	"math"
	"slices"
)

// Grid gathers the instants strictly between first and last.
type Grid struct {
	first, last float64
	cuts        []float64
	sorted      bool
	// every is a frequency, counted from issue, that has been added.
	every int
}

// NewGrid starts a grid from first to last, in the memory of an earlier one's cuts.
func NewGrid(first, last float64, room []float64) Grid {
	return Grid{first: first, last: last, cuts: append(room[:0], first), sorted: true}
}

// Empty says that nothing has been added.
func (g *Grid) Empty() bool { return len(g.cuts) == 1 }

// Add adds an instant, if it lies within the grid.
func (g *Grid) Add(s float64) {
	if s > g.first+SameInstant && s < g.last-SameInstant {
		g.sorted = g.sorted && s > g.cuts[len(g.cuts)-1]+SameInstant
		g.cuts = append(g.cuts, s)
	}
}

// AddEvery adds perYear instants a year, one of which falls on origin.
func (g *Grid) AddEvery(perYear int, origin float64) {
	if perYear < 1 {
		return
	}
	n := float64(perYear)
	if math.Abs(origin*n-math.Round(origin*n)) <= SameInstant {
		if g.every > 0 && g.every%perYear == 0 {
			return
		}
		g.every, origin = max(g.every, perYear), 0
	}
	for j := math.Ceil((g.first - origin) * n); origin+j/n < g.last; j++ {
		g.Add(origin + j/n)
	}
}

// Finish returns the instants in order, from first to last, each once.
func (g *Grid) Finish() []float64 {
	if !g.sorted {
		slices.Sort(g.cuts)
		g.cuts = slices.CompactFunc(g.cuts, func(a, b float64) bool { return math.Abs(a-b) <= SameInstant })
	}
	if g.last > g.first {
		g.cuts = append(g.cuts, g.last)
	}
	return g.cuts
}
