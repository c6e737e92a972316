package compute

import "math"

// maxSteepness bounds the pieces of a year at a few thousand. Past it, the
// exponential reserve is within 1e-7 of the largest loss however it is integrated.
const maxSteepness = 1e4

// gauge sets the steepness of the span in hand.
func (b *builder) gauge(sp *stretch) {
	interest := math.Abs(sp.force)
	degree, slope, tilt := 0.0, 0.0, 1.0
	for _, i := range b.live {
		f := &b.flows[i]
		if !b.active[i] {
			continue
		}
		powers := float64(f.Amount.TimePower)
		if f.annuity() {
			powers++
		}
		degree = max(degree, powers)
		if b.aversion == 0 && !f.Amount.Reserve {
			continue
		}
		amount := math.Abs(b.amounts[i] * b.timeFactor(f, b.latest(), true))
		switch {
		case f.Amount.Reserve && f.annuity():
			degree += amount
		case f.Amount.Reserve:
			tilt += amount
		case f.annuity():
			slope += amount
		case f.continuous():
			slope += amount * (interest + powers/b.latest())
		default:
			slope += amount * powers / b.latest()
		}
	}
	if b.aversion > 0 {
		scale := b.aversion * max(b.discountFactor, math.Exp(sp.logDiscount))
		if b.reserve {
			slope += b.sizeOfAmounts() * (interest + 0.1)
		}
		if slope, tilt = slope*scale, tilt*math.Exp(scale*b.recurringClaims()); !b.linked {
			slope = min(slope, maxSteepness)
		}
	}
	order := float64(b.order)
	b.spans.steepness, b.spans.tilt = order*(interest+degree/2)+slope, tilt
}

// tooRough says that the span in hand is past what can be resolved in reasonable time.
func (b *builder) tooRough(a spot) bool {
	limit, force := 2*maxSteepness, 0.0
	if b.cyclic {
		limit = maxSteepness / 10
	}
	for row := 0; b.spans.tilt > 1 && row < len(b.rates); row++ {
		force = max(force, b.rates[row].smooth, b.rates[row].forceAt(a.gone))
	}
	return b.spans.steepness > limit || force*(b.spans.tilt-1) > limit
}

// latest returns the last time that the gauge in hand may serve for.
func (b *builder) latest() float64 {
	if b.spans.alike {
		return float64(b.year) + b.spans.last
	}
	return b.time()
}

// sizeOfAmounts stands in for the size of the reserve, which is not yet known.
func (b *builder) sizeOfAmounts() float64 {
	size := 0.0
	for i, posting := range b.postings {
		if amount := math.Abs(posting.weight * b.yearAmount(i, b.year)); amount > 0 {
			size += amount
		}
	}
	return size
}

// recurringClaims returns the most that is paid on a move that can be made again and again.
func (b *builder) recurringClaims() float64 {
	largest := 0.0
	for state := 0; b.cyclic && state < len(b.states); state++ {
		for _, mv := range b.states[state].moves {
			sum := 0.0
			for _, i := range mv.claims {
				if mv.recurs && b.active[i] && b.rates[mv.row].smooth > 0 && !b.flows[i].Amount.Reserve {
					sum += b.amounts[i] * b.timeFactor(&b.flows[i], b.latest(), true)
				}
			}
			largest = max(largest, sum)
		}
	}
	return largest
}

// roughness says how hard the part of the span between two spots is to
// integrate, and how much of that comes from the exits.
func (b *builder) roughness(sp *stretch, a, z spot) (all, exits float64) {
	for i := range b.states {
		sum := 0.0
		for _, index := range b.states[i].pools {
			if p := &b.pools[index]; len(p.acting) > 0 && !p.gone && b.acts(p) {
				sum += p.roughness(b.rates, sp.start, a, z, b.poles, b.chain.named)
			}
		}
		exits = max(exits, sum)
	}
	exits *= b.spans.tilt
	all = exits + b.spans.steepness*a.to(z)
	if b.linked || b.poles {
		all *= 2 // values at the nodes are of lower order
	}
	return all, exits
}
