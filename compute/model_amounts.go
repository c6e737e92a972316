package compute

import (
	"math"

	"xlval/compute/internal/calendar"
	"xlval/compute/internal/numeric"
)

// momentAt returns the moment of a row's payment or event at t, which closes or opens a period.
func (f *CashFlow) momentAt(t float64, closes bool) moment {
	return momentAt(f.stage(closes).At(t), closes)
}

func (f *CashFlow) stage(closes bool) calendar.Stage {
	switch {
	case f.On == OnCause && closes:
		return calendar.Closing
	case f.On == OnCause:
		return calendar.Opening
	case f.On != OnMaturity && closes:
		return calendar.Arrears
	}
	return calendar.Advance
}

// yearAmount returns the part of a flow's shape that holds all through a policy
// year, signed as a loss. The policy's own factors are the columns' weights.
func (m *policyModel) yearAmount(i, year int) float64 {
	f := &m.flows[i]
	if f.parts[yearly] == nil {
		return f.sign
	}
	return f.sign * m.value(f.parts[yearly], &moment{year: year})
}

// timeFactor returns the rest of a flow's shape, for a payment or event at t.
func (m *policyModel) timeFactor(f *flow, t float64, closes bool) float64 {
	if f.power == 0 && f.timed == nil {
		return 1
	}
	// This is f.momentAt, built in place: copying it would cost a monthly book 1% of its time.
	return m.timeFactorAt(f, &moment{Point: f.stage(closes).At(t), closes: closes, year: calendar.PolicyYear(t, closes), exact: t})
}

func (m *policyModel) timeFactorAt(f *flow, at *moment) float64 {
	if f.timed == nil {
		return numeric.Power(at.exact, f.power)
	}
	return numeric.Power(at.exact, f.power) * m.value(f.timed, at)
}

// amount returns a flow's whole shape at a time.
func (m *policyModel) amount(i int, t float64, closes bool) float64 {
	return m.yearAmount(i, calendar.PolicyYear(t, closes)) * m.timeFactor(&m.flows[i], t, closes)
}

// lumpSum returns what a flow on issue or on maturity pays at a time, with its column's weight.
func (m *policyModel) lumpSum(i int, l *lossColumns, t float64) float64 {
	closes := m.flows[i].On == OnMaturity
	return l.weightings(calendar.PolicyYear(t, closes))[i].weight * m.amount(i, t, closes)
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
		m.stream(f.timed, first, last, m.discount.origin, func(at *moment, share float64) {
			visit(at.exact, share, share*(m.yearAmount(i, at.year)*m.timeFactorAt(f, at)))
		})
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
