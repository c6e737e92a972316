package compute_test

// Every expected value here is worked from the textbook's formula.

import (
	"fmt"
	"math"
	"testing"
	"time"

	"xlval/compute"
)

// office is a life table from age 40 that is long enough for 19 premiums.
var office = func() yearly {
	life := yearly{i: 0.04}
	for k := range 45 {
		life.rates = append(life.rates, 0.002*math.Pow(1.11, float64(k)))
	}
	life.rates = append(life.rates, 1)
	return life
}()

const officeSum = 1000

// officePolicy has an expense, which no method here may count.
func officePolicy(term float64, flows ...compute.CashFlow) *compute.Policy {
	upkeep := annuity(1)
	upkeep.Kind, upkeep.Amount = compute.Expense, compute.Amount{Factor: 7}
	return issue(product(death(byAge(40, office.rates...), compute.Timing{}), append(flows, upkeep)...), term, officeSum, 40)
}

func endowment(perYear int) *compute.Policy {
	return officePolicy(10, claim(1, "death"), maturity(), premiums(perYear))
}

func by(method compute.Method) *compute.Basis {
	return &compute.Basis{Interest: compute.Flat(office.i), Method: method}
}

func nearUnit(t *testing.T, what string, got, perUnit float64) {
	t.Helper()
	near(t, what, got, officeSum*perUnit, 1e-9*officeSum)
}

// modified checks a method whose renewal premium and first premium are given.
func modified(t *testing.T, policy *compute.Policy, method compute.Method, first, renewal float64) {
	t.Helper()
	life := office.first(10)
	for k := range 10 {
		got, want := valued(t, aged(policy, float64(k)), by(method)), life.from(k).endowment()-renewal*life.from(k).annuity()
		if k == 0 {
			want = 0
		}
		nearUnit(t, "renewal premium", got.Premium, renewal)
		nearUnit(t, "first-year premium", got.FirstYearPremium, first)
		nearUnit(t, fmt.Sprint("reserve at ", k), got.Reserve, want)
	}
}

func TestFullPreliminaryTerm(t *testing.T) {
	life := office.first(10)
	cost, renewal := life.first(1).insurance(), life.from(1).endowment()/life.from(1).annuity()
	modified(t, endowment(1), compute.FPT, cost, renewal)

	q, monthly := life.rates[0], fractionUnder(compute.Timing{}).factors(12, life.i)
	annuity := func(y yearly) float64 { return monthly.Psi*y.annuity() - monthly.Beta*y.insurance() }
	got := valued(t, aged(endowment(12), 11.0/12), by(compute.FPT))
	first := cost / annuity(life.first(1))
	nearUnit(t, "monthly renewal premium", got.Premium, life.from(1).endowment()/annuity(life.from(1)))
	nearUnit(t, "monthly first-year premium", got.FirstYearPremium, first)
	nearUnit(t, "reserve with one instalment to come", got.Reserve, q/12/(1-q*11/12)*math.Pow(1+life.i, -1.0/12)-first/12)

	single := aged(officePolicy(10, claim(1, "death"), maturity(), until(1, premiums(1))), 3)
	nearUnit(t, "a single premium", valued(t, single, by(compute.FPT)).Premium, life.endowment())
}

func TestPreliminaryTermLeavesNoReserveInTheFirstYearOfAnyProduct(t *testing.T) {
	forSeeds(t, 30, func(t *testing.T, d *dice) {
		s := d.sample(t, byOutcomes, func() (*compute.Policy, *compute.Basis) {
			for {
				policy, _ := d.fromIssue(d.splittable)()
				premium := &policy.Product.CashFlows[0]
				if premium.End = (compute.Moment{}); premium.On == compute.OnSurvival && policy.Term >= 2 {
					return policy, &compute.Basis{Interest: d.interest()}
				}
			}
		})
		s.basis.Method = compute.FPT
		for _, duration := range []float64{0, 1} {
			near(t, fmt.Sprint("reserve at ", duration), valued(t, aged(s.policy, duration), s.basis).Reserve, 0, 1e-9*100_000)
		}
	})
}

