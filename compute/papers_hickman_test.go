package compute_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"xlval/compute"
)

// packagePolicy has three causes, all paid at once, and continuous premiums.
func packagePolicy() *compute.Policy {
	disability, surrender := claim(compute.Continuously, "disability"), claim(compute.Continuously, "lapse")
	disability.Amount.Factor = 0.5
	surrender.Amount.Factor, surrender.Amount.TimePower = 0.02, 1
	bonus := maturity()
	bonus.Amount.Factor, bonus.AllocateTo = 0.3, "lapse"
	return issue(product([]compute.Decrement{
		{Cause: "death", Table: standard, Timing: ownForce},
		{Cause: "disability", Table: force(0.004), Timing: constantForce},
		{Cause: "lapse", Table: force(0.05), Timing: constantForce},
	}, claim(compute.Continuously, "death"), disability, surrender, maturity(), bonus, premiums(compute.Continuously)), 10, 100_000, 55)
}

// The dependent split is worked from Hickman's section III, with the total
// reserve taken from the reference.
func TestTheDependentSplitFollowsHickmansEquation(t *testing.T) {
	const now, term, sum = 4.5, 10.0, 100_000
	policy, delta := packagePolicy(), math.Log(1.04)
	total := newModel(policy, at(0.04))
	total.premium = equivalencePremium(policy, at(0.04), byOutcomes)
	reserve := func(s float64) float64 {
		total.now = s
		return byOutcomes(total, 1e-9).mean.loss()
	}
	law := standard.Law
	forces := func(s float64) [3]float64 { return [3]float64{law.A + law.B*math.Pow(law.C, 55+s), 0.004, 0.05} }
	survival := func(s float64) float64 {
		return math.Exp(-(law.A+0.054)*s - law.B*math.Pow(law.C, 55)*(math.Pow(law.C, s)-1)/math.Log(law.C))
	}
	var past, future, variance [3]float64
	for _, n := range gauss(20) {
		for _, s := range []float64{now * n.s, now + (term-now)*n.s} {
			held := reserve(s)
			for j, benefit := range [3]float64{sum, 0.5 * sum, 0.02 * sum * s} {
				cost := n.weight * math.Exp(-delta*s) * forces(s)[j] * (benefit - held)
				if s < now {
					past[j] += now * cost
					continue
				}
				future[j] += (term - now) * cost
				variance[j] += (term - now) * cost * (benefit - held) * math.Exp(-delta*(s-2*now)) * survival(s) / survival(now)
			}
		}
	}
	certain := func(n float64) float64 { return -math.Expm1(-delta*n) / delta }
	for j, got := range splitByCause(t, aged(policy, now), at(0.04)).Causes {
		premium := (past[j] + future[j] + math.Exp(-delta*term)*[3]float64{sum, 0, 0.3 * sum}[j]) / certain(term)
		near(t, got.Cause+" premium", got.Dependent.Premium, premium, 1e-9*sum)
		near(t, got.Cause+" reserve", got.Dependent.Reserve, (premium*certain(now)-past[j])*math.Exp(delta*now), 1e-9*sum)
		near(t, got.Cause+" variance", got.Dependent.Variance, variance[j], 1e-9*sum*sum)
	}
}

// With both forces 1, benefits of 1 and t, and no interest, the parts' losses
// are I - T and T(1/2 - I), where T has mean 1/2 and I is a fair coin.
func TestHickmansFootnoteSeven(t *testing.T) {
	second := claim(compute.Continuously, "second")
	second.Amount.TimePower = 1
	policy := issue(product([]compute.Decrement{
		{Cause: "first", Table: force(1), Timing: constantForce}, {Cause: "second", Table: force(1), Timing: constantForce},
	}, claim(compute.Continuously, "first"), second, premiums(compute.Continuously)), 20, 1, 0)
	splits := splitByCause(t, policy, at(0))
	near(t, "first premium", splits.Causes[0].Independent.Premium, 1, 1e-9)
	near(t, "second premium", splits.Causes[1].Independent.Premium, 0.5, 1e-9)
	near(t, "first variance", splits.Causes[0].Independent.Variance, 0.5, 1e-9)
	near(t, "second variance", splits.Causes[1].Independent.Variance, 0.125, 1e-9)
	near(t, "covariance", splits.Covariance[0][1], -0.125, 1e-9)
	near(t, "dependent variances", splits.Causes[0].Dependent.Variance+splits.Causes[1].Dependent.Variance, 0.375, 1e-9)
}

// splittable draws a policy on one life whose benefits don't use the premium.
func (d *dice) splittable() (*compute.Policy, *compute.Basis) {
	policy, _ := d.oneState()
	policy.Premium = nil
	for i := range policy.Product.CashFlows[1:] {
		flow := &policy.Product.CashFlows[i+1]
		if flow.Amount.Premium {
			flow.Amount = sumAssured
		}
		if flow.On != compute.OnCause {
			flow.AllocateTo = oneOf(d, policy.Product.Decrements...).Cause
		}
	}
	return policy, &compute.Basis{Interest: d.interest()}
}

