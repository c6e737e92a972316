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
		if (f.PerYear == 12 && b.monthly || falls(b.now, f.PerYear)) && w.holds(t, f.Arrears) {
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
