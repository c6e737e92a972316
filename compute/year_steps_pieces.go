package compute

import (
	"math"

	"xlval/compute/internal/calendar"
	"xlval/compute/internal/numeric"
	"xlval/compute/internal/recursion"
	"xlval/compute/internal/survival"
)

// integrate adds the step for one piece of a span.
func (b *builder) integrate(sp *span, pc *survival.Piece, roughness float64) {
	n := len(pc.Rule.Nodes)
	for i := range b.curves {
		if p := &b.curves[i]; len(p.Acting) > 0 {
			p.Follow(b.rates, pc, b.hazards)
			if b.transitions && p.Survival[n] < 1e-6 && !b.poles && !b.chain.named && p.Spent(b.rates, p.Own(sp.start), p.Own(pc.Start)) {
				// The rule does not follow it here, and the values at the nodes would be divided by its survival.
				numeric.Fill(p.Survival[:n], 1)
				for _, row := range p.Acting {
					clear(b.hazards[row][:])
				}
			}
			if b.kept > 0 && p.Rows[len(p.Rows)-1] >= b.kept {
				p.KeepOnly(b.kept, pc, b.hazards)
			}
		}
	}
	b.priceNodes(sp, pc)
	if b.merged.on {
		b.mergePiece(n)
		return
	}
	s := b.Add(calendar.Running, b.timeOf(pc.Start), len(b.states))
	s.Rule, s.Times, s.Sweeps, s.Within = pc.Rule, b.Numbers(n), 1, float64(b.year)+(b.partOf(sp.start)+b.now)/2
	if b.cyclic || b.reserve {
		s.Sweeps = pc.Rule.SweepsFor(roughness / 2)
	}
	for node := range s.Times {
		s.Times[node] = b.timeOf(pc.Times[node])
	}
	for state := range b.states {
		br, surviving := s.Branch(state), b.Numbers(n+1)
		if br.Survival = surviving[:n]; !b.survive(state, surviving) {
			br.Paid = b.Numbers(b.columns.width)
			numeric.Fill(br.Paid, math.NaN())
			continue
		}
		br.Stay = surviving[n]
		b.addStreams(s, br)
		b.addMoves(s, br)
	}
}

// priceNodes sets what each claim is worth for an exit at each node, and what
// each continuous payment is worth for the time that the node stands for.
func (b *builder) priceNodes(sp *span, pc *survival.Piece) {
	var room [numeric.MaxNodes]float64
	discounts := room[:len(pc.Rule.Nodes)]
	for node := range discounts {
		discounts[node] = b.discountFactor * numeric.Exp(sp.force*(b.now-b.partOf(pc.Times[node])))
	}
	for _, i := range b.claims {
		b.price(i, pc, discounts)
	}
	for _, i := range b.streams {
		b.price(i, pc, discounts)
		for node := range discounts {
			b.values[i][node] *= pc.Weights[node]
		}
	}
}

func (b *builder) price(i int, pc *survival.Piece, discounts []float64) {
	if !b.active[i] {
		return
	}
	f, values, amount := &b.flows[i], b.values[i][:len(discounts)], b.amounts[i]
	if f.parts[stepwise] != nil {
		amount *= b.value(f.parts[stepwise], &b.within)
	}
	if !f.continuous() {
		amount *= b.discount.factor(f.paidAt(b.time(), true))
	}
	for node, discount := range discounts {
		// The reserve comes as a present value, so it brings the node's discount with it.
		switch {
		case f.continuous() == (f.reserve != nil):
			values[node] = amount
		case f.continuous():
			values[node] = amount * discount
		default:
			values[node] = amount / discount
		}
		if f.power > 0 {
			values[node] *= numeric.Power(b.timeOf(pc.Times[node]), f.power)
		}
		if f.parts[smooth] != nil {
			b.within.exact = b.stretch.inside(b.timeOf(pc.Times[node]))
			values[node] *= b.value(f.parts[smooth], &b.within)
		}
	}
}

// survive sets a state's chances of no move, to each node and to the end. It
// reports false where the state has no rates, or nobody can be in it. Its value
// is then made NaN, which spreads to just those values that depend on it.
func (b *builder) survive(state int, surviving []float64) bool {
	numeric.Fill(surviving, 1)
	for _, index := range b.states[state].curves {
		p := &b.curves[index]
		if (p.Trouble != survival.Sound || p.Gone) && b.counts(p) || b.gauge.hopeless {
			numeric.Fill(surviving, 1)
			return false
		}
		if len(p.Acting) > 0 {
			for node, own := range p.Survival[:len(surviving)] {
				surviving[node] *= own
			}
		}
	}
	return true
}

// flowsOut says that a row takes policies all through the span in hand.
func (b *builder) flowsOut(row int) bool {
	return b.rates[row].Smooth > 0 && b.until[row] >= b.time()-calendar.SameInstant && (b.kept == 0 || row < b.kept)
}

func (b *builder) addStreams(s *recursion.Step, br *recursion.Branch) {
	n, width := len(s.Times), b.columns.width
	for _, i := range b.streams {
		f := &b.flows[i]
		if !b.active[i] || !f.paysIn[br.State] {
			continue
		}
		if br.Flowing == nil {
			br.Flowing, br.Accrued, br.Paid = b.Zeros(n*width), b.Numbers(n*width), b.Numbers(width)
		}
		if f.reserve != nil {
			s.OfReserve = append(s.OfReserve, recursion.ReservePayment{Flow: i, Branch: br.State, Exit: -1, Multiple: b.Keep(b.values[i][:n]), Aside: f.ceded()})
			continue
		}
		for node, value := range b.values[i][:n] {
			br.Flowing[node*width+b.weightings[i].column] += value
		}
	}
	if br.Flowing != nil {
		br.Accrue(s.Rule, width)
	}
}

func (b *builder) addMoves(s *recursion.Step, br *recursion.Branch) {
	moves := b.states[br.State].moves
	br.Exits = b.Exits(len(moves))
	for i := range moves {
		mv := &moves[i]
		if !b.flowsOut(mv.row) {
			continue
		}
		chance := b.Numbers(len(br.Survival))
		for node, surviving := range br.Survival {
			chance[node] = surviving * b.hazards[mv.row][node]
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
func (b *builder) passThrough(s *recursion.Step, br *recursion.Branch, path []*move, chance []float64) {
	to, onward := path[len(path)-1].to, false
	for i := 0; to != recursion.Out && len(path) <= min(len(b.states), maxLives) && i < len(b.states[to].moves); i++ {
		mv := &b.states[to].moves[i]
		if r := &b.rates[mv.row]; r.Timing == survival.AtOnce && r.Q > 0 && (!onward || b.chain.rows[mv.row].Dependent) {
			share := b.Zeros(len(chance))
			numeric.AddScaled(share, r.Q, chance)
			b.passThrough(s, br, append(path[:len(path):len(path)], mv), share)
			onward = true
		}
	}
	if onward {
		return
	}
	br.Exits = append(br.Exits, recursion.Exit{Row: path[0].row, To: to, Chance: chance})
	for _, mv := range path {
		b.addClaims(s, br, mv)
	}
}