// paying returns the policy with the benefits of the chosen causes only.
func paying(policy *compute.Policy, causes ...compute.Decrement) *compute.Policy {
	other := func(name string) bool {
		return !slices.ContainsFunc(causes, func(c compute.Decrement) bool { return c.Cause == name })
	}
	part := *policy
	part.Product = product(policy.Product.Decrements)
	for _, flow := range policy.Product.CashFlows {
		flow.Causes = slices.DeleteFunc(slices.Clone(flow.Causes), other)
		if flow.AllocateTo == "" || !other(flow.AllocateTo) {
			part.Product.CashFlows = append(part.Product.CashFlows, flow)
		}
	}
	return &part
}

func partOf(policy *compute.Policy, basis *compute.Basis) compute.Part {
	want := reference(policy, basis, byOutcomes)
	return compute.Part{Premium: want.premium, Reserve: want.mean.loss(), Variance: want.central[2]}
}

func nearPart(t *testing.T, what string, got, want compute.Part, unit float64) {
	t.Helper()
	near(t, what+" premium", got.Premium, want.Premium, 1e-9*unit)
	near(t, what+" reserve", got.Reserve, want.Reserve, 1e-9*unit)
	near(t, what+" variance", got.Variance, want.Variance, 1e-9*unit*unit)
}

func plusPart(a, b compute.Part, times float64) compute.Part {
	return compute.Part{Premium: a.Premium + times*b.Premium, Reserve: a.Reserve + times*b.Reserve, Variance: a.Variance + times*b.Variance}
}

func TestTheIndependentSplitAgainstEveryOutcome(t *testing.T) {
	forSeeds(t, 25, func(t *testing.T, d *dice) {
		s := d.sample(t, byOutcomes, d.splittable)
		splits, causes, unit := splitByCause(t, s.policy, s.basis), s.policy.Product.Decrements, s.want.largest
		var parts []compute.Part
		for i, cause := range causes {
			parts = append(parts, partOf(paying(s.policy, cause), s.basis))
			nearPart(t, cause.Cause, splits.Causes[i].Independent, parts[i], unit)
			for j, other := range causes[:i] {
				covariance := (partOf(paying(s.policy, cause, other), s.basis).Variance - parts[i].Variance - parts[j].Variance) / 2
				near(t, fmt.Sprint("covariance ", i, j), splits.Covariance[i][j], covariance, 1e-9*unit*unit)
			}
		}
	})
}

func TestLoewysSplitAgainstEveryOutcome(t *testing.T) {
	forSeeds(t, 25, func(t *testing.T, d *dice) {
		s := d.sample(t, byOutcomes, func() (*compute.Policy, *compute.Basis) {
			for { // leaving a cause out keeps the others' forces only if the rates are independent
				if policy, basis := d.splittable(); !policy.Product.Decrements[0].Dependent && policy.Term != 0 {
					return policy, basis
				}
			}
		})
		splits, causes := splitByCause(t, s.policy, s.basis), s.policy.Product.Decrements
		var before compute.Part
		for j, cause := range causes {
			first := paying(s.policy, causes[:j+1]...)
			first.Product.Decrements = causes[:j+1]
			with := partOf(first, s.basis)
			nearPart(t, cause.Cause, splits.Causes[j].Loewy, plusPart(with, before, -1), max(s.want.largest, with.Premium, before.Premium))
			before = with
		}
	})
}

// A split that is undefined must say why. Otherwise it adds up.
func TestEachSplitSumsToTheTotal(t *testing.T) {
	forSeeds(t, 60, func(t *testing.T, d *dice) {
		s := d.sample(t, byOutcomes, d.splittable)
		splits := splitByCause(t, s.policy, s.basis)
		var independent, dependent, loewy compute.Part
		for j, cause := range splits.Causes {
			cause.Independent.Variance = 0
			for _, covariance := range splits.Covariance[j] {
				cause.Independent.Variance += covariance
			}
			independent = plusPart(independent, cause.Independent, 1)
			dependent = plusPart(dependent, cause.Dependent, 1)
			loewy = plusPart(loewy, cause.Loewy, 1)
		}
		total := compute.Part{Premium: s.want.premium, Reserve: s.want.mean.loss(), Variance: s.want.central[2]}
		for name, sum := range map[string]compute.Part{"independent": independent, "dependent": dependent, "Loewy": loewy} {
			if undefined := math.IsNaN(sum.Premium + sum.Reserve + sum.Variance); !undefined || len(splits.Warnings) == 0 {
				nearPart(t, name, sum, total, s.want.largest)
			}
		}
	})
}

