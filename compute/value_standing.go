package compute

import (
	"xlval/compute/internal/calendar"
	"xlval/compute/internal/recursion"
)

// standingIn returns the model's state that the policy is in, and since when.
func (c *contract) standingIn(m *basisModel) (s standing, fault *Fault) {
	if c.policy.State != "" {
		state, fault := m.chain.stateOf(c.policy.State)
		if fault == nil && state != 0 && c.now < 0 {
			fault = inPolicy("State").faultf("the policy is not yet issued, so it cannot be in state %q; clear State", c.policy.State)
		}
		if s.state = m.slot[state]; fault != nil {
			return s, fault
		}
	}
	shown := m.statement != nil && m.statement.uses&usesClock != 0
	if !m.clocked && !shown || s.state == recursion.Out {
		return s, nil
	}
	entered, given, fault := c.entry()
	switch {
	case fault != nil || !m.states[s.state].clocked && !shown:
	case !given && s.state != 0:
		fault = inPolicy("Months in state").faultf("the product counts the time in state %q, and the policy does not say how long that has lasted; give Months in state or State since", c.policy.State)
	default:
		s.entered = entered
	}
	return s, fault
}

// entry returns the policy month at whose end the policy entered its state, and whether it says.
func (c *contract) entry() (entered int, given bool, fault *Fault) {
	p, month := c.policy, monthOf(c.listed)
	if p.MonthsInState != nil {
		if entered, given = month-*p.MonthsInState, true; entered < 0 || entered > month {
			return 0, false, inPolicy("Months in state").faultf("found %d months in the state, but the policy has run for %d; give whole months from 0 to that, or correct its date or duration", *p.MonthsInState, month)
		}
	}
	if p.StateSince.IsZero() {
		return entered, given, nil
	}
	at, since := inPolicy("State since"), calendar.YearsBetween(p.Issued, p.StateSince)
	byDate := min(calendar.Ceil(12*since), month)
	switch {
	case p.Issued.IsZero():
		fault = at.faultf("a date tells the policy month only beside an Issue date; give that, or Months in state")
	case since < 0:
		fault = at.faultf("the state is entered before the policy is issued; correct one of the dates, or give the Issue date for a claim that began earlier")
	case since > c.listed+calendar.SameInstant:
		fault = at.faultf("the state is entered after the valuation date; correct the date, or give the State that the policy was in then")
	case given && byDate != entered:
		fault = at.faultf("the date makes %d months in the state, counted from a policy month end, but Months in state is %d; clear or correct one of them", month-byDate, month-entered)
	}
	return byDate, true, fault
}
