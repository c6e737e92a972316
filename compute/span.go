package compute

import "math"

// steepness is what the payments, and the measure taken of them, add to the
// roughness of a span.
type steepness struct {
	// streams says that something is paid continuously this year.
	streams bool
	// perYear is a roughness for each year of length.
	perYear float64
	// tilt multiplies the forces where a move pays, and so counts for more.
	tilt float64
}

// stretch is the time between two instants, in which everything is smooth.
type stretch struct {
	start spot
	// logDiscount is that at the start, and force the force of interest.
	logDiscount, force float64
}

// piece is a part of a span that one rule integrates.
type piece struct {
	rule  *rule
	start spot
	// spots holds the nodes and then the end; weights are in years.
	spots   [maxNodes + 1]spot
	weights [maxNodes]float64
}

// span adds the steps from an earlier instant to the one in hand.
func (b *builder) span(from, logDiscount float64) {
	if !b.smooth && !b.steepness.streams {
		return
	}
	a, z := spotAt(from), spotAt(b.now)
	sp := stretch{a, logDiscount, (logDiscount - b.logDiscount) / (b.now - from)}
	for i := range b.pools {
		p := &b.pools[i]
		p.begin(b.rates, a)
		p.gone = p.gone || !p.forces && p.fixed == 0 && len(p.acting) == 0 && b.rates[p.rows[0]].timing.Spread <= Mass && b.acts(p)
	}
	middle := float64(b.year) + (from+b.now)/2
	for _, i := range b.live {
		f, w := &b.flows[i], &b.windows[i]
		streams := f.annuity() && f.continuous() && !(b.woolhouse && approximated(f))
		b.active[i] = (streams || f.On == OnCause) && w.start < middle && middle < w.end
	}
	b.gauge(&sp)
	b.split(&sp, a, z)
}

// acts says that a pool's survival still counts: that it is not one of those taken away.
func (b *builder) acts(p *pool) bool { return b.kept == 0 || p.rows[0] < b.kept }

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
		amount := math.Abs(b.amounts[i] * b.timeFactor(f, b.time(), true))
		switch {
		case f.Amount.Reserve && f.annuity():
			degree += amount
		case f.Amount.Reserve:
			tilt += amount
		case f.annuity():
			slope += amount
		case f.continuous():
			slope += amount * (interest + powers/b.time())
		default:
			slope += amount * powers / b.time()
		}
	}
	if b.aversion > 0 {
		scale := b.aversion * max(b.discountFactor, math.Exp(sp.logDiscount))
		if b.reserve {
			slope += b.sizeOfAmounts() * (interest + 0.1)
		}
		slope, tilt = min(slope*scale, maxSteepness), tilt*math.Exp(scale*b.recurringClaims())
	}
	order := float64(b.order)
	b.steepness.perYear, b.steepness.tilt = order*(interest+degree/2)+slope, tilt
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
					sum += b.amounts[i] * b.timeFactor(&b.flows[i], b.time(), true)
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
	exits *= min(b.steepness.tilt, maxForce)
	all = exits + b.steepness.perYear*a.to(z)
	if b.linked || b.reserve {
		all *= 2 // values at the nodes are of lower order
	}
	return all, exits
}

// split halves an interval until one rule can take each piece.
func (b *builder) split(sp *stretch, a, z spot) {
	if b.poles && b.sweepUp(a, z) {
		return
	}
	roughness, exits := b.roughness(sp, a, z)
	rule, h := ruleFor(roughness), a.to(z)
	atStart, atEnd := b.singularities(a, z)
	singular := finite(min(atStart, atEnd))
	switch {
	case h > shortestPiece && (rule == nil || singular && (h > 0.5 || roughness > finestRule.reach/2)):
		middle := spot{(a.gone + z.gone) / 2, (a.left + z.left) / 2}
		b.split(sp, a, middle)
		b.split(sp, middle, z)
	case finite(atStart):
		b.leaveStart(sp, z, atStart, exits)
	case finite(atEnd):
		b.reachEnd(sp, a, atEnd, exits)
	default:
		if rule == nil {
			rule = finestRule
		}
		pc := piece{rule: rule, start: a}
		for node, x := range rule.nodes {
			pc.spots[node], pc.weights[node] = spot{a.gone + x*h, z.left + (1-x)*h}, rule.weights[node]*h
		}
		pc.spots[len(rule.nodes)] = z
		b.addPiece(sp, &pc, exits)
	}
}

