package compute

import (
	"math"

	"xlval/compute/internal/calendar"
)

// longestCover is the most years that a policy is followed for.
const longestCover = 250

// policyModel is a basisModel for lives of given ages, a given term, and the
// parameters of its formulas: all that a policy's value depends on, but for its weights.
type policyModel struct {
	*basisModel
	discount discount
	fault    *Fault
	warnings []*Fault // with the product's
	// horizon is the time after which nothing uncertain is paid.
	horizon float64
	scope

	windows []window  // by flow
	until   []float64 // by decrement
	// lastYear is the number of policy years that each survival curve lets anyone through.
	lastYear []int
	// closed says that cover ends by a rate of 1, not by the term or the flows' ends.
	closed bool
	// cohorts are by state, and nil unless the product has a clock.
	cohorts []cohorts
}

// window is when a flow is paid. A model's take in all that can be paid, whenever a state is entered.
type window struct{ start, end float64 }

func (s *scope) window(row *CashFlow) window {
	return window{max(0, row.Start.resolve(s.issueAge(0), 0)), min(s.term, row.End.resolve(s.issueAge(0), s.term))}
}

// holds says whether a payment at t counts: in (start, end] if it closes a
// period, and in [start, end) if it opens one.
func (w window) holds(t float64, closes bool) bool {
	if closes {
		return t > w.start+calendar.SameInstant && t <= w.end+calendar.SameInstant
	}
	return t >= w.start-calendar.SameInstant && t < w.end-calendar.SameInstant
}

func (m Moment) resolve(issueAge, otherwise float64) float64 {
	switch m.Kind {
	case AfterYears:
		return calendar.Snap(m.Value)
	case AtAge:
		return calendar.Snap(m.Value - issueAge)
	default:
		return otherwise
	}
}

// newPolicyModel works out the times that follow from the ages and the term. The
// contract gives it the parameters that the key stands for, and owns it if it is not to be shared.
func newPolicyModel(key unitKey, c *contract, shared bool) *policyModel {
	assumed := key.basisModel
	m := &policyModel{basisModel: assumed, discount: assumed.interest, warnings: assumed.warnings}
	m.scope = scope{birthdays: c.birthdays(), term: c.term, issueYear: int(key.issueYear), origin: math.Float64frombits(key.tables), expenseScale: assumed.expenseScale}
	for life, age := range key.ages {
		m.ages[life] = int(age)
	}
	if m.open(&assumed.program, c); !shared {
		m.owner = new(*c)
	}
	m.windows = make([]window, len(m.flows))
	for i := range m.flows {
		if m.windows[i] = m.window(&m.flows[i].CashFlow); m.fault == nil {
			m.fault = m.checkWindow(&m.flows[i], m.windows[i])
		}
	}
	m.until = make([]float64, len(m.chain.rows))
	for r, row := range m.chain.rows {
		m.until[r] = row.Until.resolve(m.issueAge(m.chain.lifeOf[r]), math.Inf(1))
	}
	if m.fault == nil && m.birthdays != nil {
		m.fault = m.checkYears()
	}
	if m.fault == nil {
		m.findHorizon()
	}
	if m.fault == nil && m.clocked {
		m.formCohorts()
	}
	m.fault = m.product.mark(m.fault)
	m.product.markAll(m.warnings[len(assumed.warnings):])
	if shared && m.fault == nil {
		m.share(&assumed.program, m.lastPayment())
	}
	return m
}

// lastPayment returns the time after which nothing is paid, even for certain.
func (m *policyModel) lastPayment() float64 {
	last := m.horizon
	for i, w := range m.windows {
		if m.flows[i].On == OnCertain {
			last = max(last, w.end)
		}
	}
	return last
}

func (m *policyModel) checkWindow(f *flow, w window) *Fault {
	switch {
	case f.On == OnMaturity && math.IsInf(w.end, 1) && f.End.Kind != InState:
		return inPolicy("Term").faultf("the term is for life, but %q is paid at maturity; give a term in years", f.Item)
	case f.On == OnMaturity && w.end < 0:
		return inPolicy("Issue age").faultf("%q matures at age %v, before the issue age of %.6g; correct the age or the product", f.Item, f.End.Value, m.issueAge(0))
	case f.On == OnCertain && w.end > longestCover:
		return inCashFlow(f.at.index, "End").faultf("%q is certain and has no end within %d years; give it an End, or the policy a Term", f.Item, longestCover)
	}
	return nil
}
