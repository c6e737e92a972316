package compute_test

import (
	"math"
	"slices"
	"testing"

	"xlval/compute"
)

// withRows returns a policy whose product has further cash flows.
func withRows(policy *compute.Policy, rows ...compute.CashFlow) *compute.Policy {
	other, p := *policy, *policy.Product
	p.CashFlows, other.Product = slices.Concat(p.CashFlows, rows), &p
	return &other
}

func under(treaty string, share float64, rows ...compute.CashFlow) []compute.CashFlow {
	rows = slices.Clone(rows)
	for i := range rows {
		rows[i].Treaty, rows[i].Amount.Factor = treaty, share*rows[i].Amount.Factor
	}
	return rows
}

// The retained loss is that of a product which pays the treaties' rows the other way.
func TestTheRetainedLossAgainstEveryOutcome(t *testing.T) {
	forSeeds(t, 50, func(t *testing.T, d *dice) {
		var gross *compute.Policy
		var rows []compute.CashFlow
		net := d.sample(t, byOutcomes, func() (*compute.Policy, *compute.Basis) {
			policy, basis := d.lives(1)()
			policy.Premium, basis.Method, basis.ScaleExpenses = new(9000.0), compute.GrossPremium, nil
			gross, rows = policy, []compute.CashFlow{d.flow(policy, []string{""}), d.flow(policy, []string{""}), policy.Product.CashFlows[0]}
			return withRows(policy, under("", -0.4, rows...)...), basis
		})
		got := valued(t, withRows(gross, slices.Concat(under("First", 0.1, rows...), under("Second", 0.3, rows...))...), net.basis)
		alone, tolerance := valued(t, gross, net.basis), 1e-9*max(net.want.largest, gross.Amounts[0])
		sameFigures(t, got, alone, tolerance)
		r := got.Retention()
		near(t, "retained reserve", r.Reserve, net.want.mean.loss(), tolerance)
		near(t, "ceded reserve", r.Ceded, alone.Reserve-net.want.mean.loss(), tolerance)
		near(t, "the first treaty's part", r.Treaties[0].Ceded(), r.Ceded/4, tolerance)
		near(t, "retained deviation", r.StdDev, math.Sqrt(max(0, net.want.central[2])), tolerance)
		near(t, "retained exponential reserve", r.ExponentialReserve, net.want.exponential, tolerance)
	})
}

// anyPolicy draws one of any kind that can be valued, with its basis and result.
func (d *dice) anyPolicy(change func(*compute.Policy, *compute.Basis)) (*compute.Policy, *compute.Basis, compute.Result) {
	for d.smooth = true; ; {
		policy := oneOf(d, func() *compute.Policy { return d.onLives(1 + d.IntN(2)) }, d.onStates, d.onClocks)()
		basis := d.basis(policy)
		change(policy, basis)
		if result, err := new(compute.Valuer).Value(policy, basis); err == nil {
			return policy, basis, result
		}
	}
}

func TestAQuotaShareLeavesTheRestOfTheLoss(t *testing.T) {
	forSeeds(t, 40, func(t *testing.T, d *dice) {
		share := oneOf(d, 1, 0.6)
		policy, basis, _ := d.anyPolicy(func(policy *compute.Policy, basis *compute.Basis) {
			if d.anyMethod(basis); basis.Method == compute.Zillmer || basis.Method == compute.CRVM {
				basis.Method = compute.FPT
			}
			if d.oneIn(2) {
				d.payReserve(policy)
			}
			basis.ScaleExpenses, basis.Mass = nil, map[string]float64{oneOf(d, policy.Product.Decrements...).Cause: oneOf(d, 0, 0.3)}
		})
		counted := slices.DeleteFunc(slices.Clone(policy.Product.CashFlows), func(f compute.CashFlow) bool {
			return f.Kind == compute.Expense && basis.Method != compute.GrossPremium
		})
		reinsured, tolerance := withRows(policy, under("Quota", share, counted...)...), 1e-8*policy.Amounts[0]
		totals, rows := valueBook(t, compute.Portfolio{ProjectionPerYear: 1}, []compute.Row{{Policy: *reinsured, Count: 2, Bases: []*compute.Basis{basis}}})
		got := rows[0].Results[0]
		if got.Reinsured == nil {
			t.Fatalf("got %+v", got)
		}
		near(t, "retained reserve", got.Reinsured.Reserve, (1-share)*got.Reserve, tolerance)
		near(t, "retained deviation", got.Reinsured.StdDev, (1-share)*got.StdDev, tolerance)
		milder := *basis
		milder.RiskAversion *= max(1-share, 0.1)
		near(t, "retained exponential reserve", got.Reinsured.ExponentialReserve, (1-share)*valued(t, policy, &milder).ExponentialReserve, tolerance)
		near(t, "the portfolio's retained deviation", totals.Reinsurance[0].Retained.StdDev, math.Sqrt2*got.Reinsured.StdDev, tolerance)
		var gross, ceded float64
		for _, period := range totals.Projection.Periods {
			gross += period.PV
		}
		for _, period := range totals.Projection.Ceded.Periods {
			ceded += period.PV
		}
		near(t, "the projection's present value", gross, 2*got.Reserve, tolerance)
		near(t, "the ceded projection's", ceded, 2*got.Reinsured.Ceded, tolerance)
	})
}