func TestACauseThatPaysTheReserveChangesNothing(t *testing.T) {
	forSeeds(t, 20, func(t *testing.T, d *dice) {
		s := d.sample(t, byOutcomes, func() (*compute.Policy, *compute.Basis) {
			for { // a cause added to dependent rates would change the others' forces
				if policy, basis := d.oneState(); !policy.Product.Decrements[0].Dependent {
					return policy, basis
				}
			}
		})
		p := s.policy.Product
		p.Decrements = slices.Insert(p.Decrements, d.IntN(len(p.Decrements)+1), compute.Decrement{Cause: "surrender", Table: d.rates(0.4), Timing: d.timing()})
		p.CashFlows = append(p.CashFlows, compute.CashFlow{Item: "surrender", Causes: []string{"surrender"},
			PerYear: compute.Continuously, Amount: compute.Amount{Factor: 1, Reserve: true}})
		got, unit := valued(t, s.policy, s.basis), s.want.largest
		near(t, "premium", got.Premium, s.want.premium, 1e-9*unit)
		near(t, "reserve", got.Reserve, s.want.mean.loss(), 1e-9*unit)
	})
}

func TestACauseThatPaysTheReserveHasNoPremiumOfItsOwn(t *testing.T) {
	policy := aged(packagePolicy(), 3.3)
	policy.Product.CashFlows[2].Amount, policy.Product.CashFlows[4].AllocateTo = compute.Amount{Factor: 1, Reserve: true}, ""
	splits, total := splitByCause(t, policy, at(0.04)), valued(t, policy, at(0.04))
	lapse := splits.Causes[2]
	nearPart(t, "dependent", lapse.Dependent, compute.Part{}, 100_000)
	near(t, "Loewy premium", lapse.Loewy.Premium, 0, 1e-9*100_000)
	near(t, "Loewy reserve", lapse.Loewy.Reserve, 0, 1e-9*100_000)
	near(t, "independent reserves", splits.Causes[0].Independent.Reserve+splits.Causes[1].Independent.Reserve+lapse.Independent.Reserve, total.Reserve, 1e-9*100_000)
}

// A cause that pays a part of the reserve at once costs the policies that stay
// as much as one that pays nothing and has only the rest of its force.
func TestPayingPartOfTheReserveThinsTheForce(t *testing.T) {
	forSeeds(t, 10, func(t *testing.T, d *dice) {
		part, mu := d.between(0, 0.999), d.between(0.01, 0.5)
		s := d.sample(t, byOutcomes, func() (*compute.Policy, *compute.Basis) {
			causes := append(death(d.lastRates(), d.timing()), compute.Decrement{Cause: "lapse", Table: force(mu * (1 - part)), Timing: constantForce})
			return aged(issue(product(causes, claim(d.perYear(), "death"), premiums(d.perYear())), 0, 100_000, 60), d.time(5)), &compute.Basis{Interest: d.interest()}
		})
		p := s.policy.Product
		p.Decrements[1].Table = force(mu)
		p.CashFlows = append(p.CashFlows, compute.CashFlow{Causes: []string{"lapse"}, PerYear: compute.Continuously, Amount: compute.Amount{Factor: part, Reserve: true}})
		got := valued(t, s.policy, s.basis)
		near(t, "premium", got.Premium, s.want.premium, 1e-9*100_000)
		near(t, "reserve", got.Reserve, s.want.mean.loss(), 1e-9*100_000)
	})
}

// The notes' third rate is misprinted as 0.29; their working uses 0.2.
func TestTheStudyNotesExamples(t *testing.T) {
	first := product([]compute.Decrement{
		{Cause: "one", Table: compute.Flat(0.05)},
		{Cause: "two", Table: compute.Flat(0.12)},
		{Cause: "three", Table: compute.Flat(0.2), Timing: compute.Timing{Spread: compute.Mass, A: 1, B: 0.5}},
	}, claim(1, "one"))
	near(t, "example 1", valued(t, issue(first, 1, 1, 40), at(0)).PVBenefits, 0.04245, 1e-12)

	second := product([]compute.Decrement{
		{Cause: "one", Table: compute.Flat(0.1)},
		{Cause: "two", Table: compute.Flat(0.5), Timing: compute.Timing{Spread: compute.Mass, A: 0.6, B: 1}},
	}, claim(1, "two"))
	near(t, "example 2", valued(t, issue(second, 1, 1000, 40), at(0)).PVBenefits, 460, 1e-9)

	// Example 3 gives no rates, so it is worked from the notes' formulas for constant forces.
	const other, accident, delta, term = 0.01, 0.002, 0.06, 100
	rider := until(20, claim(compute.Continuously, "accident"))
	rider.Amount.Factor = 9
	third := valued(t, issue(product([]compute.Decrement{
		{Cause: "other", Table: force(other), Timing: constantForce}, {Cause: "accident", Table: force(accident), Timing: constantForce},
	}, claim(compute.Continuously, "other", "accident"), rider), term, 1000, 0), at(math.Expm1(delta)))
	moment := func(n float64) float64 {
		k := other + accident + n*delta
		return (math.Pow(1000, n)*(other+accident)*-math.Expm1(-k*term) + (math.Pow(10_000, n)-math.Pow(1000, n))*accident*-math.Expm1(-k*20)) / k
	}
	near(t, "example 3", third.PVBenefits, moment(1), 1e-9*9000)
	near(t, "example 3's standard deviation", third.StdDev, math.Sqrt(moment(2)-moment(1)*moment(1)), 1e-9*9000)
}
