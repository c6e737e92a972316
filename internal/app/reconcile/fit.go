package reconcile

import (
	"math"
	"slices"
)

// surprise is what it costs to write down a policy's difference: nothing if it is lost in
// their rounding, and else its logarithm. So halving a difference is worth the same on
// every policy, a few wild ones count for little, and to match a figure counts for much.
func (p *policy) surprise(difference float64) float64 {
	size := math.Abs(difference)
	switch {
	case size <= p.grain:
		return 0
	case math.IsNaN(size): // the policy is rejected
		size = max(math.Abs(p.theirs), math.Abs(p.ours), p.grain)
	}
	return 1 + math.Log(size/p.grain)
}

// differences returns theirs less the figures.
func (t *trials) differences(f figures) []float64 {
	differences := make([]float64, len(t.policies))
	for i, p := range t.policies {
		differences[i] = p.theirs - f.shown(i)
	}
	return differences
}

func (t *trials) surprise(differences []float64) (sum float64) {
	for i, p := range t.policies {
		sum += p.surprise(differences[i])
	}
	return sum
}

// score is lower for a better hypothesis. It is the length of a message that gives the
// hypothesis and then the differences that it leaves.
func (t *trials) score(h hypothesis) float64 { return h.cost() + t.surprise(t.differences(t.value(h))) }

// solve finds the multiples of some slopes whose sum comes nearest to the differences, and
// takes that sum off them. It is least squares, weighted again and again so that the
// policies which fit least count least.
func solve(policies []*policy, differences []float64, slopes [][]float64) []float64 {
	const rounds = 7
	n := len(slopes)
	found := make([]float64, n)
	if n == 0 {
		return found
	}
	sizes := relativeSizes(differences, slopes)
	normal, row := make([]float64, n*(n+1)), make([]float64, n+1)
	for range rounds {
		spread, count := 0.0, 0.0
		for i, size := range sizes {
			if size > 0 {
				spread, count = spread+math.Log((math.Abs(differences[i])+policies[i].grain)/size), count+1
			}
		}
		spread = math.Exp(spread/count) / 2
		clear(normal)
		for i, size := range sizes {
			if size == 0 {
				continue
			}
			for k, slope := range slopes {
				row[k] = slope[i]
			}
			row[n] = differences[i]
			weight := 1 / (row[n]*row[n] + spread*spread*size*size + policies[i].grain*policies[i].grain)
			for k := range n {
				for l, x := range row {
					normal[k*(n+1)+l] += weight * row[k] * x
				}
			}
		}
		for k, step := range eliminate(normal, n) {
			found[k] += step
			for i, slope := range slopes[k] {
				differences[i] -= step * orZero(slope)
			}
		}
	}
	return found
}

// relativeSizes says how much each policy moves with the slopes. It is 0 for one that cannot be used.
func relativeSizes(differences []float64, slopes [][]float64) []float64 {
	sizes := make([]float64, len(differences))
	for _, slope := range slopes {
		total := math.SmallestNonzeroFloat64
		for _, x := range slope {
			total += math.Abs(orZero(x))
		}
		for i, x := range slope {
			sizes[i] += math.Abs(x) / total
		}
	}
	for i, size := range sizes {
		if math.IsNaN(size + differences[i]) {
			sizes[i] = 0
		}
	}
	return sizes
}

// eliminate solves n normal equations, each a row with its right side. An unknown that
// the others leave no part to play is 0.
func eliminate(normal []float64, n int) []float64 {
	row := func(k int) []float64 { return normal[k*(n+1):][:n+1] }
	found := make([]float64, n)
	for k := range n {
		found[k] = 1e-12 * row(k)[k] // the least pivot
	}
	for k := range n {
		for other := 0; other < n && row(k)[k] > found[k]; other++ {
			for l, factor := 0, row(other)[k]/row(k)[k]; other != k && l <= n; l++ {
				row(other)[l] -= factor * row(k)[l]
			}
		}
	}
	for k, least := range found {
		if found[k] = 0; row(k)[k] > least {
			found[k] = row(k)[n] / row(k)[k]
		}
	}
	return found
}

// moved returns the term with its number changed, within its bounds.
func (t term) moved(by float64) term {
	t.x = min(max(t.x+by, t.number.least), t.number.most)
	return t
}

// slope returns how the figures change with the number of a term.
func (t *trials) slope(h hypothesis, index int) []float64 {
	step := h[index].number.unit / 100
	from, to := t.value(h), t.value(h.replacing(index, term{h[index].candidate, h[index].x + step, h[index].scope}))
	slope := make([]float64, len(t.policies))
	for i, p := range t.policies {
		// What is left of a change in the last digits is no slope.
		if change := to.own[i]*to.factor[i] - from.shown(i); !(math.Abs(change) <= precision/1e3*p.size*math.Abs(to.factor[i])) {
			slope[i] = change / step
		}
	}
	return slope
}

// slopes returns those of all the terms that have a number, with their indices.
func (t *trials) slopes(h hypothesis) (indices []int, slopes [][]float64) {
	for i := range h {
		if h[i].number != nil {
			indices, slopes = append(indices, i), append(slopes, t.slope(h, i))
		}
	}
	return indices, slopes
}

// fit improves a hypothesis's numbers by Newton's method, for at most so many steps.
func (t *trials) fit(h hypothesis, steps int) hypothesis {
	for range steps {
		indices, slopes := t.slopes(h)
		next, largest := slices.Clone(h), 0.0
		for k, by := range solve(t.policies, t.differences(t.value(h)), slopes) {
			next[indices[k]] = h[indices[k]].moved(by)
			largest = max(largest, math.Abs(next[indices[k]].x-h[indices[k]].x)/h[indices[k]].number.unit)
		}
		if largest < 1e-8 || t.surprise(t.differences(t.value(next))) >= t.surprise(t.differences(t.value(h))) {
			break
		}
		if h = next; largest < 1e-4 {
			break
		}
	}
	return h
}

// inexactness is what a policy that differs in any case must gain to pay for more digits.
const inexactness = 0.4

// round makes each fitted number as round as the figures allow, and fits the later ones again.
func (t *trials) round(h hypothesis) hypothesis {
	indices, slopes := t.slopes(h)
	h, differences := slices.Clone(h), t.differences(t.value(h))
	for k, index := range indices {
		own, margin := h[index], 0.0
		for i, p := range t.policies {
			if slopes[k][i] != 0 && !(math.Abs(differences[i]) <= p.grain) {
				margin += inexactness
			}
		}
		best := math.Inf(1)
		var left, later []float64
		for _, step := range roundSteps {
			x := math.Round(own.x/(step*own.number.unit)) * step * own.number.unit
			after := slices.Clone(differences)
			for i, slope := range slopes[k] {
				after[i] -= (x - own.x) * orZero(slope)
			}
			others := solve(t.policies, after, slopes[k+1:])
			if score := t.surprise(after) + own.number.digitsCost(x); score < best-margin {
				best, h[index].x, left, later = score, x, after, others
			}
		}
		for l, by := range later {
			h[indices[k+1+l]] = h[indices[k+1+l]].moved(by)
		}
		differences = left
	}
	return h
}
