package compute

import (
	"cmp"
	"fmt"
	"math"

	"xlval/compute/internal/calendar"
	"xlval/compute/internal/recursion"
	"xlval/compute/internal/survival"
)

// undefined explains why a model has no value for a state at a point. The
// recursion marks what it cannot know as NaN, and this finds the input to blame.
func (m *policyModel) undefined(at calendar.Point, state int) *Fault {
	return m.product.mark(m.whyUndefined(at, state))
}

func (m *policyModel) whyUndefined(at calendar.Point, state int) *Fault {
	if fault := m.pastTheEnd(at, state); fault != nil {
		return fault
	}
	if fault := m.missingInput(max(0, at.T)); fault != nil {
		return fault
	}
	for i := range m.flows {
		if f := &m.flows[i]; f.reserve != nil {
			return f.at.faultf("%q pays the reserve where that is not defined: on a cause whose rate is 1, or all of it in advance; give it an earlier End", f.Item)
		}
	}
	return inPolicy("").faultf("the figures are too large to compute; check the amounts, their growth and the interest")
}

// pastTheEnd reports a policy that is in a state which the rates have emptied.
func (m *policyModel) pastTheEnd(at calendar.Point, state int) *Fault {
	if state == recursion.Out {
		return nil
	}
	year, rates := calendar.Floor(max(0, at.T)), make([]survival.Rate, len(m.chain.rows))
	for _, index := range m.states[state].curves {
		var p survival.Curve
		gone := m.loadCurve(&p, index, rates, year, max(0, at.T-float64(year)))
		if p.Gone || at.T >= m.horizon && m.closed ||
			p.Trouble == survival.Sound && !p.Forces && p.Left(rates, survival.At(gone)) == 0 {
			row := p.Rows[0]
			return inPolicy("Duration").faultf("at age %.4g the policy is past the rate of 1 that ends %q, so it cannot be in force; check its dates, ages and State, or extend the table",
				m.issueAge(m.chain.lifeOf[row])+at.T, m.chain.rows[row].Cause)
		}
	}
	return nil
}

// missingInput returns the first rate, factor or interest that is missing or
// out of range after a time, or nil.
func (m *policyModel) missingInput(from float64) *Fault {
	rates := make([]survival.Rate, len(m.chain.rows))
	for t := from; t < m.horizon || t == from; t = m.nextChange(t) {
		if fault := m.missingInterest(t); fault != nil {
			return fault
		}
		now := rateMoment(calendar.Floor(t), t-float64(calendar.Floor(t)))
		for index := 0; t < m.horizon && index < len(m.chain.curves); index++ {
			var p survival.Curve
			if m.loadCurve(&p, index, rates, now.year, t-float64(now.year)); p.Trouble != survival.Sound && !p.Gone {
				return m.rateFault(&p, now)
			}
		}
		for row := 0; t < m.horizon && row < len(m.chain.rows); row++ {
			if fault := m.missingInState(row, now); fault != nil {
				return fault
			}
		}
	}
	for i := range m.flows {
		if fault := m.missingAmount(i, from); fault != nil {
			return fault
		}
	}
	return nil
}

// missingInState returns why a decrement has no rate for some cohort at a moment, or nil.
func (m *policyModel) missingInState(row int, now moment) *Fault {
	if !m.clockedRate(row) {
		return nil
	}
	for _, at := range m.entries(now) {
		if trouble := m.rateAt(new(survival.Rate), row, &at); trouble != survival.Sound {
			return m.rateFault(&survival.Curve{Rows: []int{row}, Trouble: trouble}, at)
		}
	}
	return nil
}

// nextChange returns the first policy month end or birthday after a time.
func (m *policyModel) nextChange(t float64) float64 {
	next := float64(calendar.Floor(12*t)+1) / 12
	for life := range m.chain.lives {
		next = min(next, float64(calendar.Floor(t+m.fraction(life))+1)-m.fraction(life))
	}
	return next
}

func (m *policyModel) missingInterest(t float64) *Fault {
	switch {
	case !math.IsNaN(m.discount.log(t) + m.discount.log(t+1)):
		return nil
	case m.discount.byPolicyYear == nil:
		return needsPricingInterest()
	}
	return inBasis(m.interestField).faultf("the table of interest has no rate for a year up to policy year %d; fill the gap", calendar.Floor(t)+2)
}

func needsPricingInterest() *Fault {
	return inBasis("Pricing interest").faultf("Interest is a spot curve, which says nothing of the time before the valuation date; " +
		"give a Pricing interest, at which premiums are solved and the past is accumulated")
}

func (m *policyModel) rateFault(p *survival.Curve, now moment) *Fault {
	year, row := now.year, p.Rows[len(p.Rows)-1]
	var r survival.Rate
	for _, candidate := range p.Rows {
		if m.rateAt(&r, candidate, &now) == p.Trouble {
			row = candidate
			break
		}
	}
	d, at := &m.chain.rows[row], inDecrement(row, "Table")
	formulas, w := &m.rateFormulas[row], m.whenRated(row, &now)
	if n := formulas.rate; p.Trouble == survival.NoMultiplier || n != nil && p.Trouble < survival.SumAboveOne {
		if p.Trouble == survival.NoMultiplier {
			n, at = formulas.multiplier, inDecrement(row, "Multiplier")
		}
		return cmp.Or(m.blame(n, &now), at.faultf("the formula gives %.6g in policy year %d, and a rate cannot be below 0; keep it there with MAX", m.value(n, &now), year+1))
	}
	var fault *Fault
	switch p.Trouble {
	case survival.NoRate:
		fault = at.faultf("table %q has no rate for %s; extend the table, or correct the policy's age or term", d.Table.Name, d.Table.describe(w))
	case survival.NoImprovement:
		fault = at.faultf("improvement scale %q has no usable rate for age %d up to %d; extend the scale, or check Base year", d.Table.Improvement.Name, w.age(), w.calendarYear)
	case survival.OutOfRange:
		fault = at.faultf("table %q holds %v for %s, which is not a rate from 0 to 1; say in Holds what it holds", d.Table.Name, d.Table.at(w), d.Table.describe(w))
	case survival.TooStiff:
		fault = at.faultf("the force of %q passes %v a year at age %d; end the cause earlier with Until, or the policy with Term", d.Cause, survival.MaxForce, w.age())
	default:
		fault = at.faultf("the dependent rates sum to more than 1 in policy year %d (age %d); lower them or stop one with Until, and check Holds, Multiplier and Scale", year+1, w.age())
	}
	fault.Code += d.Table.Name
	return fault
}

// describe names the entry that a time looks up.
func (t *Table) describe(w when) string {
	switch {
	case t.Axis == ByAge && len(t.Select) > 0 && w.year < len(t.Select[0]):
		return fmt.Sprintf("issue age %d in policy year %d", w.entryAge, w.year+1)
	case t.Axis == ByAge:
		return fmt.Sprintf("age %d", w.age())
	case t.Axis == ByProjectionYear:
		return fmt.Sprintf("projection year %d", w.month/12+1)
	case t.Axis == ByStateYear:
		return fmt.Sprintf("state year %d", w.month/12+1)
	case t.Axis == ByStateMonth:
		return fmt.Sprintf("state month %d", w.month+1)
	case t.Axis == ByPolicyMonth:
		return fmt.Sprintf("policy month %d", w.month+1)
	case t.Axis == ByProjectionMonth:
		return fmt.Sprintf("projection month %d", w.month+1)
	}
	return fmt.Sprintf("policy year %d", w.year+1)
}