func TestCommissionersReserve(t *testing.T) {
	life := office.first(10)
	cost, nineteen := life.first(1).insurance(), office.from(1).insurance()/office.from(1).first(19).annuity()
	renewal := (life.endowment() + nineteen - cost) / life.annuity()
	modified(t, endowment(1), compute.CRVM, renewal-(nineteen-cost), renewal)

	wholeLife := valued(t, aged(officePolicy(0, claim(1, "death"), premiums(1)), 6), by(compute.CRVM))
	nearUnit(t, "whole life premium, which is below the cap", wholeLife.Premium, office.from(1).insurance()/office.from(1).annuity())
	nearUnit(t, "whole life reserve", wholeLife.Reserve, 1-office.from(6).annuity()/office.from(1).annuity())
}

func TestZillmer(t *testing.T) {
	const allowance = 0.035
	life, basis := office.first(10), by(compute.Zillmer)
	basis.ZillmerAllowance = compute.Amount{Factor: allowance, PolicyAmounts: []int{0}}
	nearUnit(t, "reserve at issue", valued(t, endowment(1), basis).Reserve, 0)
	for k := 1; k < 10; k++ {
		got, left := valued(t, aged(endowment(1), float64(k)), basis), life.from(k).annuity()/life.annuity()
		nearUnit(t, "premium", got.Premium, (life.endowment()+allowance)/life.annuity())
		nearUnit(t, "reserve", got.Reserve, 1-left-allowance*left)
	}
}

func TestInterimReserves(t *testing.T) {
	life := office.first(10)
	premium := life.endowment() / life.annuity()
	terminal := func(k int) float64 { return 1 - life.from(k).annuity()/life.annuity() }
	for _, test := range []struct {
		perYear, year         int
		h, deferred, unearned float64 // as parts of a year and of a year's premium
	}{
		{1, 3, 0.25, 0, 0.75},
		{2, 0, 0.2, 0.5, 0.3},
		{4, 3, 0.3, 0.5, 0.2},
		{4, 9, 0.9, 0, 0.1},
		{12, 5, 0.375, 7.0 / 12, 1.0 / 24},
		{4, 3, 0.5, 0.5, 0}, // the instalment due that day is not yet paid
	} {
		policy, basis := aged(endowment(test.perYear), float64(test.year)+test.h), by(compute.NetPremium)
		between := (1-test.h)*terminal(test.year) + test.h*terminal(test.year+1)
		exact := valued(t, policy, basis).Reserve

		basis.Interim = compute.Mean
		got := valued(t, policy, basis)
		nearUnit(t, fmt.Sprint(test, " deferred"), got.DeferredPremium, test.deferred*premium)
		nearUnit(t, fmt.Sprint(test, " mean"), got.Booked, between+(1-test.h-test.deferred)*premium)
		near(t, "the exact reserve", got.Reserve, exact, 1e-9*officeSum)

		basis.Interim = compute.MidTerminal
		got = valued(t, policy, basis)
		nearUnit(t, fmt.Sprint(test, " unearned"), got.UnearnedPremium, test.unearned*premium)
		nearUnit(t, fmt.Sprint(test, " mid-terminal"), got.Booked, between+test.unearned*premium)
	}
}

func TestTheMeanReserveOfAPreliminaryTerm(t *testing.T) {
	life, basis := office.first(10), by(compute.FPT)
	basis.Interim = compute.Mean
	cost, renewal := life.first(1).insurance(), life.from(1).endowment()/life.from(1).annuity()
	nearUnit(t, "first year", valued(t, aged(endowment(1), 0.5), basis).Booked, cost/2)
	nearUnit(t, "second year", valued(t, aged(endowment(1), 1.5), basis).Booked, (renewal+1-life.from(2).annuity()/life.from(1).annuity())/2)
}

