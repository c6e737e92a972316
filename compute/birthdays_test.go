package compute_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"xlval/compute"
)

func onExactAges(basis *compute.Basis) *compute.Basis {
	exact := *basis
	exact.AgeBasis = compute.ExactAge
	return &exact
}

func TestAWholeExactAgeIsAWholeAge(t *testing.T) {
	forSeeds(t, 30, func(t *testing.T, d *dice) {
		s := d.sample(t, byOutcomes, d.lives(1))
		s.basis = onExactAges(s.basis)
		s.agree(t)
	})
}

// byAgeAlone leaves nothing in a product that counts from issue, but for instalments that come each month.
func (d *dice) byAgeAlone(policy *compute.Policy, monthly bool) {
	toAge := func(m *compute.Moment) {
		if m.Kind == compute.AfterYears {
			*m = compute.Moment{Kind: compute.AtAge, Value: m.Value + float64(policy.Lives[0].IssueAge)}
		}
	}
	p := policy.Product
	for i := range p.Decrements {
		c := &p.Decrements[i]
		if toAge(&c.Until); c.Table.Axis != compute.ByAge || c.Table.Select != nil {
			c.Table = byAge(firstAge, d.values(12, 0, 0.19)...)
		}
	}
	p.CashFlows = slices.DeleteFunc(p.CashFlows, func(f compute.CashFlow) bool { return f.On == compute.OnIssue || f.On == compute.OnCertain })
	p.CashFlows = append(p.CashFlows, annuity(12))
	for i := range p.CashFlows {
		f := &p.CashFlows[i]
		toAge(&f.Start)
		toAge(&f.End)
		f.Growth, f.Amount = 0, compute.Amount{Factor: d.between(0.1, 1), PolicyAmounts: []int{0}}
		if d.oneIn(3) {
			f.Amount.Tables = []*compute.Table{byAge(firstAge, d.values(12, 0, 1)...)}
		}
		if f.PerYear = 12; !monthly || d.oneIn(3) {
			f.PerYear, f.Arrears = compute.Continuously, false
		}
	}
}

// Where all goes by age, a life that enters at x+f is one that entered at x, and is valued f years later.
func TestAnExactAgeIsAWholeAgeValuedLater(t *testing.T) {
	test := func(find method, draw func(d *dice) *compute.Policy) func(*testing.T, *dice) {
		return func(t *testing.T, d *dice) {
			var f float64
			d.plain = true
			s := d.sample(t, find, func() (*compute.Policy, *compute.Basis) {
				policy, monthly := draw(d), d.oneIn(2)
				if f = d.between(0.001, 0.999); monthly {
					f = float64(1+d.IntN(11)) / 12
				}
				d.byAgeAlone(policy, monthly)
				if policy.Duration += f + 0.001; policy.Term != 0 {
					policy.Term += f + 0.002
				}
				return policy, &compute.Basis{Interest: compute.Flat(0.04), Method: compute.GrossPremium, RiskAversion: 1e-5, VarianceLoading: new(1e-6), Cumulants: 3}
			})
			later := *s.policy
			later.Lives, later.Duration, later.Term = slices.Clone(later.Lives), later.Duration-f, max(0, later.Term-f)
			for i := range later.Lives {
				later.Lives[i].Fraction = f
			}
			s.policy, s.basis = &later, onExactAges(s.basis)
			s.agree(t)
		}
	}
	t.Run("one life", func(t *testing.T) {
		forSeeds(t, 80, test(byOutcomes, func(d *dice) *compute.Policy { return d.onLives(1) }))
	})
	t.Run("two lives", func(t *testing.T) {
		forSeeds(t, 4, test(byOutcomes, func(d *dice) *compute.Policy { return d.onLives(2) }))
	})
	t.Run("states", func(t *testing.T) { forSeeds(t, 6, test(byThiele, (*dice).onStates)) })
}

