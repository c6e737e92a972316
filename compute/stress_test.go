package compute_test

import (
	"math"
	"slices"
	"testing"

	"xlval/compute"
)

func (d *dice) ahead(low, high float64) *compute.Table {
	axis := oneOf(d, compute.Constant, compute.ByProjectionYear, compute.ByProjectionYear, compute.ByProjectionMonth)
	return &compute.Table{Axis: axis, First: 1, Values: d.values(oneOf(d, 2, 2, 15), low, high)}
}

func sameFigures(t *testing.T, got, want compute.Result, tolerance float64) {
	t.Helper()
	near(t, "PV benefits", got.PVBenefits, want.PVBenefits, tolerance)
	near(t, "PV expenses", got.PVExpenses, want.PVExpenses, tolerance)
	near(t, "reserve", got.Reserve, want.Reserve, tolerance)
	near(t, "standard deviation", got.StdDev, want.StdDev, tolerance)
	near(t, "exponential reserve", got.ExponentialReserve, want.ExponentialReserve, tolerance)
}

func TestAStressOfARateIsThatFormula(t *testing.T) {
	forSeeds(t, 80, func(t *testing.T, d *dice) {
		var row int
		policy, basis, _ := d.anyPolicy(func(policy *compute.Policy, basis *compute.Basis) {
			row, policy.Premium, basis.Method, basis.Scale = d.IntN(len(policy.Product.Decrements)), new(9000.0), compute.GrossPremium, nil
			if c := policy.Product.Decrements[row]; c.Table.Force || c.Timing == ownForce || c.Table.Axis == compute.ByFormula || c.Multiplier != nil || c.MultiplierFormula != nil {
				policy.Product = nil
			}
			if d.oneIn(2) {
				policy.Lives[0].Fraction, basis.AgeBasis = d.between(0, 0.99), compute.ExactAge
			}
		})
		scale, add, stressed, spelled := d.ahead(0.5, 1.5), d.ahead(-0.1, 0.1), *basis, withRows(policy)
		spelled.Product.Decrements = slices.Clone(policy.Product.Decrements)
		c, read := &spelled.Product.Decrements[row], func(t *compute.Table) formula { return &compute.Formula{Op: compute.OpTable, Table: t} }
		stressed.ScaleBy, stressed.Add = map[string]*compute.Table{c.Cause: scale}, map[string]*compute.Table{c.Cause: add}
		c.Table = &compute.Table{Axis: compute.ByFormula, Formula: do(compute.OpMax, num(0), plus(do(compute.OpMin, num(1), mul(read(c.Table), read(scale))), read(add)))}
		sameFigures(t, valued(t, policy, &stressed), valued(t, spelled, basis), 1e-9*policy.Amounts[0])
	})
}

func TestAddMovesTheYearlyRateOfALawOrAForce(t *testing.T) {
	for _, cause := range [][]compute.Decrement{death(standard, ownForce), death(force(0.2), ownForce), death(force(0), constantForce)} {
		policy := issue(product(cause, maturity()), 1, 1, 90)
		added := &compute.Basis{Interest: compute.Flat(0), Add: map[string]*compute.Table{"Death": compute.Flat(0.05)}}
		near(t, "survival", valued(t, policy, added).Reserve, valued(t, policy, at(0)).Reserve-0.05, 1e-12)
	}
}

func TestAYearOfCertainExitDoesNotEndOtherPoliciesCover(t *testing.T) {
	basis, valuer := at(0), new(compute.Valuer)
	basis.Add = map[string]*compute.Table{"death": {Axis: compute.ByProjectionYear, First: 1, Values: []float64{0, 0, 1}}}
	policy := issue(product(death(compute.Flat(0), constantForce), annuity(1)), 20, 1, 40)
	for _, duration := range []float64{0, 5, 19} {
		got, err := valuer.Value(aged(policy, duration), basis)
		if err != nil {
			t.Fatal(err)
		}
		near(t, "payments", got.Reserve, min(3, 20-duration), 1e-12)
	}
}

func TestAddWakesAPaymentOnACauseWithNoRate(t *testing.T) {
	policy := issue(product(death(compute.Flat(0), constantForce), byFormula(mul(num(2), amountOf(0)), claim(1, "death"))), 1, 100, 40)
	near(t, "reserve", valued(t, policy, &compute.Basis{Interest: compute.Flat(0), Add: map[string]*compute.Table{"death": compute.Flat(0.1)}}).Reserve, 20, 1e-10)
}

func TestTheInflationShiftWorkedFromTheFormulas(t *testing.T) {
	upkeep := byFormula(plus(num(30), mul(num(0.02), do(compute.OpPremium))), annuity(1))
	upkeep.Kind, upkeep.Growth = compute.Expense, 0.1
	policy := aged(issue(product(death(compute.Flat(0), constantForce), maturity(), upkeep, premiums(1)), 4, 1000, 40), 1.5)
	stressed := by(compute.GrossPremium)
	stressed.Interest, stressed.InflationShift = compute.Flat(0), 0.05
	growth := 1 + 1.1 + 1.21 + 1.331
	premium := (1000 + 30*growth) / (4 - 0.02*growth)
	got := valued(t, policy, stressed)
	near(t, "premium", got.Premium, premium, 1e-10)
	near(t, "PV expenses", got.PVExpenses, 30*(1.21*1.05+1.331*1.05*1.05)+0.02*premium*(1.21+1.331), 1e-10)
}

