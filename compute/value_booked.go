package compute

import (
	"math"

	"xlval/compute/internal/calendar"
	"xlval/compute/internal/numeric"
	"xlval/compute/internal/recursion"
	"xlval/compute/internal/survival"
)

// book sets the reserve that is booked: the interim one if the basis asks for it, then floored.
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
	if v.basis.FloorCause != "" {
		if payment, exists := v.paymentToday(v.basis.FloorCause, result.Reserve); exists {
			result.Booked = max(result.Booked, payment)
		}
	}
	if !numeric.Finite(result.Booked) {
		return v.unit.undefined(calendar.Advance.At(max(0, v.now-1)), v.state)
	}
	return nil
}

// interim interpolates between the reserves at the anniversaries, of the same
// policy with its premiums paid yearly.
func (w *worker) interim(v *valued, result *Result) *Fault {
	deferred, unearned := &result.DeferredPremium, &result.UnearnedPremium
	if v.basis.Interim == Mean {
		*deferred = 0
	} else {
		*unearned = 0
	}
	year := calendar.Floor(v.now)
	start, end := calendar.Anniversary(year), calendar.Advance.At(min(float64(year+1), v.term))
	if v.now < 0 || v.now >= v.term {
		return nil
	}
	prem, fault := w.premiums(&v.contract, yearlyPremiums)
	if fault != nil {
		return fault
	}
	opening, unit, fault := w.yearlyReserve(v, prem, start)
	if fault != nil {
		return fault
	}
	if !numeric.Finite(opening) {
		return unit.undefined(start, v.state)
	}
	premium, toCome := v.premiumsDue(prem, start, end), v.premiumsDue(prem, v.valuation(), end)
	closing, _, fault := w.yearlyReserve(v, prem, end)
	if fault != nil {
		return fault
	}
	if math.IsNaN(closing) {
		// What is undefined spreads back to every value that can lead to it. The opening
		// reserve is defined, so nobody outlives the year, and its fund is all that the claims need.
		closing = (opening + premium) * unit.discount.factor(start.T) / unit.discount.factor(end.T)
	}
	gone := (v.now - start.T) / (end.T - start.T)
	result.Booked = (1-gone)*opening + gone*closing
	if v.basis.Interim == Mean {
		*deferred = toCome
		result.Booked += (1-gone)*premium - toCome
	} else {
		*unearned = max(0, (1-gone)*premium-toCome)
		result.Booked += *unearned
	}
	if v.paysOutAt(year) {
		result.Warnings = append(result.Warnings, inBasis("Interim").warningf("interim-inexact",
			"the interim formula allows for the premium due at the start of the year, but not for benefits or expenses due then, so it overstates this policy's reserve; use Interim exact"))
	}
	return nil
}

// yearlyReserve returns the reserve at a point with yearly premiums, which is NaN
// where it is undefined, and the unit values that it came from.
func (w *worker) yearlyReserve(v *valued, prem premiums, at calendar.Point) (float64, *unitValues, *Fault) {
	unit, fault := w.unitValues(&v.contract, yearlyPremiums|v.basis.expected(), at)
	if fault != nil {
		return 0, nil, fault
	}
	byKind := w.expect(&v.contract, unit, prem, w.read(unit, v.state, at))
	return (byKind[Benefit] + byKind[Expense] + byKind[Premium]) / unit.discount.factor(at.T), unit, nil
}

// premiumsDue returns the premiums that fall due between two points of one
// policy year, if the policy stays as it is.
func (v *valued) premiumsDue(prem premiums, from, to calendar.Point) float64 {
	m, sum := &v.unit.policyModel, 0.0
	for i := range m.flows {
		f := &m.flows[i]
		if f.Kind != Premium || f.Amount.Reserve || v.state == recursion.Out || !f.paysIn[v.state] {
			continue
		}
		weight := v.weight(f, prem, calendar.Floor(from.T) == 0)
		if f.annuity() {
			m.instalments(i, from, to, func(_, _, amount float64) { sum -= weight * amount })
		} else if f.On == OnIssue && !calendar.Anniversary(0).Before(from) {
			sum -= weight * m.amount(i, 0, false)
		}
	}
	return sum
}

// paysOutAt says that a whole year's benefit or an expense of issue is due at an anniversary.
func (v *valued) paysOutAt(year int) bool {
	for i, w := range v.unit.windows {
		f := &v.unit.flows[i]
		yearly := f.Kind == Benefit && (f.annuity() || f.On == OnCertain) && f.PerYear == 1 && !f.Arrears
		if f.Kind != Premium && v.state != recursion.Out && f.paysIn[v.state] && w.holds(float64(year), false) && (yearly || f.On == OnIssue && year == 0) {
			return true
		}
	}
	return false
}

// paymentToday returns the benefits that an exit by a cause would bring today,
// if the policy can make that exit.
func (v *valued) paymentToday(cause string, reserve float64) (payment float64, exists bool) {
	m := &v.unit.policyModel
	if v.state == recursion.Out || v.now < 0 {
		return 0, false
	}
	for _, mv := range m.states[v.state].moves {
		row := &m.chain.rows[mv.row]
		if m.chain.causeOf[mv.row] != indexOf(m.chain.causes, cause) {
			continue
		}
		opens := row.Timing.Spread == MonthStart || row.Timing.inYear() == survival.AtOnce
		closes, sum := v.now > 0 && !opens, 0.0
		for _, i := range mv.claims {
			if f := &m.flows[i]; f.Kind == Benefit && m.windows[i].holds(v.now, closes) {
				amount := v.weight(f, v.premiums, false) * m.amount(i, v.now, closes)
				if f.Amount.Reserve {
					amount *= reserve
				}
				sum += amount
			}
		}
		return sum, true
	}
	return 0, false
}