// lasting returns the chance that an independent cause has spared a life from the start of the
// year in which it enters, up to and at a time. Its years begin lead before the anniversaries.
func lasting(c *compute.Decrement, entryAge int, lead, t float64) float64 {
	chance := 1.0
	for year := 0; float64(year) < t+lead-sameTime; year++ {
		s, own := min(1, t+lead-float64(year)), course{}
		own.rate, own.stay = yearRate(c, 1, entryAge, year, 0)
		own.spread(c.Timing)
		left := own.stay + own.left(pointAt(s))
		for _, j := range own.jumps {
			if j.s > s+sameTime || j.opens && j.s > s-sameTime {
				left += j.drop
			}
		}
		chance *= left
	}
	return chance
}

// Independent lives and causes have the product of their own chances, each over its own years.
func TestLivesWithDifferentBirthdays(t *testing.T) {
	forSeeds(t, 150, func(t *testing.T, d *dice) {
		lives, perYear, first := 1+d.IntN(2), oneOf(d, 1, 4, 12), annuity(1)
		first.PerYear, first.Arrears, first.Growth = perYear, true, 0.03
		policy := issue(product(nil, first), 4, 1000)
		for life := 1; life <= lives; life++ {
			policy.Lives = append(policy.Lives, compute.Life{IssueAge: 60, Fraction: oneOf(d, 0, 0.25, d.between(0, 0.999), d.between(0, 0.999))})
			policy.Product.Decrements = append(policy.Product.Decrements,
				compute.Decrement{Cause: "death", Life: life, Table: byAge(60, append(d.values(4, 0, 0.3), oneOf(d, 0.3, 1))...), Timing: d.timing()},
				compute.Decrement{Cause: "lapse", Life: life, Table: &compute.Table{Axis: compute.ByPolicyYear, First: 1, Values: d.values(3, 0, 0.2)}, Timing: d.timing()})
		}
		if lives == 2 {
			policy.Product.CashFlows[0].While = "1 or 2"
		}
		policy.Duration = d.time(3)
		var mean, square, paid float64
		for j := math.Floor(policy.Duration*float64(perYear)+sameTime) + 1; j <= 4*float64(perYear); j++ {
			due, none := j/float64(perYear), 1.0
			for life, own := range policy.Lives {
				alive := 1.0
				for i, lead := range []float64{own.Fraction, 0} {
					c := &policy.Product.Decrements[2*life+i]
					alive *= lasting(c, 60, lead, due) / lasting(c, 60, lead, policy.Duration)
				}
				none *= 1 - alive
			}
			amount := 1000 / float64(perYear) * math.Pow(1.03, math.Ceil(due)-1) * math.Pow(1.05, policy.Duration-due)
			mean, square, paid = mean+(1-none)*amount, square+(1-none)*amount*(2*paid+amount), paid+amount
		}
		got := valued(t, policy, onExactAges(at(0.05)))
		near(t, "reserve", got.Reserve, mean, 1e-9*1000)
		near(t, "variance", got.StdDev*got.StdDev, square-mean*mean, 1e-9*1000*1000)
	})
}

// A schedule goes through the plain steps, and so checks a walk from birthday to birthday.
func TestExactAgesAgainstTheSchedule(t *testing.T) {
	forSeeds(t, 60, func(t *testing.T, d *dice) {
		d.plain = true
		policy := d.onLives(1)
		policy.Product.CashFlows = slices.DeleteFunc(policy.Product.CashFlows, func(f compute.CashFlow) bool { return f.On == compute.OnCause && !d.oneIn(5) })
		policy.Duration, policy.Premium = 0, new(2000.0)
		basis, valuer := onExactAges(&compute.Basis{Interest: compute.Flat(0.04), Method: compute.GrossPremium}), new(compute.Valuer)
		for range 3 {
			policy.Lives[0].Fraction = d.between(0.001, 0.999)
			got, err := valuer.Value(policy, basis)
			schedule, scheduleErr := valuer.Schedule(policy, basis)
			if (err == nil) != (scheduleErr == nil) {
				t.Fatalf("the value has the error %v, and the schedule %v", err, scheduleErr)
			}
			if err != nil {
				continue
			}
			near(t, "reserve", got.Reserve, schedule.Rows[0].Reserve, 1e-9*policy.Amounts[0])
			near(t, "standard deviation", got.StdDev, schedule.Rows[0].StdDev, 1e-9*policy.Amounts[0])
			if alone := valued(t, policy, basis); alone.Reserve != got.Reserve {
				t.Errorf("the reserve is %v after other birthdays, and %v alone", got.Reserve, alone.Reserve)
			}
		}
	})
}

