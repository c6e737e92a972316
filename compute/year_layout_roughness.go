package compute

import (
	"math"

	"xlval/compute/internal/survival"
)

// maxSteepness bounds the pieces of a year at a few thousand. Past it, the
// exponential reserve is within 1e-7 of the largest loss however it is integrated.
const maxSteepness = 1e4

// headroom is added to the roughness of an editable layout, for each year of a piece, so that its rule
// still holds when a rate or the interest is changed on the sheet.
const headroom = 0.3

// measureSteepness sets the steepness of the span in hand.
func (y *layout) measureSteepness(sp *span) {
	interest := math.Abs(sp.force)
	degree, slope, tilt := 0.0, 0.0, 1.0
	for _, i := range y.live {
		f := &y.flows[i]
		if !y.active[i] {
			continue
		}
		powers := float64(f.power)
		if f.annuity() {
			powers++
		}
		degree = max(degree, powers)
		if y.aversion == 0 && f.reserve == nil {
			continue
		}
		amount, change := y.size(i)
		if amount = math.Abs(amount); f.On == OnCause && f.reserve == nil {
			slope += change
		}
		switch {
		case f.reserve != nil && f.annuity():
			degree += amount
		case f.reserve != nil:
			tilt += amount
		case f.annuity():
			slope += amount
		case f.continuous():
			slope += amount * (interest + powers/y.latest())
		default:
			slope += amount * powers / y.latest()
		}
	}
	if y.aversion > 0 {
		scale := y.aversion * max(y.discountFactor, math.Exp(sp.logDiscount))
		if y.reserve {
			slope += y.sizeOfAmounts() * (interest + 0.1)
		}
		if slope, tilt = slope*scale, tilt*math.Exp(scale*y.recurringClaims()); !y.transitions {
			slope = min(slope, maxSteepness)
		}
	}
	if y.editable {
		slope += headroom
	}
	order := float64(y.order)
	y.gauge.steepness, y.gauge.tilt = order*(interest+degree/2)+slope, tilt
}

// tooRough says that the span in hand is past what can be resolved in reasonable time.
func (y *layout) tooRough(a survival.Time) bool {
	limit, force := 2*maxSteepness, 0.0
	if y.cyclic {
		limit = maxSteepness / 10
	}
	for row := 0; y.gauge.tilt > 1 && row < len(y.rates); row++ {
		force = max(force, y.rates[row].Smooth, y.rates[row].ForceAt(y.curves[y.chain.curveOf[row]].Own(a).Gone))
	}
	return y.gauge.steepness > limit || force*(y.gauge.tilt-1) > limit
}

// latest returns the last time that the gauge in hand may serve for.
func (y *layout) latest() float64 {
	if y.gauge.alike {
		return float64(y.year) + y.gauge.last
	}
	return y.time()
}

// sizeOfAmounts stands in for the size of the reserve, which is not yet known.
func (y *layout) sizeOfAmounts() float64 {
	size := 0.0
	for i, weighting := range y.weightings {
		amount := weighting.weight * y.yearAmount(i, y.year)
		if f := &y.flows[i]; y.formulas && f.timed != nil {
			amount *= y.timeFactor(f, y.time(), true)
		}
		if amount = math.Abs(amount); amount > 0 {
			size += amount
		}
	}
	return size
}

// recurringClaims returns the most that is paid on a move that can be made again and again.
func (y *layout) recurringClaims() float64 {
	largest := 0.0
	for state := 0; y.cyclic && state < len(y.states); state++ {
		for _, mv := range y.states[state].moves {
			sum := 0.0
			for _, i := range mv.claims {
				if mv.recurs && y.active[i] && y.rates[mv.row].Smooth > 0 && y.flows[i].reserve == nil {
					amount, _ := y.size(i)
					sum += amount
				}
			}
			largest = max(largest, sum)
		}
	}
	return largest
}

// roughness says how hard the part of the span between two times is to
// integrate, and how much of that comes from the exits.
func (y *layout) roughness(sp *span, a, z survival.Time) (all, exits float64) {
	for i := range y.states {
		sum := 0.0
		for _, index := range y.states[i].curves {
			if p := &y.curves[index]; len(p.Acting) > 0 && !p.Gone && y.counts(p) {
				sum += p.Roughness(y.rates, p.Own(sp.start), p.Own(a), p.Own(z), y.poles, y.chain.named)
			}
		}
		exits = max(exits, sum)
	}
	exits *= y.gauge.tilt
	all = exits + (y.gauge.steepness+y.gauge.bend)*a.To(z)
	if y.transitions || y.poles {
		all *= 2 // values at the nodes are of lower order
	}
	return all, exits
}
