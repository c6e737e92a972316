package loss

import (
	"math"

	"xlval/compute/internal/numeric"
)

// ByEnding is the measure of a loss for each state that a stretch of time can end in, the
// last being none. After a common location it holds, for each ending, its chance
// and, given it, the mean, the variance and the certainty equivalent.
type ByEnding struct {
	Endings  int
	Aversion Exponential
	given    Mixture
	// later holds the numbers of what follows each outcome.
	later [][]float64
}

// PerEnding is how many numbers [ByEnding] holds for each ending.
const PerEnding = 4

// Size implements [Measure].
func (e *ByEnding) Size() int { return 1 + PerEnding*e.Endings }

// Mix implements [Measure].
func (e *ByEnding) Mix(dst []float64, m *Mixture) {
	clear(dst)
	Means(1).Mix(dst, m)
	e.later = numeric.Resize(e.later, len(m.Weights))
	clear(e.later)
	for _, later := range m.spreads {
		e.later[later.outcome] = later.values
	}
	for ending := range e.Endings {
		into := dst[1+PerEnding*ending:][:PerEnding]
		if into[0] = e.condition(m, ending, 1, dst[0]); into[0] == 0 {
			continue
		}
		Moments(2).Mix(into[1:3], &e.given)
		if e.Aversion > 0 {
			e.condition(m, ending, 3, dst[0])
			e.Aversion.Mix(into[3:], &e.given)
		}
	}
}

// condition sets e.given to the outcomes that lead to an ending, located by one
// of its four numbers, and returns their chance.
func (e *ByEnding) condition(m *Mixture, ending, number int, origin float64) float64 {
	var ended [PerEnding]float64
	if ending == e.Endings-1 {
		ended[0] = 1
	}
	given := func(outcome int) []float64 {
		if e.later[outcome] == nil {
			return ended[:]
		}
		return e.later[outcome][PerEnding*ending:]
	}
	chance := 0.0
	for i, weight := range m.Weights {
		chance += weight * given(i)[0]
	}
	if math.Abs(chance) < numeric.Tiny {
		return 0
	}
	e.given.Reset(len(m.Weights), 1)
	for i, location := range m.column(0) {
		if later := given(i); m.Weights[i]*later[0] != 0 {
			e.given.Add(m.Weights[i]*later[0]/chance, 1, []float64{location - origin}, nil, []float64{later[number], later[2]})
		}
	}
	return chance
}
