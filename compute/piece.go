package compute

import "math"

// addPiece adds the step for one piece of a span. feedback bounds the chance of a move in it.
func (b *builder) addPiece(sp *stretch, pc *piece, feedback float64) {
	n := len(pc.rule.nodes)
	s := b.add(running, float64(b.year)+pc.start.gone, len(b.states))
	s.rule, s.times, s.sweeps, s.within = pc.rule, b.numbers.take(n), 1, float64(b.year)+(sp.start.gone+b.now)/2
	if b.cyclic || b.reserve {
		s.sweeps = pc.rule.sweepsFor(feedback + b.steepness.perYear*pc.start.to(pc.spots[n]))
	}
	for node := range n {
		s.times[node] = float64(b.year) + pc.spots[node].gone
	}
	for i := range b.pools {
		if p := &b.pools[i]; len(p.acting) > 0 {
			p.follow(b.rates, pc, b.hazards)
			if b.kept > 0 && p.rows[len(p.rows)-1] >= b.kept {
				p.keepOnly(b.kept, pc, b.hazards)
			}
		}
	}
	b.priceNodes(sp, pc, s.times)
	for state := range b.states {
		br := s.branch(state)
		if b.survive(br, n) {
			b.addStreams(s, br)
			b.addMoves(s, br)
		}
	}
}

// priceNodes sets what each claim is worth for an exit at each node, and what
// each continuous payment is worth for the time that the node stands for.
func (b *builder) priceNodes(sp *stretch, pc *piece, times []float64) {
	var discounts [maxNodes]float64
	for node := range times {
		discounts[node] = b.discountFactor * exp(sp.force*(b.now-pc.spots[node].gone))
	}
	for _, i := range b.live {
		if !b.active[i] {
			continue
		}
		f, values := &b.flows[i], b.values[i][:len(times)]
		amount := b.amounts[i]
		if f.projected {
			amount *= b.monthFactor(f, b.time(), true)
		}
		if !f.continuous() {
			amount *= b.discount.factor(f.paidAt(b.time(), true))
		}
		for node, t := range times {
			value := amount * power(t, f.Amount.TimePower)
			if f.annuity() {
				value *= pc.weights[node]
			}
			// The reserve comes as a present value, so it brings the node's discount with it.
			if f.continuous() && !f.Amount.Reserve {
				value *= discounts[node]
			} else if !f.continuous() && f.Amount.Reserve {
				value /= discounts[node]
			}
			values[node] = value
		}
	}
}

// survive sets a branch's chances of no move. Where the state has no rates, or
// nobody can be in it, it reports false and makes the state's value NaN, which
// spreads to just those values that depend on it.
func (b *builder) survive(br *branch, n int) bool {
	br.survival = b.numbers.take(n + 1)
	for node := range br.survival {
		br.survival[node] = 1
	}
	for _, index := range b.states[br.state].pools {
		p := &b.pools[index]
		if (p.trouble != sound || p.gone) && b.acts(p) || b.steepness.tilt > maxForce {
			br.held = b.numbers.take(b.ledger.width)
			fill(br.held, math.NaN())
			return false
		}
		for node := 0; len(p.acting) > 0 && node <= n; node++ {
			br.survival[node] *= p.survival[node]
		}
	}
	br.stay, br.survival = br.survival[n], br.survival[:n]
	return true
}

func fill(values []float64, x float64) {
	for i := range values {
		values[i] = x
	}
}

func (b *builder) addStreams(s *step, br *branch) {
	if !b.steepness.streams {
		return
	}
	n, width := len(s.times), b.ledger.width
	for _, i := range b.live {
		f := &b.flows[i]
		if !b.active[i] || !f.annuity() || !f.paysIn[br.state] {
			continue
		}
		if br.flowing == nil {
			br.flowing, br.accrued, br.held = b.zeros(n*width), b.numbers.take(n*width), b.numbers.take(width)
		}
		if f.Amount.Reserve {
			s.links = append(s.links, link{flow: i, branch: br.state, exit: -1, multiple: append(b.numbers.take(n)[:0], b.values[i][:n]...)})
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
		if r := &b.rates[mv.row]; r.smooth == 0 || r.stop < b.now-sameInstant || b.kept > 0 && mv.row >= b.kept {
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
