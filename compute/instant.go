package compute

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
	if r.timing.Spread != Mass && b.monthly {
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
			s.links = append(s.links, link{flow: i, branch: len(s.branches) - 1, exit: len(br.exits) - 1, multiple: b.keep(values)})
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
