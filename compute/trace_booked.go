package compute

import (
	"math"

	"xlval/compute/internal/calendar"
	"xlval/compute/internal/recursion"
	"xlval/internal/base/trace"
)

// TraceBooking is [Valuer.Trace] for what a basis's Interim and floor need; its
// result's type is not for use outside this module either.
func (v *Valuer) TraceBooking(policy *Policy, basis *Basis, staged bool) (trace.Booking, error) {
	var booking trace.Booking
	err := v.borrow(func(w *worker) *Fault {
		opened, fault := w.open(policy, basis, 0)
		if fault != nil || opened.now < 0 {
			return fault
		}
		booking.Exit = w.traceExit(opened)
		if basis.Interim != Exact && opened.now < opened.term && (opened.state == recursion.Out || !opened.unit.states[opened.state].clocked) {
			booking.Interim, fault = w.traceInterim(opened, staged)
		}
		return fault
	})
	return booking, err
}

func (w *worker) traceExit(v *valued) *trace.Exit {
	if v.basis.FloorCause == "" || v.state == recursion.Out {
		return nil
	}
	at, rows := v.surrenderToday(w.stating(v, 0))
	if at == nil {
		return nil
	}
	return &trace.Exit{Closes: at.Stage == calendar.Closing, Rows: rows}
}

func (w *worker) traceInterim(v *valued, staged bool) (*trace.Interim, *Fault) {
	year := calendar.Floor(v.now)
	start, end := calendar.Anniversary(year), calendar.Advance.At(min(float64(year+1), v.term))
	prem, fault := w.premiums(&v.contract, yearlyPremiums)
	if fault != nil {
		return nil, fault
	}
	t := &trace.Interim{Start: start.T, End: end.T, Repriced: prem != v.premiums, Premium: prem.source, First: prem.first, Later: prem.later}
	if t.Repriced && (prem.source == trace.Equivalence || prem.source == trace.PreliminaryTerm) {
		priced, fault := v.priced()
		if fault != nil {
			return nil, fault
		}
		pricing := tracer{w: w, contract: &priced, from: calendar.Anniversary(0), staged: staged, solving: true}
		if t.Pricing, fault = pricing.run(forPricing | yearlyPremiums | priced.basis.expected()); fault != nil {
			return nil, fault
		}
	}
	yearly := *v
	yearly.premiums = prem
	var unit *unitValues
	if t.Opening, unit, fault = w.yearlyReserve(&yearly, start); fault != nil {
		return nil, fault
	}
	t.Interest = unit.discount.factor(start.T) / unit.discount.factor(end.T)
	if t.Closing, _, fault = w.yearlyReserve(&yearly, end); fault != nil {
		return nil, fault
	}
	if !v.basis.Interest.byProjection() {
		reserves := tracer{w: w, contract: &yearly.contract, from: start, standing: v.standing, staged: staged, premiums: prem}
		if t.Yearly, fault = reserves.run(yearlyPremiums | v.basis.expected()); fault != nil {
			return nil, fault
		}
	}
	sure := end
	if math.IsNaN(t.Closing) {
		sure = calendar.Opening.At(start.T)
	}
	t.Paid, t.ToCome = v.traceSums(start, v.valuation(), sure), v.traceSums(v.valuation(), end, sure)
	return t, nil
}

// traceSums lists what [valued.sumsDue] counts as premiums between two points, and
// as outgo before a third.
func (v *valued) traceSums(from, to, sure calendar.Point) (dues []trace.Due) {
	t := tracer{contract: &v.contract, model: &v.unit.policyModel, rows: gatherTerms(v.unit.flows)}
	for i, row := range t.rows {
		f, until, falls := &v.unit.flows[row.terms[0]], to, false
		if f.Kind != Premium && sure.Before(to) {
			until = sure
		}
		if f.reserve == nil && !f.running() {
			v.sums(row.terms[0], from, until, func(float64) { falls = true })
		}
		switch {
		case !falls:
		case f.On == OnIssue:
			dues = append(dues, traceDue(i, 0, 1, false))
		case f.On == OnMaturity:
			dues = append(dues, traceDue(i, t.model.windows[row.terms[0]].end, 1, true))
		default:
			dues = append(dues, t.instalments(i, from, until)...)
		}
	}
	return dues
}
