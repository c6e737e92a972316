package compute

import (
	"math"
	"slices"
	"xlval/compute/internal/calendar"
	"xlval/compute/internal/recursion"
)

// rollForward observes the expected payments and exits between two valuations.
type rollForward struct {
	*policyModel
	columns *lossColumns
	to      calendar.Point
	// now is the later valuation's time, and closing the discount factor there.
	now, closing float64
	// amounts are by kind, and interest is what they have earned by the later valuation.
	amounts  [Premium + 1]float64
	interest float64
	exits    []float64
	// begun is the chance that each certain annuity has begun.
	begun []float64
}

// expectPeriod sets the steps that were expected, and returns the reserve that they lead to.
// What a guarantee owes to ended policies counts as a claim, or with keepOwed as a reserve.
func (w *worker) expectPeriod(c *change, was, rolled *valued, count float64, keepOwed bool) float64 {
	m, from := &was.unit.policyModel, was.valuation()
	r := &rollForward{policyModel: m, columns: w.byFlow(was, m), to: rolled.valuation(), now: rolled.now, closing: m.discount.factor(rolled.now),
		exits: make([]float64, len(m.chain.causes)), begun: make([]float64, len(m.flows))}
	w.follow(m, r.columns, demands{}, was.standing, from, r.to, r)
	expected := 0.0
	for i := range m.flows {
		if m.begun(i, from) {
			r.begun[i] = 1
		}
		if !m.begun(i, r.to) || !m.reports(i) {
			continue
		}
		if owed := (r.begun[i] - w.forward.InForce()) * r.certainValue(i, r.columns, r.to); keepOwed {
			expected += owed / r.closing
		} else {
			r.book(payment{flow: i, t: r.now, pv: owed})
		}
		r.guarantee(i, from)
	}
	c.before.Premiums, c.before.Benefits, c.before.Expenses = 0-count*r.amounts[Premium], 0-count*r.amounts[Benefit], 0-count*r.amounts[Expense]
	c.before.Interest = count * (was.mean*(was.discount/r.closing-1) - r.interest)
	c.causes, c.expected = m.chain.causes, r.exits
	for i := range c.expected {
		c.expected[i] *= count
	}
	return count * (expected + w.meanOver(rolled, was.at(from.T), w.forward.Chances))
}

// meanOver returns the expected loss of a contract that is in each cohort with some chance, having come from an origin.
func (w *worker) meanOver(v *valued, from origin, chances []float64) (mean float64) {
	if v.expired() || !slices.ContainsFunc(chances, func(chance float64) bool { return chance != 0 }) {
		return 0
	}
	at := v.valuation()
	unit, fault := w.unitValues(&v.contract, v.side, at)
	if fault != nil {
		return math.NaN()
	}
	values, size := w.meansByCohort(unit, from, at)
	for cohort, chance := range chances {
		if chance != 0 {
			byKind := w.expect(&v.contract, unit, v.premiums, w.pick(unit, values, size, cohort, at))
			mean += chance * ((byKind[Benefit] + byKind[Expense] + byKind[Premium]) / unit.discount.factor(v.now))
		}
	}
	return mean
}

func (r *rollForward) Exited(_ *recursion.Step, _ int, e *recursion.Exit, chance float64) {
	r.exits[r.chain.causeOf[e.Row]] += chance
}

func (r *rollForward) Paid(s *recursion.Step, t float64, amounts []float64, chance float64) {
	r.payments(s, t, amounts, chance, func(pay payment) {
		if r.flows[pay.flow].On == OnCertain {
			r.begun[pay.flow] += chance
		} else {
			r.book(pay)
		}
	})
}

// book takes a payment at its amount or, if it is still owed at the later valuation, at its value then.
func (r *rollForward) book(pay payment) {
	amount := pay.pv / r.discount.factor(min(pay.t, r.now))
	r.amounts[r.flows[pay.flow].Kind] += amount
	r.interest += pay.pv/r.closing - amount
}

// guarantee books what a certain annuity has paid.
func (r *rollForward) guarantee(flow int, from calendar.Point) {
	r.instalments(flow, from, r.to, func(t, _, amount float64) {
		weight := r.columns.later[flow].weight
		r.book(payment{flow: flow, t: t, pv: r.begun[flow] * weight * amount * r.discount.factor(t)})
	})
}