func TestAMassExitIsAMixture(t *testing.T) {
	surrender, cost := claim(1, "lapse"), claim(1, "lapse")
	surrender.Amount.Factor, surrender.Amount.TimePower, cost.Kind = 0.05, 1, compute.Expense
	lapse := compute.Decrement{Cause: "lapse", Table: compute.Flat(0.05), Until: years(8)}
	policy := issue(product(append(death(standard, constantForce), lapse), claim(1, "death"), surrender, cost, premiums(1)), 10, 1000, 60)
	basis := by(compute.GrossPremium)
	basis.RiskAversion = 0.002
	mass := *basis
	mass.Mass = map[string]float64{"Lapse": 0.4}
	for duration, share := range map[float64]float64{0: 0.4, 3: 0.4, 6.5: 0.4, 9: 0} {
		got, stay, paid := valued(t, aged(policy, duration), &mass), valued(t, aged(policy, duration), basis), 50*duration
		near(t, "premium", got.Premium, stay.Premium, 0)
		near(t, "PV expenses", got.PVExpenses, (1-share)*stay.PVExpenses, 1e-10)
		near(t, "reserve", got.Reserve, share*paid+(1-share)*stay.Reserve, 1e-10)
		near(t, "variance", got.StdDev*got.StdDev, (1-share)*(stay.StdDev*stay.StdDev+share*(paid-stay.Reserve)*(paid-stay.Reserve)), 1e-6)
		near(t, "exponential reserve", got.ExponentialReserve, math.Log(share*math.Exp(0.002*paid)+(1-share)*math.Exp(0.002*stay.ExponentialReserve))/0.002, 1e-9)
	}
}

func TestAMassMoveStartsTheTimeInItsState(t *testing.T) {
	healthy, mass := aged(issue(sickPay(), 10, 1200, 40), 5), at(0.05)
	mass.Mass, mass.VarianceLoading = map[string]float64{"sickness": 0.1}, new(0.0)
	want := 0.1*valued(t, claimant(healthy.Product, 0), at(0.05)).Reserve + 0.9*valued(t, healthy, at(0.05)).Reserve
	near(t, "reserve", valued(t, healthy, mass).Reserve, want, 1e-10)
}

func TestChangesSumTheRisesApart(t *testing.T) {
	main, stressed := at(0), at(0)
	stressed.Scale = map[string]float64{"death": 2}
	causes, bases := death(compute.Flat(0.1), constantForce), []*compute.Basis{main, stressed}
	cover := issue(product(causes, claim(1, "death")), 1, 1000, 40)
	totals, _ := valueBook(t, compute.Portfolio{Bases: 2}, []compute.Row{
		{Policy: *withRows(cover, under("Quota", 0.25, cover.Product.CashFlows...)...), Count: 2, Bases: bases},
		{Policy: *issue(product(causes, maturity()), 1, 4000, 40), Count: 1, Bases: bases},
		{Policy: *cover, Count: 1, Bases: bases[:1]},
	})
	near(t, "rises", totals.Changes[1].Rises, 2*75, 1e-9)
	near(t, "net", totals.Changes[1].Net, 2*75-400, 1e-9)
	near(t, "unmatched", float64(totals.Changes[1].Unmatched), 1, 0)
}

func TestTheMeansAloneAreThoseWithTheVariance(t *testing.T) {
	forSeeds(t, 80, func(t *testing.T, d *dice) {
		policy, basis, want := d.anyPolicy(func(policy *compute.Policy, basis *compute.Basis) {
			if d.smooth = false; d.oneIn(2) {
				*policy = *d.onLives(1)
			}
			*policy = *withRows(policy, under("Quota", 0.3, d.flow(policy, []string{""}))...)
			cause := oneOf(d, policy.Product.Decrements...).Cause
			basis.Add, basis.Mass = map[string]*compute.Table{cause: d.ahead(0, 0.01)}, map[string]float64{cause: oneOf(d, 0, 0.2)}
			d.anyMethod(basis)
		})
		_, rows := valueBook(t, compute.Portfolio{Bases: 2, MeansOnly: 1 << 1}, []compute.Row{{Policy: *policy, Count: 1, Bases: []*compute.Basis{basis, basis}}})
		got := rows[0].Results[1]
		near(t, "booked reserve", got.Booked, want.Booked, 1e-9*policy.Amounts[0])
		near(t, "ceded reserve", got.Reinsured.Ceded, want.Reinsured.Ceded, 1e-9*policy.Amounts[0])
		if !math.IsNaN(got.StdDev) || !math.IsNaN(got.ExponentialReserve) || !math.IsNaN(got.Reinsured.StdDev) {
			t.Errorf("got measures of risk in %+v", got)
		}
	})
}

func TestOnlyTheShareOfThePremiumInASumEscapesInflation(t *testing.T) {
	base, premium := by(compute.GrossPremium), do(compute.OpPremium)
	base.Name, base.Interest = "Base", compute.Flat(0)
	stressed := *base
	stressed.Name, stressed.InflationShift, stressed.Others = "Dearer", 0.1, []*compute.Basis{base}
	for _, amount := range []formula{
		plus(num(30), mul(num(0.02), naming(compute.OpPremium, "Base"))),
		plus(do(compute.OpMax, num(30), mul(num(0.01), premium)), mul(num(0.02), premium)),
		over(plus(num(60), mul(num(0.04), premium)), num(2)),
	} {
		upkeep := byFormula(amount, annuity(1))
		upkeep.Kind = compute.Expense
		policy := issue(product(death(compute.Flat(0), constantForce), maturity(), upkeep, premiums(1)), 2, 1000, 40)
		policy.Premium = new(1000.0)
		near(t, "PV expenses", valued(t, policy, &stressed).PVExpenses, 30+33+2*20, 1e-10)
	}
}
