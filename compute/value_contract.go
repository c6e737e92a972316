package compute

import (
	"math"
	"strconv"

	"xlval/compute/internal/calendar"
	"xlval/compute/internal/numeric"
	"xlval/internal/base/trace"
)

// oldestAge is the highest issue age that is taken for an age.
const oldestAge = 130

// contract is a policy as one basis sees it.
type contract struct {
	policy *Policy
	basis  *Basis
	ages   [maxLives]int
	// fractions are the rest of exact ages, or nil if all are whole.
	fractions *[maxLives]float64
	term      float64 // +Inf for life
	clock
	// premiums are the method's, once they are known or while they are tried.
	premiums premiums
	// others is set if a formula names another basis or product.
	others *others
	// meansOnly says that no measure but the mean is wanted.
	meansOnly bool
}

// clock places a valuation in a policy's life, in years since issue. The six
// times are one, but for the steps of a movement, which move them one by one.
type clock struct {
	// now is the time of the valuation, data that of the policy's amounts, and fixed that of the product's own.
	now, data, fixed float64
	// tables is the time from which projection tables count, and curve that of the spot curve.
	tables, curve float64
	// listed is the time up to which the policy counts its months in a state.
	listed float64
}

func clockAt(t float64) clock { return clock{t, t, t, t, t, t} }

func (c *contract) set(policy *Policy, basis *Basis) *Fault {
	if policy == nil {
		return inPolicy("Policy").faultf("the policy is nil; give one")
	}
	*c = contract{policy: policy, basis: basis, term: calendar.Snap(policy.Term), meansOnly: c.meansOnly}
	t := policy.Duration
	switch {
	case policy.Product == nil:
		return inPolicy("Product").faultf("the policy has no product; give it one")
	case basis == nil:
		return inBasis("").faultf("the policy has no basis; give it one")
	case !(policy.Term >= 0 && policy.Term <= longestCover):
		return inPolicy("Term").faultf("found a term of %v; give years, up to %d, or life", policy.Term, longestCover)
	case policy.Premium != nil && !nonNegative(*policy.Premium):
		return inPolicy("Premium").faultf("found a premium of %v; a premium is 0 or more", *policy.Premium)
	case !policy.Issued.IsZero() && basis.Date.IsZero():
		return inBasis("Valuation date").faultf("policies carry dates, but the basis has no Valuation date; give one")
	case !policy.Issued.IsZero():
		t = calendar.YearsBetween(policy.Issued, basis.Date)
	}
	if !(math.Abs(t) <= longestCover) {
		return inPolicy("Duration").faultf("the policy was issued %.6g years before the valuation date; correct its date or duration", t)
	}
	if policy.Term == 0 {
		c.term = math.Inf(1)
	}
	c.clock = clockAt(calendar.Snap(t))
	return c.setAges()
}

// on returns the contract of a policy on another basis, at the same point of a movement.
func (c *contract) on(policy *Policy, basis *Basis) (other contract, fault *Fault) {
	if fault = other.set(policy, basis); basis.Date.Equal(c.basis.Date) {
		other.clock = c.clock
	}
	return other, fault
}

func (c *contract) setAges() *Fault {
	for i, life := range c.policy.Lives[:min(len(c.policy.Lives), maxLives)] {
		at, age, fraction := place{InPolicy, i, "Issue age"}, life.IssueAge, life.Fraction
		if !life.Born.IsZero() {
			at.field = "Birth date"
			if c.policy.Issued.IsZero() {
				return at.faultf("a birth date gives the age only with an issue date; give Issue date, or Issue age")
			}
			if age = c.basis.AgeBasis.Age(life.Born, c.policy.Issued); age < 0 {
				return at.faultf("the birth comes after the issue date; correct one of them")
			}
			if fraction = 0; c.basis.AgeBasis == ExactAge {
				fraction = calendar.YearsBetween(life.Born, c.policy.Issued) - float64(age)
			}
		}
		if !(fraction >= 0 && fraction < 1) {
			return at.faultf("found %v as the Fraction of an age; it is 0 or more, and below 1", fraction)
		}
		if fraction > calendar.SameInstant {
			age += c.takeFraction(i, fraction)
		}
		if age < 0 || age > oldestAge {
			return at.faultf("found an issue age of %d; an age lies between 0 and %d", age, oldestAge)
		}
		c.ages[i] = age
	}
	return nil
}