func TestFloors(t *testing.T) {
	surrender := claim(compute.Continuously, "lapse")
	surrender.Amount.Factor, surrender.Amount.TimePower, surrender.Start = 0.05, 1, years(2)
	policy := endowment(1)
	policy.Product.Decrements = append(policy.Product.Decrements, compute.Decrement{Cause: "lapse", Table: compute.Flat(0.05)})
	policy.Product.CashFlows = append(policy.Product.CashFlows, surrender)
	policy.Premium = new(200.0)
	for duration, value := range map[float64]float64{1.5: 0, 2.5: 125, 4.25: 212.5, 9.5: 475} {
		basis := by(compute.GrossPremium)
		reserve := reference(aged(policy, duration), basis, byOutcomes).mean.loss()
		basis.FloorZero = true
		nearUnit(t, "floored at zero", valued(t, aged(policy, duration), basis).Booked, max(reserve, 0)/officeSum)
		basis = by(compute.GrossPremium)
		basis.FloorCause = "Lapse"
		got := valued(t, aged(policy, duration), basis)
		nearUnit(t, "floored at the surrender value", got.Booked, max(reserve, value)/officeSum)
		nearUnit(t, "the reserve itself", got.Reserve, reserve/officeSum)
	}
}

func TestAStressDoesNotReprice(t *testing.T) {
	main, life := by(compute.NetPremium), office.first(10)
	stressed := yearly{i: 0.02}
	for _, q := range life.rates {
		stressed.rates = append(stressed.rates, 1.1*q)
	}
	premium := life.endowment() / life.annuity()
	for name, basis := range map[string]*compute.Basis{
		"another interest": {Interest: compute.Flat(0.02), PremiumBasis: main},
		"a shift":          {Interest: main.Interest, InterestShift: -0.02},
		"pricing interest": {Interest: compute.Flat(0.02), PricingInterest: main.Interest},
	} {
		basis.Scale = map[string]float64{"Death": 1.1}
		got := valued(t, aged(endowment(1), 4), basis)
		nearUnit(t, name+": premium", got.Premium, premium)
		nearUnit(t, name+": reserve", got.Reserve, stressed.from(4).endowment()-premium*stressed.from(4).annuity())
	}
}

func day(text string) time.Time {
	date, err := time.Parse(time.DateOnly, text)
	if err != nil {
		panic(err)
	}
	return date
}

func TestDurationsAndAgesFromDates(t *testing.T) {
	for _, test := range []struct {
		born, issued, valued string
		ageBasis             compute.AgeBasis
		age                  int
		months               float64
	}{
		{"1980-03-15", "2020-03-15", "2026-03-15", compute.LastBirthday, 40, 72},
		{"1979-03-16", "2020-03-15", "2020-04-14", compute.LastBirthday, 40, 30.0 / 31},
		{"1980-03-16", "2020-03-15", "2020-03-15", compute.NextBirthday, 40, 0},
		{"1979-07-31", "2020-01-31", "2020-02-29", compute.NearestBirthday, 41, 1},
		{"1979-08-01", "2020-01-31", "2021-03-30", compute.NearestBirthday, 40, 13 + 30.0/31},
		{"1976-02-29", "2020-02-29", "2021-02-28", compute.LastBirthday, 44, 12},
	} {
		policy, basis := endowment(12), by(compute.NetPremium)
		policy.Lives[0], policy.Issued = compute.Life{Born: day(test.born)}, day(test.issued)
		basis.Date, basis.AgeBasis = day(test.valued), test.ageBasis
		got := valued(t, policy, basis)
		near(t, fmt.Sprint(test, " age"), float64(got.IssueAge), float64(test.age), 0)
		near(t, fmt.Sprint(test, " duration"), got.Duration, test.months/12, 1e-14)
	}
}

func TestImprovementRunsToTheYearInWhichThePolicyYearStarts(t *testing.T) {
	table := byAge(60, 0.1, 0.2, 0.3)
	table.Improvement = &compute.Improvement{BaseYear: 2018, FirstAge: 60, FirstYear: 2019,
		Rates: [][]float64{{0.01, 0.02, 0.03}, {0.04, 0.05, 0.06}, {0.07, 0.08, 0.09}}}
	policy, basis := issue(product(death(table, compute.Timing{}), maturity()), 3, 1, 60), at(0)
	policy.Issued, basis.Date = day("2020-12-01"), day("2020-12-01")
	want := (1 - 0.1*0.99*0.98) * (1 - 0.2*0.96*0.95*0.94) * (1 - 0.3*0.93*0.92*0.91*0.91)
	near(t, "survival", valued(t, policy, basis).PVBenefits, want, 1e-12)
}
