package compute

import (
	"math"

	"xlval/compute/internal/numeric"
	"xlval/compute/internal/survival"
)

// shapedSpan tells of a span in which an amount that counts is a formula of the exact
// time, and reports whether there is one. The span is cut at each one's kinks and
// jumps, and until each is smooth enough for a rule.
func (y *layout) shapedSpan(sp *span, a, z survival.Time) bool {
	whole := stretch{y.timeOf(a), y.timeOf(z)}
	var ends []float64
	fits, resolved := map[int][]numeric.Fit{}, true
	for _, i := range y.live {
		if n := y.flows[i].parts[smooth]; n != nil && y.active[i] && y.canBePaid(i) {
			own, ok := y.resolve(n, &y.within, whole)
			for _, fit := range own {
				ends = append(ends, fit.To)
			}
			fits[i], resolved = own, resolved && ok
		}
	}
	if y.stretch = whole; len(fits) == 0 {
		return false
	}
	if !resolved {
		y.gauge.hopeless = true
		y.plainPiece(sp, numeric.Finest, a, z, 0)
		return true
	}
	from := a
	for _, y.stretch = range whole.divided(ends) {
		to := z
		if y.stretch.to < whole.to {
			to = y.place(y.stretch.to - float64(y.year))
		}
		y.measureShapes(fits)
		y.measureSteepness(sp)
		if y.gauge.hopeless = y.tooRough(from); y.gauge.hopeless {
			y.plainPiece(sp, numeric.Finest, from, to, 0)
		} else {
			y.split(sp, from, to)
		}
		from = to
	}
	y.gauge.bend = 0
	return true
}

// canBePaid says that a flow is a stream, or a claim on a cause that acts between instants.
func (y *layout) canBePaid(i int) bool {
	for row := range y.rates {
		if y.rates[row].Smooth > 0 && y.chain.triggers(row, &y.flows[i].CashFlow) {
			return true
		}
	}
	return y.flows[i].annuity()
}

// measureShapes reads the size, slope and roughness of each formula in the stretch in hand off its fits.
func (y *layout) measureShapes(fits map[int][]numeric.Fit) {
	y.gauge.bend = 0
	for i, own := range fits {
		for len(own) > 1 && own[0].To < (y.stretch.from+y.stretch.to)/2 {
			own = own[1:]
		}
		y.sizes[i], y.slopes[i] = own[0].Bounds()
		fits[i], y.gauge.bend = own, max(y.gauge.bend, float64(y.order)*own[0].Roughness()/(own[0].To-own[0].From))
	}
}

// size returns a bound on what a claim or a stream pays in the stretch in hand, and on the
// slope that its formula gives it.
func (y *layout) size(i int) (amount, slope float64) {
	f := &y.flows[i]
	factor := numeric.Power(y.latest(), f.power)
	if f.parts[stepwise] != nil {
		factor *= y.value(f.parts[stepwise], &y.within)
	}
	if amount = y.amounts[i] * factor; f.parts[smooth] != nil {
		return math.Abs(amount) * y.sizes[i], math.Abs(amount) * y.slopes[i]
	}
	return amount, 0
}
