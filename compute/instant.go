package compute

import "math"

// payments adds the step that pays what is due now, in advance or in arrears.
func (b *builder) payments(at stage) {
	var s *step
	for _, i := range b.dueAt[at] {
		if amount := b.due(i); amount != 0 {
			s = b.hold(s, at, i, amount)
		}
	}
}

// hold pays an amount now, in each state that a flow is paid in. It adds to a
// step, or makes one if that is nil, and returns it.
func (b *builder) hold(s *step, at stage, i int, amount float64) *step {
	f := &b.flows[i]
	if b.fused.on {
		if f.paysIn[0] {
			b.fused.held[b.postings[i].column] += amount * b.discountFactor
		}
		return nil
	}
	if s == nil {
		s = b.add(at, b.time(), len(b.states))
		s.implicit = at == advance
		for state := range b.states {
			s.branch(state).held = b.zeros(b.ledger.width)
		}
	}
	for state, pays := range f.paysIn {
		switch {
		case !pays:
		case f.Amount.Reserve:
			s.links = append(s.links, link{flow: i, branch: state, exit: -1, multiple: []float64{amount}})
		default:
			s.branches[state].held[b.postings[i].column] += amount * b.discountFactor
		}
	}
	return s
}

// due returns what a flow pays at the instant in hand.
func (b *builder) due(i int) float64 {
	f, w, t := &b.flows[i], &b.windows[i], b.time()
	switch {
	case f.On == OnSurvival:
		if falls(b.now, f.PerYear) && w.holds(t, f.Arrears) {
			return b.amounts[i] * b.timeFactor(f, t, f.Arrears) / float64(f.PerYear)
		}
	case f.On == OnIssue && t <= sameInstant && w.holds(0, false):
		return b.amounts[i] * b.timeFactor(f, 0, false)
	case f.On == OnMaturity && math.Abs(t-w.end) <= sameInstant && w.start <= w.end:
		return b.ledger.postings(period(t, true))[i].weight * b.amount(i, t, true)
	case f.On == OnCertain && math.Abs(t-w.start) <= sameInstant:
		return b.certainValue(i, b.ledger, point{t, advance}) / b.discountFactor
	}
	return 0
}

// approximated says that Woolhouse's formula applies to a flow.
func approximated(f *flow) bool { return f.annuity() && f.PerYear != 1 && !f.Amount.Reserve }

// woolhousePayments shares each instalment between the two ends of the stretch,
// the nearer taking more. That takes discounted survival as linear in between,
// which is what two terms of Woolhouse's formula do.
func (b *builder) woolhousePayments(from, to point, atEnd bool) {
	var s *step
	at := advance
	if atEnd {
		at = arrears
	}
	to.stage = advance
	for _, i := range b.live {
		if !approximated(&b.flows[i]) {
			continue
		}
		sum := 0.0
		b.instalments(i, from, to, func(t, amount float64) {
			if atEnd {
				sum += amount * (t - from.t)
			} else {
				sum += amount * (to.t - t)
			}
		})
		s = b.hold(s, at, i, b.postings[i].weight*sum/(to.t-from.t))
	}
}

// instant adds the exits that close or open a period now. Lives leave one row
// after another; between named states, all rows make one step, so that a policy
// moves only once.
func (b *builder) instant(at stage) {
	found := false
	for _, row := range b.sudden[at] {
		chance := b.suddenChance(row, at)
		if chance == 0 || b.kept > 0 && row >= b.kept {
			continue
		}
		if !found {
			b.readyExits(at)
		}
		if b.hazards[row][0], found = chance, true; !b.chain.named && !b.fused.on {
			b.exitStep(at, row, row+1)
		}
	}
	if found && (b.chain.named || b.fused.on) {
		b.exitStep(at, 0, len(b.rates))
	}
}

// readyExits clears the chances of exit at an instant, and prices its claims.
func (b *builder) readyExits(at stage) {
	for row := range b.hazards {
		b.hazards[row][0] = 0
	}
	b.priceClaims(at == closing)
}

// suddenChance returns the chance that a row takes, now, a policy that is still there.
func (b *builder) suddenChance(row int, at stage) float64 {
	r := &b.rates[row]
	if r.timing.B > b.now+sameInstant || !(window{end: r.stop, start: -1}).holds(b.now, at == closing) {
		return 0
	}
	if at == closing && b.chain.rows[row].Until.Kind == Maturity && b.time() >= b.term-sameInstant {
		return 0
	}
	if r.timing.Spread != Mass && falls(b.now, 12) {
		return r.constant
	}
	if r.mass == 0 {
		return 0
	}
	p, mass := &b.pools[b.chain.poolOf[row]], r.mass
	r.mass = 0
	return mass / (mass + p.left(b.rates, spotAt(b.now)))
}

// exitStep adds a step in which the rows from first up to last take policies,
// each with the chance that b.hazards holds for it.
func (b *builder) exitStep(at stage, first, last int) {
	if b.fused.on {
		b.fuseInstant()
		return
	}
	s := b.add(at, b.time(), len(b.states))
	for state := range b.states {
		var br *branch
		moves := b.states[state].moves
		for i := range moves {
			mv := &moves[i]
			if mv.row < first || mv.row >= last || b.hazards[mv.row][0] == 0 {
				continue
			}
			if br == nil {
				br = s.branch(state)
				br.exits = b.exits.take(len(moves) - i)[:0]
			}
			chance := b.numbers.take(1)
			chance[0] = br.stay * b.hazards[mv.row][0]
			br.stay *= 1 - b.hazards[mv.row][0]
			b.addExit(s, br, mv, chance)
		}
	}
}

// priceClaims sets what each claim is worth for an exit now. For one with the
// factor reserve, that is the multiple of the reserve's present value.
func (b *builder) priceClaims(closes bool) {
	t := b.time()
	b.spans.ready = false // the claims that are active now may not be in the next span
	for _, i := range b.claims {
		f := &b.flows[i]
		if b.active[i] = b.windows[i].holds(t, closes); !b.active[i] {
			continue
		}
		discount := b.discountFactor
		if !f.continuous() {
			discount = b.discount.factor(f.paidAt(t, closes))
		}
		if f.Amount.Reserve {
			discount /= b.discountFactor
		}
		b.values[i][0] = b.amounts[i] * b.timeFactor(f, t, closes) * discount
	}
}

// addExit adds a move to the step's last branch, with the claims that b.values prices.
func (b *builder) addExit(s *step, br *branch, mv *move, chance []float64) {
	br.exits = append(br.exits, exit{row: mv.row, to: mv.to, chance: chance})
	b.addClaims(s, br, mv)
}

func (b *builder) addClaims(s *step, br *branch, mv *move) {
	e, width := &br.exits[len(br.exits)-1], b.ledger.width
	for _, i := range mv.claims {
		if !b.active[i] {
			continue
		}
		if e.pay == nil {
			e.pay = b.zeros(len(e.chance) * width)
		}
		values := b.values[i][:len(e.chance)]
		if b.flows[i].Amount.Reserve {
			multiple := append(b.numbers.take(len(values))[:0], values...)
			s.links = append(s.links, link{flow: i, branch: len(s.branches) - 1, exit: len(br.exits) - 1, multiple: multiple})
			continue
		}
		column := b.claimColumn(i, mv.row)
		for node, value := range values {
			e.pay[node*width+column] += value
		}
	}
}

func (b *builder) claimColumn(flow, row int) int {
	if b.ledger.byCause && (b.flows[flow].Kind != Premium || !b.flows[flow].Amount.Premium) {
		return b.chain.causeOf[row]
	}
	return b.postings[flow].column
}
