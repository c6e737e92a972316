package compute

import (
	"math"

	"xlval/compute/internal/calendar"
	"xlval/compute/internal/numeric"
)

// month returns the projection month, from 0, that a time closes or opens.
// Before the valuation date, projection tables keep their first value.
func (m *policyModel) month(t float64, closes bool) int {
	return calendar.Period(t-m.origin, 12, closes)
}

// yearAmount returns the factors of a flow's amount that hold all through a
// policy year, signed as a loss. The policy's own factors are the columns' weights.
func (m *policyModel) yearAmount(i, year int) float64 {
	f := &m.flows[i]
	amount := f.sign * f.Amount.Factor * numeric.Power(float64(year+1), f.Amount.YearPower)
	if f.Kind == Expense {
		amount *= m.expenseScale
	}
	if f.Growth != 0 {
		amount *= numeric.Power(1+f.Growth, max(0, year-m.windows[i].growsAfter))
	}
	for _, table := range f.Amount.Tables {
		if !table.byProjection() {
			amount *= table.at(when{entryAge: m.ages[0], year: year})
		}
	}
	return amount
}

// timeFactor returns the rest of a flow's factors, for a payment or event at t.
func (m *policyModel) timeFactor(f *flow, t float64, closes bool) float64 {
	if f.Amount.TimePower == 0 && !f.projected {
		return 1
	}
	return numeric.Power(t, f.Amount.TimePower) * m.monthFactor(f, t, closes)
}

func (m *policyModel) monthFactor(f *flow, t float64, closes bool) float64 {
	factor := 1.0
	for _, table := range f.Amount.Tables {
		if table.byProjection() {
			factor *= table.at(when{month: m.month(t, closes)})
		}
	}
	return factor
}

// amount returns a flow's whole amount at a time.
func (m *policyModel) amount(i int, t float64, closes bool) float64 {
	return m.yearAmount(i, calendar.PolicyYear(t, closes)) * m.timeFactor(&m.flows[i], t, closes)
}

// paidAt returns when a claim is paid, for an exit at t that closes or opens a period.
func (f *flow) paidAt(t float64, closes bool) float64 {
	if f.continuous() {
		return t
	}
	n := float64(f.PerYear)
	if closes {
		return math.Ceil((t-calendar.SameInstant)*n) / n
	}
	return (math.Floor((t+calendar.SameInstant)*n) + 1) / n
}

// instalments visits what an annuity pays between two points, if nothing stops
// it: each time, with its share of the yearly amount, and what that comes to.
// A continuous one is visited at the nodes of a quadrature, month by month.
func (m *policyModel) instalments(i int, from, to calendar.Point, visit func(t, share, amount float64)) {
	f, w := &m.flows[i], m.windows[i]
	first, last := max(from.T, w.start), min(to.T, w.end)
	if f.continuous() {
		m.stream(i, first, last, visit)
		return
	}
	n, due := float64(f.PerYear), calendar.Point{Stage: calendar.Advance}
	if f.Arrears {
		due.Stage = calendar.Arrears
	}
	for j := math.Floor(first * n); j <= math.Ceil(last*n); j++ {
		if due.T = j / n; w.holds(due.T, f.Arrears) && !due.Before(from) && due.Before(to) {
			visit(due.T, 1/n, m.amount(i, due.T, f.Arrears)/n)
		}
	}
}

// monthRoughness is more than the discount and any amount can have within a month.
const monthRoughness = 0.5

func (m *policyModel) stream(i int, from, to float64, visit func(t, share, amount float64)) {
	nextMonth := func(t, origin float64) float64 {
		return origin + float64(calendar.Floor(12*(t-origin)+11*calendar.SameInstant)+1)/12
	}
	rule := numeric.RuleFor(monthRoughness)
	for from < to-calendar.SameInstant {
		end := min(to, nextMonth(from, 0), nextMonth(from, m.origin), nextMonth(from, m.discount.origin))
		for n, node := range rule.Nodes {
			t := from + node*(end-from)
			share := rule.Weights[n] * (end - from)
			visit(t, share, share*m.amount(i, t, false))
		}
		from = end
	}
}