// Inside a function the reserve is read off its course, and outside it is solved with the step.
func TestATreatysReserveMayStandAnywhere(t *testing.T) {
	forSeeds(t, 20, func(t *testing.T, d *dice) {
		policy, basis, _ := d.anyPolicy(func(policy *compute.Policy, _ *compute.Basis) {
			// The course is that after all the exits of an instant, and may not follow a stiff force.
			unfit := func(c compute.Decrement) bool {
				return c.Timing.Spread == compute.Mass || c.Timing.Spread == compute.MonthStart || c.Timing == monthEnd || c.Multiplier != nil && *c.Multiplier > 2
			}
			if causes := policy.Product.Decrements; len(causes) > 1 && slices.ContainsFunc(causes, unfit) {
				policy.Product = nil
			}
		})
		recovery, cost := claim(d.perYear(), oneOf(d, policy.Product.Decrements...).Cause), premiums(oneOf(d, 1, 12))
		cost.Arrears = d.oneIn(2)
		retained := func(reserve formula) compute.Retention {
			atRisk := minus(amountOf(0), reserve)
			result := valued(t, withRows(policy, under("YRT", 0.5, byFormula(atRisk, recovery), byFormula(mul(num(0.1), atRisk), cost))...), basis)
			return result.Retention()
		}
		got, want := retained(do(compute.OpMax, num(-1e12), do(compute.OpReserve))), retained(do(compute.OpReserve))
		near(t, "ceded reserve", got.Ceded, want.Ceded, 1e-8*policy.Amounts[0])
		near(t, "retained deviation", got.StdDev, want.StdDev, 1e-8*policy.Amounts[0])
		near(t, "retained exponential reserve", got.ExponentialReserve, want.ExponentialReserve, 1e-8*policy.Amounts[0])
	})
}

func TestATreatysExpensesCountUnderEveryMethodAndTakeNoStress(t *testing.T) {
	commission := annuity(1)
	commission.Kind = compute.Expense
	policy := withRows(issue(product(death(compute.Flat(0), constantForce), maturity()), 3, 100, 40), under("Quota", 1, commission)...)
	got := valued(t, policy, &compute.Basis{Interest: compute.Flat(0), ScaleExpenses: new(2.0), InflationShift: 0.5})
	near(t, "ceded reserve", got.Retention().Ceded, 300, 1e-10)
}

func TestTheCededMovementOfAQuotaShareIsThatShare(t *testing.T) {
	m := quietMonth()
	for i := range m.before {
		p := withRows(&m.before[i].Policy, under("Quota", 0.25, m.before[i].Policy.Product.CashFlows...)...).Product
		m.before[i].Policy.Product, m.after[i].Policy.Product, m.after[i].Former.Policy.Product = p, p, p
	}
	m.closing.Interest, m.closing.Scale = compute.Flat(0.02), map[string]float64{"death": 1.3}
	m.after[1].Policy.Amounts, m.after[1].Former.Policy.Amounts = []float64{1200}, []float64{1200}
	m.before, m.after = m.before[1:], m.after[:3]
	got := m.movement(t)
	for name, amount := range lines(got.Total) {
		near(t, name, lines(got.Ceded.Total)[name], amount/4, 1e-9)
	}
	near(t, "closing", got.Ceded.Total.Closing, got.Total.Closing/4, 1e-9)
	near(t, "unexplained", got.Ceded.Total.Unexplained, 0, 1e-9)
}