// takeFraction keeps the fraction of a life's age, or returns the year, if any, that rounding it adds.
func (c *contract) takeFraction(life int, fraction float64) int {
	switch basis := c.basis.AgeBasis; {
	case basis == NextBirthday, basis == NearestBirthday && fraction >= 0.5-calendar.SameInstant, fraction >= 1-calendar.SameInstant:
		return 1
	case basis == ExactAge:
		if c.fractions == nil {
			c.fractions = new([maxLives]float64)
		}
		c.fractions[life] = fraction
	}
	return 0
}

// fraction returns the rest of a life's exact age.
func (c *contract) fraction(life int) float64 {
	if c.fractions == nil {
		return 0
	}
	return c.fractions[life]
}

// fits checks that the policy has what its product needs of it.
func (c *contract) fits(p *productModel) *Fault {
	if lives := len(c.policy.Lives); lives < p.chain.lives {
		suffix := ""
		if lives > 0 {
			suffix = " " + strconv.Itoa(lives+1)
		}
		return place{InPolicy, lives, "Issue age"}.faultf("life %d has no age; give Issue age%s or Birth date%[2]s", lives+1, suffix)
	}
	if p.generational && c.policy.Issued.IsZero() && c.basis.Date.IsZero() {
		return inBasis("Valuation date").faultf("improving rates need the calendar year; give a Valuation date")
	}
	for i := range p.flows {
		for _, index := range p.flows[i].Amount.PolicyAmounts {
			if index < 0 || index >= len(c.policy.Amounts) || !numeric.Finite(c.policy.Amounts[index]) {
				return p.product.mark(p.flows[i].at.faultf("the policy lacks an amount that %q needs; give it one", p.flows[i].Item))
			}
		}
	}
	return nil
}

func (c *contract) issueYear() int {
	if c.policy.Issued.IsZero() {
		return calendar.YearBefore(c.basis.Date, c.tables)
	}
	return c.policy.Issued.Year()
}

// valuation returns the point at which the policy is valued: for one not yet issued, its issue.
func (c *contract) valuation() calendar.Point {
	if c.basis.DuePaid && c.now >= 0 {
		return calendar.Opening.At(c.now)
	}
	return calendar.Advance.At(max(c.now, 0))
}

// scale returns all that the policy multiplies a flow by, but for the premium.
func (c *contract) scale(f *flow) float64 {
	switch {
	case f.weight == nil:
		return 1
	case f.weight.op == OpAmount:
		return entry(c.policy.Amounts, f.weight.index)
	}
	return c.figure(f.weight)
}

// premiums are the yearly premium in the first year, and after it.
type premiums struct {
	first, later float64
	// source says how they were found.
	source trace.Source
}

func level(premium float64, source trace.Source) premiums { return premiums{premium, premium, source} }

// unitPremium is a premium of 1, which leaves each flow the rest of its weight.
var unitPremium = premiums{first: 1, later: 1}

// weight returns all of the policy's own factors in a flow.
func (c *contract) weight(f *flow, p premiums, firstYear bool) float64 {
	weight := c.scale(f)
	switch {
	case f.premium == nil:
		return weight
	case c.takesContractPremium(f):
		return weight * *c.policy.Premium
	case firstYear && f.modified():
		return weight * p.first
	}
	return weight * p.later
}

// takesContractPremium says that a flow's factor premium is the contract's, not the method's.
func (c *contract) takesContractPremium(f *flow) bool {
	return f.premium != nil && f.premium.reads == contractPremium && c.policy.Premium != nil
}

// weigh gives each flow the contract's own weight, in the column that place names.
func (c *contract) weigh(l *lossColumns, p *productModel, prem premiums, width int, place func(flow int) int) *lossColumns {
	*l = lossColumns{width: width, later: numeric.Resize(l.later, len(p.flows)), first: numeric.Resize(l.first, len(p.flows))}
	for i := range p.flows {
		l.later[i] = weighting{place(i), c.weight(&p.flows[i], prem, false)}
		l.first[i] = weighting{place(i), c.weight(&p.flows[i], prem, true)}
	}
	return l
}

// wholeLoss returns one column that is the contract's loss.
func (w *worker) wholeLoss(c *contract, p *productModel, prem premiums) *lossColumns {
	return c.weigh(&w.own, p, prem, 1, func(int) int { return 0 })
}