func TestImprovementRunsToTheYearOfTheBirthday(t *testing.T) {
	table := byAge(60, 0.1, 0.2)
	table.Improvement = &compute.Improvement{BaseYear: 2020, FirstAge: 60, Rates: [][]float64{{0.5}, {0.5}}}
	policy := issue(product(death(table, constantForce), maturity()), 1, 1)
	policy.Lives, policy.Issued = []compute.Life{{Born: day("1961-10-01")}}, day("2022-01-01")
	basis := onExactAges(at(0))
	basis.Date = policy.Issued
	got := valued(t, policy, basis)
	near(t, "age", float64(got.IssueAge)+got.AgeFraction, 60.25, 1e-12)
	near(t, "survival", got.Reserve, math.Pow(1-0.1/2, 0.75)*math.Pow(1-0.2/4, 0.25), 1e-12)
}

func TestAFractionIsRoundedOnWholeAges(t *testing.T) {
	policy := issue(product(death(standard, constantForce), maturity()), 1, 1, 40)
	policy.Lives[0].Fraction = 0.5
	for by, want := range map[compute.AgeBasis]int{compute.LastBirthday: 40, compute.NearestBirthday: 41, compute.NextBirthday: 41} {
		if got := valued(t, policy, &compute.Basis{Interest: compute.Flat(0), AgeBasis: by}); got.IssueAge != want || got.AgeFraction != 0 {
			t.Errorf("age basis %d: got %d and %v, want %d", by, got.IssueAge, got.AgeFraction, want)
		}
	}
}

func TestASelectTableKeepsPolicyYears(t *testing.T) {
	table := byAge(60, 0.3, 0.3, 0.3)
	table.FirstSelect, table.Select = 60, [][]float64{{0.1}, {0.2}}
	policy := issue(product(death(table, compute.Timing{}), maturity()), 2, 1, 60)
	policy.Lives[0].Fraction = 0.7
	got := valued(t, policy, onExactAges(at(0)))
	near(t, "survival", got.Reserve, 0.9*0.7, 1e-12)
	if len(got.Warnings) != 1 || !strings.HasPrefix(got.Warnings[0].Code, "select-policy-years:") {
		t.Errorf("got the warnings %v", got.Warnings)
	}
}

func TestDependentRatesMustShareTheirYears(t *testing.T) {
	causes := []compute.Decrement{{Cause: "death", Table: standard, Dependent: true}, {Cause: "lapse", Table: compute.Flat(0.05), Dependent: true}}
	policy := issue(product(causes, maturity()), 2, 1, 60)
	policy.Lives[0].Fraction = 0.7
	_, err := new(compute.Valuer).Value(policy, onExactAges(at(0)))
	if fault, _ := errors.AsType[*compute.Fault](err); fault == nil || fault.In != compute.InDecrement || fault.Index != 1 || fault.Field != "Rates" {
		t.Errorf("got %#v", err)
	}
}

// Once all but 1e-16 have died the rule no longer follows a life, which must not spoil the other states' variance.
func TestASteepLastYearLeavesTheVarianceAlone(t *testing.T) {
	for _, fraction := range []float64{0.94, 0.96, 0.99} {
		pension := while("1 or 2", annuity(1))
		pension.Arrears = true
		steep := compute.Decrement{Cause: "death", Life: 1, Table: byAge(60, 0, 1), Timing: compute.Timing{Spread: compute.Beta, A: 2, B: 200}}
		policy := issue(product([]compute.Decrement{steep, {Cause: "death", Life: 2, Table: compute.Flat(0.2)}}, pension), 1, 1000, 60, 60)
		policy.Lives[0].Fraction = fraction
		near(t, "standard deviation", valued(t, policy, onExactAges(at(0))).StdDev, 1000*math.Sqrt(0.8*0.2), 1e-7)
	}
}
