package compute

import "math"

// pool is one survival function through a policy year: that of one independent
// cause, or of a set of dependent ones. A state's survival is the product of its pools'.
type pool struct {
	rows    []int
	trouble trouble
	// gone says that nobody can be left.
	gone bool
	// forces says that survival is the exponential of the rows' forces. Otherwise
	// it is slack, the chance of lasting the year, plus what each row has yet to take.
	forces bool
	slack  float64

	// For the span in hand: the rows that act smoothly, the survival that the
	// others account for, and the survival at the span's start.
	acting         []int
	fixed, atStart float64
	// For the piece in hand: survival from its start to each node, then to its end.
	survival [maxNodes + 1]float64
}

const maxNodes = 8

// load looks up a pool's rates for the part of a policy year that starts at s.
func (p *pool) load(m *model, index int, rates []rate, year int, s float64) {
	*p = pool{rows: m.chain.pools[index], acting: p.acting[:0], gone: !m.chain.named && year >= m.lastYear[index]}
	sum, unstressed, month := 0.0, 0.0, m.month(float64(year)+s, false)
	for _, r := range p.rows {
		p.trouble = max(p.trouble, m.rate(&rates[r], r, year, month))
		sum, unstressed = sum+rates[r].q, unstressed+rates[r].unstressed
	}
	// Dependent rates that sum to 1 still do so under a stress.
	if len(p.rows) > 1 && sum > 0 && (math.Abs(sum-1) <= roundingInRates || math.Abs(unstressed-1) <= roundingInRates) {
		for _, r := range p.rows {
			rates[r].q /= sum
		}
		sum = 1
	}
	if sum > 1 {
		p.trouble = max(p.trouble, sumAboveOne)
	}
	p.slack = 1 - sum
	for _, r := range p.rows {
		if p.trouble == sound {
			p.settleTiming(&rates[r], sum, s, m.chain.rows[r].Table.byProjection())
		}
		if m.chain.named && p.forces && !(max(rates[r].forceAt(0), rates[r].forceAt(1)) <= maxForce) {
			p.trouble = tooStiff
		}
	}
	for i := 0; (p.trouble != sound || p.gone) && i < len(p.rows); i++ {
		rates[p.rows[i]] = rate{}
	}
}

func (p *pool) settleTiming(r *rate, sum, s float64, projected bool) {
	pending := s <= sameInstant
	alone, spread := len(p.rows) == 1, r.timing.Spread
	switch {
	case alone && (r.force > 0 && spread == ConstantForce || spread == OwnForce):
		p.forces = true
	case sum == 1 && (spread == ConstantForce || spread == Balducci):
		// A projection table's rate of 1 strikes when its month comes.
		r.timing, pending = atOnce, pending || projected
	case spread == ConstantForce:
		p.forces, r.force = true, 0
		if r.q > 0 {
			r.force = -math.Log1p(-sum) * r.q / sum
		}
	}
	r.spread()
	// A mass that closes a period at s, or fell before it, has been taken.
	if at := r.timing.B; at > 0 && at <= s+sameInstant && at <= r.stop+sameInstant || at == 0 && !pending {
		r.mass = 0
	}
}

// left returns the pool's survival from the start of the year to a spot, where
// the masses still pending have not fallen.
func (p *pool) left(rates []rate, x spot) float64 {
	survival := p.slack
	for _, row := range p.rows {
		r := &rates[row]
		if r.stop < x.gone {
			survival += r.mass + r.remaining(spotAt(max(r.stop, 0)))
		} else {
			survival += r.mass + r.remaining(x)
		}
	}
	return survival
}

// begin readies the pool for a span that starts at a, inside which no cause stops.
func (p *pool) begin(rates []rate, a spot) {
	p.acting, p.fixed = p.acting[:0], p.slack
	for _, row := range p.rows {
		switch r := &rates[row]; {
		case r.smooth > 0 && r.stop > a.gone+sameInstant:
			p.acting, p.fixed = append(p.acting, row), p.fixed+r.mass
		case r.smooth > 0 && !p.forces:
			p.fixed += r.mass + r.remaining(spotAt(r.stop))
		default:
			p.fixed += r.mass
		}
	}
	if !p.forces && len(p.acting) > 0 {
		p.atStart = p.within(rates, a)
	}
}

