package compute

import (
	"math"

	"xlval/compute/internal/calendar"
	"xlval/compute/internal/numeric"
	"xlval/compute/internal/recursion"
)

// book sets the reserve that is booked: the interim one if the basis asks for it, then floored at 0.
func (w *worker) book(v *valued, result *Result) *Fault {
	result.Booked = result.Reserve
	if v.basis.Interim != Exact {
		if fault := w.interim(v, result); fault != nil {
			return fault
		}
	}
	if v.basis.FloorZero {
		result.Booked = max(result.Booked, 0)
	}
	if !numeric.Finite(result.Booked) {
		return v.unit.undefined(calendar.Advance.At(max(0, v.now-1)), v.state)
	}
	return nil
}

// interim interpolates between the reserves at the anniversaries, of the same
// policy with its premiums paid yearly. With h the part of the year gone, a sum
// that falls due within the year counts for 1-h in the interpolation, and is put
// right to all or nothing:
//
//	(1-h) V[k] + h V[k+1] + (sums still due) - (1-h) (all the year's sums)
//
// Premiums, as sums that come in, give the mean reserve less the deferred premium.
func (w *worker) interim(v *valued, result *Result) *Fault {
	deferred, unearned := &result.DeferredPremium, &result.UnearnedPremium
	if v.basis.Interim == Mean {
		*deferred = 0
	} else {
		*unearned = 0
	}
	year := calendar.Floor(v.now)
	start, end := calendar.Anniversary(year), calendar.Advance.At(min(float64(year+1), v.term))
	if v.now < 0 || v.now >= v.term || v.state != recursion.Out && v.unit.states[v.state].clocked {
		return nil
	}
	prem, fault := w.premiums(&v.contract, yearlyPremiums)
	if fault != nil {
		return fault
	}
	yearlyPolicy := *v
	yearlyPolicy.premiums = prem
	if v.unit.tangled&anyPremium != 0 {
		if yearlyPolicy.unit, fault = w.unitValues(&yearlyPolicy.contract, 0, v.valuation()); fault != nil {
			return fault
		}
	}
	v = &yearlyPolicy
	opening, unit, fault := w.yearlyReserve(v, start)
	if fault != nil {
		return fault
	}
	if !numeric.Finite(opening) {
		return unit.undefined(start, v.state)
	}
	closing, _, fault := w.yearlyReserve(v, end)
	if fault != nil {
		return fault
	}
	all, toCome := v.sumsDue(start, end), v.sumsDue(v.valuation(), end)
	if math.IsNaN(closing) {
		// What is undefined spreads back to every value that can lead to it. The opening
		// reserve is defined, so nobody outlives the year: only what is due at its start is
		// sure, and its fund is all that the claims need.
		all.outgo, toCome.outgo = v.sumsDue(start, calendar.Opening.At(start.T)).outgo, v.sumsDue(v.valuation(), calendar.Opening.At(start.T)).outgo
		closing = (opening + all.premium - all.outgo) * unit.discount.factor(start.T) / unit.discount.factor(end.T)
	}
	gone := (v.now - start.T) / (end.T - start.T)
	result.Booked = (1-gone)*opening + gone*closing + (toCome.outgo - (1-gone)*all.outgo)
	if v.basis.Interim == Mean {
		*deferred = toCome.premium
		result.Booked += (1-gone)*all.premium - toCome.premium
	} else {
		*unearned = max(0, (1-gone)*all.premium-toCome.premium)
		result.Booked += *unearned
	}
	if f := v.sumOfReserve(start, end); f != nil {
		result.Warnings = append(result.Warnings, inBasis("Interim").warningf("interim-inexact",
			"the interim formula cannot allow for %q, which pays out a part of the reserve within the year; use Interim exact", f.Item))
	}
	if missed := math.Abs(toCome.running - (1-gone)*all.running); missed > max(all.premium/10, math.Abs(result.Booked)/400) {
		result.Warnings = append(result.Warnings, inBasis("Interim").warningf("interim-inexact",
			"the interim formula takes running expenses and instalments of benefit as spread over the year, but this policy's come in large sums, so it is out by %.2f; use Interim exact", missed))
	}
	return nil
}

// yearlyReserve returns the reserve at a point with yearly premiums, which is NaN
// where it is undefined, and the unit values that it came from.
func (w *worker) yearlyReserve(v *valued, at calendar.Point) (float64, *unitValues, *Fault) {
	unit, fault := w.unitValues(&v.contract, yearlyPremiums|v.basis.expected(), at)
	if fault != nil {
		return 0, nil, fault
	}
	byKind := w.expect(&v.contract, unit, v.premiums, w.means(unit, v.standing, at))
	return (byKind[Benefit] + byKind[Expense] + byKind[Premium]) / unit.discount.factor(at.T), unit, nil
}

// sumsDue is what falls due in sums within a policy year. The interim formulas allow for
// the premiums and the outgo, and take running payments as spread over the year: expenses on
// survival, and benefits in instalments.
type sumsDue struct{ premium, outgo, running float64 }

// running says that the interim formulas take a flow as spread over the year.
func (f *flow) running() bool {
	return f.Kind == Expense && f.annuity() || f.Kind != Premium && f.PerYear > 1 && (f.annuity() || f.On == OnCertain)
}

// sumsDue returns those between two points of one policy year, if the policy stays as it is.
func (v *valued) sumsDue(from, to calendar.Point) (due sumsDue) {
	for i := range v.unit.flows {
		f := &v.unit.flows[i]
		if f.reserve != nil {
			continue
		}
		sum, weight := &due.outgo, v.weight(f, v.premiums, calendar.Floor(from.T) == 0)
		if f.Kind == Premium {
			sum, weight = &due.premium, -weight
		} else if f.running() {
			sum = &due.running
		}
		v.sums(i, from, to, func(amount float64) { *sum += weight * amount })
	}
	return due
}

// sums visits what a flow pays between two points if the policy stays as it is. Benefits
// and expenses that come monthly or more often are left out, as no sums.
func (v *valued) sums(i int, from, to calendar.Point, visit func(amount float64)) {
	m := &v.unit.policyModel
	f, w := &m.flows[i], m.windows[i]
	within := func(t float64) bool { return !calendar.Advance.At(t).Before(from) && calendar.Advance.At(t).Before(to) }
	switch {
	case !m.begun(i, v.valuation()) && (v.state == recursion.Out || !f.paysIn[v.state]):
	case f.On == OnIssue && within(0) && w.holds(0, false):
		visit(m.amount(i, 0, false))
	case f.On == OnMaturity && within(w.end) && w.start <= w.end:
		visit(m.amount(i, w.end, true))
	case (f.annuity() || f.On == OnCertain) && (f.Kind == Premium || !f.continuous() && f.PerYear < 12):
		m.instalments(i, from, to, func(_, _, amount float64) { visit(amount) })
	}
}

// sumOfReserve returns a flow that pays a part of the reserve in a sum between two points, or nil.
func (v *valued) sumOfReserve(from, to calendar.Point) (found *flow) {
	for i := range v.unit.flows {
		if f := &v.unit.flows[i]; f.reserve != nil {
			v.sums(i, from, to, func(float64) { found = f })
		}
	}
	return found
}
