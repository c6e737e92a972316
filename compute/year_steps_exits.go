package compute

import (
	"slices"

	"xlval/compute/internal/calendar"
	"xlval/compute/internal/recursion"
)

// strike has lives leave one row after another. Between named states all rows
// make one step, so that a policy moves only once.
func (b *builder) strike(at calendar.Stage, rows []int) {
	b.priceClaims(at == calendar.Closing)
	if b.chain.named || b.merged.on {
		b.exitStep(at, rows)
		return
	}
	for i := range rows {
		b.exitStep(at, rows[i:i+1])
	}
}

func (b *builder) sweepUp(rows []int) {
	b.priceClaims(true)
	if b.exitStep(calendar.Closing, rows); !b.merged.on {
		b.Steps[len(b.Steps)-1].Implicit = true
	}
}

// exitStep adds a step in which some rows take policies, each with its chance.
func (b *builder) exitStep(at calendar.Stage, rows []int) {
	if b.merged.on {
		b.mergeInstant(rows)
		return
	}
	s := b.Add(at, b.time(), len(b.states))
	for state := range b.states {
		var br *recursion.Branch
		moves := b.states[state].moves
		for i := range moves {
			mv := &moves[i]
			if !slices.Contains(rows, mv.row) {
				continue
			}
			if br == nil {
				br = s.Branch(state)
				br.Exits = b.Exits(len(moves) - i)
			}
			chance := b.Numbers(1)
			chance[0] = br.Stay * b.chances[mv.row]
			br.Stay *= 1 - b.chances[mv.row]
			b.addExit(s, br, mv, chance)
		}
	}
}

// priceClaims sets what each claim is worth for an exit now. For one with the
// factor reserve, that is the multiple of the reserve's present value.
func (b *builder) priceClaims(closes bool) {
	t := b.time()
	for _, i := range b.claims {
		f := &b.flows[i]
		if !b.active[i] {
			continue
		}
		discount := b.discountFactor
		if !f.continuous() {
			discount = b.discount.factor(f.paidAt(t, closes))
		}
		if f.reserve != nil {
			discount /= b.discountFactor
		}
		b.values[i][0] = b.amounts[i] * b.timeFactor(f, t, closes) * discount
	}
}

// addExit adds a move to the step's last branch, with the claims that b.values prices.
func (b *builder) addExit(s *recursion.Step, br *recursion.Branch, mv *move, chance []float64) {
	br.Exits = append(br.Exits, recursion.Exit{Row: mv.row, To: mv.to, Chance: chance})
	b.addClaims(s, br, mv)
}

func (b *builder) addClaims(s *recursion.Step, br *recursion.Branch, mv *move) {
	e, width := &br.Exits[len(br.Exits)-1], b.columns.width
	for _, i := range mv.claims {
		if !b.active[i] {
			continue
		}
		if e.Claims == nil {
			e.Claims = b.Zeros(len(e.Chance) * width)
		}
		values := b.values[i][:len(e.Chance)]
		if b.flows[i].reserve != nil {
			s.OfReserve = append(s.OfReserve, recursion.ReservePayment{Flow: i, Branch: len(s.Branches) - 1, Exit: len(br.Exits) - 1, Multiple: b.Keep(values), Aside: b.flows[i].ceded()})
			continue
		}
		column := b.claimColumn(i, mv.row)
		for node, value := range values {
			e.Claims[node*width+column] += value
		}
	}
}

func (b *builder) claimColumn(flow, row int) int {
	if b.columns.byCause && (b.flows[flow].Kind != Premium || b.flows[flow].premium == nil) {
		return b.chain.causeOf[row]
	}
	return b.weightings[flow].column
}