// shortestPiece ends the halving, whatever the inputs.
const shortestPiece = 1e-40

// singularities returns the lowest fractional power of an acting cause at the
// start of the year and at its end, if the interval touches it; else +Inf.
func (b *builder) singularities(a, z spot) (atStart, atEnd float64) {
	atStart, atEnd = math.Inf(1), math.Inf(1)
	for i := 0; (a.gone == 0 || z.left == 0) && i < len(b.pools); i++ {
		for _, row := range b.pools[i].acting {
			start, end := b.rates[row].singularAt()
			if a.gone == 0 {
				atStart = min(atStart, start)
			}
			if z.left == 0 && !b.pools[i].gone {
				atEnd = min(atEnd, end)
			}
		}
	}
	return atStart, atEnd
}

// In the variable u = -ln(distance to the singular end), every power of that
// distance is an exponential, which a Gaussian rule integrates well. depths
// returns the ends of the pieces in u, far enough that e^(-power·u) is negligible.
func depths(power float64) []float64 {
	const deepest = 660 // e^-660 is near the smallest float64
	ends := []float64{0, 0.5}
	for u := 0.5; min(power, 1)*u < 33 && u < deepest; {
		u = min(2*u+0.25, deepest)
		ends = append(ends, u)
	}
	return ends
}

func (b *builder) leaveStart(sp *stretch, z spot, power, exits float64) {
	at := func(u float64) spot { return spotAt(z.gone * math.Exp(-u)) }
	ends := depths(power)
	for i := len(ends) - 1; i > 0; i-- {
		b.addLogPiece(sp, at, ends[i], ends[i-1], exits)
	}
}

func (b *builder) reachEnd(sp *stretch, a spot, power, exits float64) {
	at := func(u float64) spot { return spot{1 - a.left*math.Exp(-u), a.left * math.Exp(-u)} }
	ends := depths(power)
	for i := 1; i < len(ends); i++ {
		b.addLogPiece(sp, at, ends[i-1], ends[i], exits)
	}
	b.sweepUp(at(ends[len(ends)-1]), spotAt(1))
}

func (b *builder) addLogPiece(sp *stretch, at func(u float64) spot, from, to, exits float64) {
	pc := piece{rule: finestRule, start: at(from)}
	for node, x := range finestRule.nodes {
		pc.spots[node] = at(from + x*(to-from))
		pc.weights[node] = finestRule.weights[node] * math.Abs(to-from) * min(pc.spots[node].gone, pc.spots[node].left)
	}
	pc.spots[maxNodes] = at(to)
	b.addPiece(sp, &pc, exits)
}

// sweepUp deals with the last moment of a year whose rate is 1, in which the
// force grows without bound: the few who are left go at once, by each cause in
// proportion to its force. It reports whether the interval is used up.
func (b *builder) sweepUp(a, z spot) bool {
	last := z.left == 0 && a.left < 1e-14
	for i := range b.pools {
		p := &b.pools[i]
		if p.forces || p.gone || p.fixed > 0 || len(p.acting) == 0 || !b.acts(p) || !last && p.within(b.rates, a) > 1e30*tiny {
			continue
		}
		for row := range b.hazards {
			b.hazards[row][0] = 0
		}
		later := 0.0
		for j := len(p.acting) - 1; j >= 0; j-- {
			if row := p.acting[j]; b.kept == 0 || row < b.kept {
				density := max(b.rates[row].density(a), tiny)
				later += density
				b.hazards[row][0] = density / later
			}
		}
		active := append([]bool(nil), b.active...)
		b.exitStep(closing, 0, len(b.rates)).implicit, p.gone = true, later > 0
		copy(b.active, active)
	}
	return last
}
