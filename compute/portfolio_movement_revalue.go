package compute

import (
	"fmt"
	"math"

	"xlval/compute/internal/calendar"
)

// revalue values today's policy on the previous assumptions, and then brings
// those up to date: the interest first, and then the rest.
func (w *worker) revalue(c *change, p pair, row *Row, was *valued, now booked, elapsed float64) {
	main := now.valued
	onOld, withInterest := math.NaN(), math.NaN()
	if former := row.Former; former != nil {
		onOld = w.meanOn(&former.Policy, former.Basis, main, elapsed, false)
		withInterest = w.meanOn(&former.Policy, w.cache.withInterest(former.Basis, main.basis), main, elapsed, true)
	}
	c.isNew = p.before == nil
	switch {
	case !math.IsNaN(onOld) && math.IsNaN(withInterest):
		withInterest, c.unsplit = onOld, true
	case !math.IsNaN(onOld):
	case c.isNew: // a new product has no previous assumptions
		onOld, withInterest = main.mean, main.mean
	default:
		onOld, withInterest, c.unsplit = main.mean, main.mean, true
	}
	count := row.Count
	if c.isNew {
		c.after.NewBusiness = count * onOld
	} else {
		c.after.Data = count * onOld
	}
	c.after.InterestChange, c.after.OtherAssumptions = count*(withInterest-onOld), count*(main.mean-withInterest)
	c.after.Booking = count * (now.result.Booked - main.mean)
	if c.isNew && p.exit != nil {
		c.query = &Query{c.id, "listed-despite-exit", fmt.Sprintf("an exit by %q is recorded, but the policy is new on the list, and is valued; remove one or the other", p.exit.Cause)}
	}
	if was.unit != nil && main.side == 0 && !c.unsplit && calendar.Floor(main.now) > max(0, calendar.Floor(was.now)) {
		c.unraised = w.unraised(was, main, count)
	}
}

// unraised returns what a policy's reserve has lost because an anniversary has
// passed, and amounts that grow from the valuation are still what they were.
func (w *worker) unraised(was, main *valued, count float64) (lost Unraised) {
	var own, fixed bool
	then, year := main.contract, calendar.Floor(main.now)
	then.clock = was.clock
	for i := range main.unit.flows {
		f := &main.unit.flows[i]
		for j := 0; f.GrowthFrom == FromValuation && f.Growth != 0 && j < len(was.unit.flows); j++ {
			old := &was.unit.flows[j]
			if old.Item == f.Item && was.scale(old)*was.unit.yearAmount(j, year) == then.scale(f)*main.unit.yearAmount(i, year) {
				ofPolicy := orOne(times(f.weight, f.factors())).reads.amounts()
				own, fixed = own || ofPolicy, fixed || !ofPolicy
			}
		}
	}
	without := func(raised valued) float64 {
		if w.prepare(&raised, 0) != nil {
			return 0 // no fault can come of the amounts alone
		}
		return count * (main.mean - w.meanAt(&raised, raised.standing))
	}
	if raised := *main; own {
		raised.data = was.now
		lost.Data = without(raised)
	}
	if raised := *main; fixed {
		raised.fixed = was.now
		lost.OtherAssumptions = without(raised)
	}
	return lost
}

// meanOn returns a policy's expected loss today on a basis of the previous
// valuation, or NaN. Its tables, and unless newCurve its spot curve, still count from that date.
func (w *worker) meanOn(policy *Policy, basis *Basis, main *valued, elapsed float64, newCurve bool) float64 {
	v, now := valued{}, main.now
	if v.set(policy, basis) != nil {
		return math.NaN()
	}
	then := v.now
	if policy.Issued.IsZero() {
		then = calendar.Snap(now - elapsed)
	}
	if v.clock = (clock{now: now, data: now, fixed: then, tables: then, curve: then, listed: now}); newCurve {
		v.curve = now
	}
	if v.expired() {
		return 0
	}
	fault := w.prepare(&v, 0)
	if fault == nil && main.side == forTreaties {
		v, fault = w.cededSide(&v)
	}
	if fault != nil {
		return math.NaN()
	}
	return w.meanAt(&v, v.standing)
}

// withInterest returns a basis with another's interest.
func (s *cache) withInterest(basis, other *Basis) *Basis {
	return share(s, &s.rerated, [2]*Basis{basis, other}, basisSize, func() *Basis {
		mixed := *basis
		mixed.Interest, mixed.PricingInterest, mixed.InterestShift = other.Interest, other.PricingInterest, other.InterestShift
		if mixed.PremiumBasis == basis {
			mixed.PremiumBasis = nil
		}
		return &mixed
	})
}
