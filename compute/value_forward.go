package compute

import (
	"xlval/compute/internal/calendar"
	"xlval/compute/internal/loss"
	"xlval/compute/internal/numeric"
	"xlval/compute/internal/recursion"
)

// follow takes a policy from a state at one point to a later point, or to its horizon.
func (w *worker) follow(m *policyModel, l *lossColumns, d demands, s standing, from, to calendar.Point, o recursion.Observer) {
	p, k := &w.pass, &w.forward
	k.Start(m.cohortCount(), m.cohortOf(s, from.T))
	d.from = s.at(from.T)
	if m.end().Before(to) {
		to = m.end()
	}
	p.begin(m, l, d, loss.Means(l.width))
	byState := &p.losses[0]
	size := len(byState.Values)
	if m.reserve {
		w.reserves = numeric.Resize(w.reserves, (calendar.Floor(m.horizon)+1)*size)
		for year := calendar.Floor(m.horizon); year >= calendar.Floor(from.T); year-- {
			copy(w.reserves[year*size:], byState.Values)
			p.backYear(year, from)
		}
	}
	for year := calendar.Floor(from.T); year <= calendar.Floor(to.T) && from.Before(to); year++ {
		if m.reserve {
			if copy(byState.Values, w.reserves[year*size:]); year == calendar.Floor(to.T) && to.Before(m.end()) {
				p.backYear(year, to)
			}
		}
		steps := p.build(year, from, to, false)
		for i := len(steps) - 1; m.reserve && i >= 0; i-- {
			p.backStep(&steps[i])
		}
		for i := range steps {
			k.Step(&steps[i], l.width, m.transitions, o)
		}
	}
}

// byFlow returns a column for each of a contract's flows.
func (w *worker) byFlow(v *valued, m *policyModel) *lossColumns {
	l := v.weigh(&w.own, m.productModel, v.premiums, len(m.flows), func(flow int) int { return flow })
	for i := 0; m.forTreaties && m.reserve && i < len(m.flows); i++ {
		l.shares = append(l.shares, truth(!m.flows[i].ceded()))
	}
	return l
}

// payment is an expected payment of one flow, signed as a loss.
type payment struct {
	flow  int
	t, pv float64
	// closes says that the payment belongs to the period that ends at t.
	closes bool
}

// payments names what an observer is told of columns by flow. A certain annuity
// comes as the one sum that it is worth at its start.
func (m *policyModel) payments(s *recursion.Step, t float64, amounts []float64, chance float64, visit func(payment)) {
	for i, amount := range amounts {
		if amount == 0 || !m.reports(i) {
			continue
		}
		f := &m.flows[i]
		p := payment{flow: i, t: t, pv: chance * amount, closes: s.Stage <= calendar.Arrears || f.On == OnMaturity}
		if f.On == OnCause && !f.continuous() {
			p.t, p.closes = f.paidAt(s.Period()), true
		}
		visit(p)
	}
}
