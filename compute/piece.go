package compute

import "math"

// addPiece adds the step for one piece of a span.
func (b *builder) addPiece(sp *stretch, pc *piece, roughness float64) {
	n := len(pc.rule.nodes)
	for i := range b.pools {
		if p := &b.pools[i]; len(p.acting) > 0 {
			p.follow(b.rates, pc, b.hazards)
			if b.kept > 0 && p.rows[len(p.rows)-1] >= b.kept {
				p.keepOnly(b.kept, pc, b.hazards)
			}
		}
	}
	b.priceNodes(sp, pc)
	if b.fused.on {
		b.fusePiece(n)
		return
	}
	year := float64(b.year)
	s := b.add(running, year+pc.start.gone, len(b.states))
	s.rule, s.times, s.sweeps, s.within = pc.rule, b.numbers.take(n), 1, year+(sp.start.gone+b.now)/2
	if b.cyclic || b.reserve {
		s.sweeps = pc.rule.sweepsFor(roughness / 2)
	}
	for node := range s.times {
		s.times[node] = year + pc.spots[node].gone
	}
	for state := range b.states {
		br, survival := s.branch(state), b.numbers.take(n+1)
		if br.survival = survival[:n]; !b.survive(state, survival) {
			br.held = b.numbers.take(b.ledger.width)
			fill(br.held, math.NaN())
			continue
		}
		br.stay = survival[n]
		b.addStreams(s, br)
		b.addMoves(s, br)
	}
}

// priceNodes sets what each claim is worth for an exit at each node, and what
// each continuous payment is worth for the time that the node stands for.
func (b *builder) priceNodes(sp *stretch, pc *piece) {
	var room [maxNodes]float64
	discounts := room[:len(pc.rule.nodes)]
	for node := range discounts {
		discounts[node] = b.discountFactor * exp(sp.force*(b.now-pc.spots[node].gone))
	}
	for _, i := range b.claims {
		b.price(i, pc, discounts)
	}
	for _, i := range b.streams {
		b.price(i, pc, discounts)
		for node := range discounts {
			b.values[i][node] *= pc.weights[node]
		}
	}
}

func (b *builder) price(i int, pc *piece, discounts []float64) {
	if !b.active[i] {
		return
	}
	f, values, amount := &b.flows[i], b.values[i][:len(discounts)], b.amounts[i]
	if f.projected {
		amount *= b.monthFactor(f, b.time(), true)
	}
	if !f.continuous() {
		amount *= b.discount.factor(f.paidAt(b.time(), true))
	}
	for node, discount := range discounts {
		// The reserve comes as a present value, so it brings the node's discount with it.
		switch {
		case f.continuous() == f.Amount.Reserve:
			values[node] = amount
		case f.continuous():
			values[node] = amount * discount
		default:
			values[node] = amount / discount
		}
		if f.Amount.TimePower > 0 {
			values[node] *= power(float64(b.year)+pc.spots[node].gone, f.Amount.TimePower)
		}
	}
}

// survive sets a state's chances of no move, to each node and to the end. It
// reports false where the state has no rates, or nobody can be in it. Its value
// is then made NaN, which spreads to just those values that depend on it.
func (b *builder) survive(state int, survival []float64) bool {
	fill(survival, 1)
	for _, index := range b.states[state].pools {
		p := &b.pools[index]
		if (p.trouble != sound || p.gone) && b.acts(p) || b.spans.hopeless {
			fill(survival, 1)
			return false
		}
		if len(p.acting) > 0 {
			for node, own := range p.survival[:len(survival)] {
				survival[node] *= own
			}
		}
	}
	return true
}

// flowsOut says that a row takes policies all through the span in hand.
func (b *builder) flowsOut(row int) bool {
	return b.rates[row].smooth > 0 && b.rates[row].stop >= b.now-sameInstant && (b.kept == 0 || row < b.kept)
}

func fill(values []float64, x float64) {
	for i := range values {
		values[i] = x
	}
}

func (b *builder) addStreams(s *step, br *branch) {
	n, width := len(s.times), b.ledger.width
	for _, i := range b.streams {
		f := &b.flows[i]
		if !b.active[i] || !f.paysIn[br.state] {
			continue
		}
		if br.flowing == nil {
			br.flowing, br.accrued, br.held = b.zeros(n*width), b.numbers.take(n*width), b.numbers.take(width)
		}
		if f.Amount.Reserve {
			s.links = append(s.links, link{flow: i, branch: br.state, exit: -1, multiple: b.keep(b.values[i][:n])})
			continue
		}
		for node, value := range b.values[i][:n] {
			br.flowing[node*width+b.postings[i].column] += value
		}
	}
	if br.flowing != nil {
		br.accrue(s.rule, width)
	}
}

func (b *builder) addMoves(s *step, br *branch) {
	moves := b.states[br.state].moves
	br.exits = b.exits.take(len(moves))[:0]
	for i := range moves {
		mv := &moves[i]
		if !b.flowsOut(mv.row) {
			continue
		}
		chance := b.numbers.take(len(br.survival))
		for node, survival := range br.survival {
			chance[node] = survival * b.hazards[mv.row][node]
		}
		if b.chain.named {
			b.passThrough(s, br, []*move{mv}, chance)
		} else {
			b.addExit(s, br, mv, chance)
		}
	}
}

// passThrough adds a move between named states. If it leads to one whose force
// is infinite this year, the policy goes straight on from there.
func (b *builder) passThrough(s *step, br *branch, path []*move, chance []float64) {
	to, onward := path[len(path)-1].to, false
	for i := 0; to != out && len(path) <= min(len(b.states), maxLives) && i < len(b.states[to].moves); i++ {
		mv := &b.states[to].moves[i]
		if r := &b.rates[mv.row]; r.timing == atOnce && r.q > 0 && (!onward || b.chain.rows[mv.row].Dependent) {
			share := b.zeros(len(chance))
			addScaled(share, r.q, chance)
			b.passThrough(s, br, append(path[:len(path):len(path)], mv), share)
			onward = true
		}
	}
	if onward {
		return
	}
	br.exits = append(br.exits, exit{row: path[0].row, to: to, chance: chance})
	for _, mv := range path {
		b.addClaims(s, br, mv)
	}
}
