package compute

import "math"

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
// Pieces double in length as they count for less, up to longest.
func depths(power, longest float64) []float64 {
	const deepest = 660 // e^-660 is near the smallest float64
	ends := []float64{0, 0.5}
	for u := 0.5; min(power, 1)*u < 33 && u < deepest; {
		u = min(u+min(u+0.25, longest), deepest)
		ends = append(ends, u)
	}
	return ends
}

func (b *builder) leaveStart(sp *stretch, z spot, power, roughness float64) {
	at := func(u float64) spot { return spotAt(z.gone * math.Exp(-u)) }
	ends := depths(power, math.Inf(1))
	for i := len(ends) - 1; i > 0; i-- {
		b.addLogPiece(sp, at, ends[i], ends[i-1], roughness)
	}
}

func (b *builder) reachEnd(sp *stretch, a spot, power, roughness float64) {
	at := func(u float64) spot { return spot{1 - a.left*math.Exp(-u), a.left * math.Exp(-u)} }
	longest := math.Inf(1)
	if b.poles {
		longest = 1.5 / power
	}
	ends := depths(power, longest)
	for i := 1; i < len(ends); i++ {
		b.addLogPiece(sp, at, ends[i-1], ends[i], roughness)
	}
	b.sweepUp(at(ends[len(ends)-1]), 1)
}

func (b *builder) addLogPiece(sp *stretch, at func(u float64) spot, from, to, roughness float64) {
	pc := piece{rule: finestRule, start: at(from)}
	for node, x := range finestRule.nodes {
		pc.spots[node] = at(from + x*(to-from))
		pc.weights[node] = finestRule.weights[node] * math.Abs(to-from) * min(pc.spots[node].gone, pc.spots[node].left)
	}
	pc.spots[maxNodes] = at(to)
	b.addPiece(sp, &pc, roughness)
}

// nearPole is what halving comes to where survival reaches 0, and the force
// grows without bound. It reports whether it has dealt with the interval.
func (b *builder) nearPole(sp *stretch, a, z spot) bool {
	const (
		lastMoment = 1e-14
		few        = 1e-13  // a survival that may be swept up in the last moment
		nobody     = 1e-100 // one that may be at any time, and is far from underflow
	)
	if z.left > 0 || a.left > lastMoment {
		b.sweepUp(a, nobody)
		return false
	}
	if !b.sweepUp(a, few) {
		return false
	}
	if _, atEnd := b.singularities(a, z); finite(atEnd) {
		b.reachEnd(sp, a, atEnd, finestRule.reach)
	}
	return true
}

// sweepUp ends each pool whose rate is 1 and whose survival has fallen to a
// limit: those who are left go at once, by each cause in proportion to its
// force. It reports whether no such pool remains.
func (b *builder) sweepUp(a spot, limit float64) bool {
	done := true
	for i := range b.pools {
		p := &b.pools[i]
		if p.forces || p.gone || p.fixed > 0 || len(p.acting) == 0 || !b.acts(p) {
			continue
		}
		if p.within(b.rates, a) > limit {
			done = false
			continue
		}
		active := append([]bool(nil), b.active...)
		b.readyExits(closing)
		later := 0.0
		for j := len(p.acting) - 1; j >= 0; j-- {
			if row := p.acting[j]; b.kept == 0 || row < b.kept {
				density := max(b.rates[row].density(a), tiny)
				later += density
				b.hazards[row][0] = density / later
			}
		}
		if b.exitStep(closing, 0, len(b.rates)); !b.fused.on {
			b.steps[len(b.steps)-1].implicit = true
		}
		p.gone = later > 0
		copy(b.active, active)
	}
	return done
}