// within is left, inside the span in hand.
func (p *pool) within(rates []rate, x spot) float64 {
	survival := p.fixed
	for _, row := range p.acting {
		survival += rates[row].remaining(x)
	}
	return survival
}

// negligible is a chance too small to move any figure.
const negligible = 1e-16

// roughness says how fast the pool's survival and densities change between two
// spots of the span that began at start. With poles it also counts the hazard's
// pole where survival reaches 0. With reentry, a state that has emptied still counts.
func (p *pool) roughness(rates []rate, start, a, z spot, poles, reentry bool) float64 {
	h, roughness, gone := a.to(z), 0.0, 0.0
	for _, row := range p.acting {
		r := &rates[row]
		roughness += r.shapeRoughness(a, z)
		if p.forces {
			roughness += h * r.forceAt(a.gone)
			gone += r.forceOver(start.gone, start.to(a))
		}
	}
	always := poles || reentry
	if p.forces {
		if gone > 37 && !always || gone > 700 && !reentry { // e^-37 is negligible, and e^-700 nothing
			return 0
		}
		return roughness
	}
	from := p.within(rates, a)
	if from <= negligible*p.atStart && !always {
		return 0
	}
	if poles {
		return roughness + poleWeight*(from/p.within(rates, z)-1)
	}
	return roughness + 2*(from/p.within(rates, a.plus(h/2))-1)
}

// follow fills in survival over a piece, and each acting row's hazard at the
// nodes, times the node's weight.
func (p *pool) follow(rates []rate, pc *piece, hazards [][maxNodes]float64) {
	n := len(pc.rule.nodes)
	switch r := &rates[p.acting[0]]; {
	case p.forces:
		p.followForces(rates, pc, hazards)
		return
	case len(p.acting) == 1 && r.timing.Spread == Uniform && p.fixed > 0:
		// The commonest case by far, without the calls of the general one.
		inverse, hazard := 1/(p.fixed+r.smooth*pc.start.left), hazards[p.acting[0]][:n]
		for node := range hazard {
			survival := p.fixed + r.smooth*pc.spots[node].left
			p.survival[node], hazard[node] = survival*inverse, r.smooth*pc.weights[node]/survival
		}
		p.survival[n] = (p.fixed + r.smooth*pc.spots[n].left) * inverse
		return
	}
	from := max(p.within(rates, pc.start), math.SmallestNonzeroFloat64)
	for node, x := range pc.spots[:n] {
		survival := max(p.within(rates, x), tiny)
		p.survival[node] = min(1, survival/from)
		for _, row := range p.acting {
			hazards[row][node] = rates[row].density(x) * pc.weights[node] / survival
		}
	}
	p.survival[n] = p.within(rates, pc.spots[n]) / from
}

func (p *pool) followForces(rates []rate, pc *piece, hazards [][maxNodes]float64) {
	n := len(pc.rule.nodes)
	gone := p.survival[:n+1]
	clear(gone)
	for _, row := range p.acting {
		r := &rates[row]
		for node := range gone {
			force, length := r.force, pc.start.to(pc.spots[node])
			if r.law == nil {
				gone[node] += force * length
			} else {
				force, gone[node] = r.forceAt(pc.spots[node].gone), gone[node]+r.forceOver(pc.start.gone, length)
			}
			if node < n {
				hazards[row][node] = force * pc.weights[node]
			}
		}
	}
	for node := range gone {
		p.survival[node] = exp(-gone[node])
	}
}

// tiny stands in for a survival that has underflowed, so that it can be divided by.
const tiny = 1e-290

// keepOnly takes away the hazards of the rows from kept on, and leaves the
// other rows theirs.
func (p *pool) keepOnly(kept int, pc *piece, hazards [][maxNodes]float64) {
	n := len(pc.rule.nodes)
	var total [maxNodes]float64
	whole := 0.0
	for _, row := range p.acting {
		if row >= kept {
			clear(hazards[row][:])
		}
		for node, hazard := range hazards[row][:n] {
			total[node], whole = total[node]+hazard, whole+hazard
		}
	}
	for node, after := range pc.rule.after {
		gone := whole
		for m, share := range after {
			gone -= share * total[m]
		}
		p.survival[node] = math.Exp(-gone)
	}
	p.survival[n] = math.Exp(-whole)
}
