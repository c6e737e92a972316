package compute_test

import (
	"errors"
	"fmt"
	"math"
	"testing"

	"xlval/compute"
)

func factorsOf(t *testing.T, request compute.FactorRequest) *compute.Factors {
	t.Helper()
	factors, err := request.Compute()
	if err != nil {
		t.Fatal(err)
	}
	return factors
}

func nearFactors(t *testing.T, got, want compute.FrequencyFactors) {
	t.Helper()
	where := fmt.Sprint(" for ", want.PerYear)
	near(t, "frequency", float64(got.PerYear), float64(want.PerYear), 0)
	near(t, "phi"+where, got.Phi, want.Phi, 1e-9)
	near(t, "alpha"+where, got.Alpha, want.Alpha, 1e-9)
	near(t, "beta"+where, got.Beta, want.Beta, 1e-9)
	near(t, "psi"+where, got.Psi, want.Psi, 1e-9)
}

func TestFactorsFollowWillmotsFormulas(t *testing.T) {
	forSeeds(t, 20, func(t *testing.T, d *dice) {
		life, timing := d.lifeTable(), d.timing()
		// H is the part of the first age's rate that has gone.
		own := course{rate: life.rates[0], stay: 1 - life.rates[0]}
		own.spread(timing)
		s := fraction{course{
			left:    func(x point) float64 { return own.left(x) / own.rate },
			density: func(x point) float64 { return own.density(x) / own.rate },
		}}
		for _, j := range own.jumps {
			j.drop /= own.rate
			s.jumps = append(s.jumps, j)
		}
		for _, i := range []float64{life.i, 0, 1e-12} {
			got := factorsOf(t, compute.FactorRequest{Decrements: death(byAge(60, life.rates...), timing), Interest: i, IssueAge: -1})
			for k, m := range frequencies {
				want := s.factors(m, i)
				if i != life.i { // the limits, with beta from the sum in his (35)
					want = compute.FrequencyFactors{PerYear: m, Phi: 1, Alpha: 1, Psi: 1}
					for j := range m {
						want.Beta += s.distribution(float64(j)/float64(m)) / float64(m)
					}
					if m == compute.Continuously {
						want.Beta = s.expectation(func(s float64) float64 { return 1 - s })
					}
				}
				nearFactors(t, got.Causes[0].Frequencies[k], want)
			}
		}
	})
}

func TestALifeTableFollowsWillmotsFormulas(t *testing.T) {
	forSeeds(t, 10, func(t *testing.T, d *dice) {
		life, timing := d.lifeTable(), d.smoothDistribution()
		s := fractionUnder(timing)
		lived := s.expectation(func(s float64) float64 { return s })
		ages := factorsOf(t, compute.FactorRequest{Decrements: death(byAge(60, life.rates...), timing), Interest: life.i, IssueAge: 60}).Ages
		if len(ages) != len(life.rates) {
			t.Fatalf("%d ages, want %d", len(ages), len(life.rates))
		}
		l := 100_000.0
		for k, q := range life.rates {
			row, rest := ages[k], life.from(k)
			near(t, "age", float64(row.Age), float64(60+k), 0)
			near(t, "l", row.Survivors, l, 1e-4)
			near(t, "d", row.Exits, l*q, 1e-4)
			near(t, "q", row.Rate, q, 1e-9)
			near(t, "(11)", row.Lived, l*(1-q*(1-lived)), 1e-4)
			near(t, "(12)", 1/row.CentralRate, (1-(1-lived)*q)/q, 1e-9/q)
			near(t, "(7)", row.Force, q*s.density(pointAt(0.5))/(1-q+q*s.left(pointAt(0.5))), 1e-9)
			near(t, "e", row.CurtateExpectation, yearly{rest.rates, 0}.annuity()-1, 1e-9)
			near(t, "(14)", row.CompleteExpectation, row.CurtateExpectation+lived, 1e-9)
			near(t, "A", row.Insurance, rest.insurance(), 1e-9)
			near(t, "annuity", row.Annuity, rest.annuity(), 1e-9)
			near(t, "IA", row.Increasing, rest.increasing(), 1e-9)
			l *= 1 - q
		}
	})
}

// Dickson, Hardy and Waters give 8.548 for this annuity at age 80.
func TestTheStandardLawsLifeTable(t *testing.T) {
	factors := factorsOf(t, compute.FactorRequest{Decrements: death(standard, ownForce), Interest: 0.05, IssueAge: -1})
	if cause := factors.Causes[0]; len(factors.Ages) != 131 || cause.Timing != "exact" || !cause.VariesWithAge {
		t.Errorf("got %d ages and %+v", len(factors.Ages), cause)
	}
	near(t, "annuity", factors.Ages[80].Annuity, 8.548, 0.0005)
	near(t, "force", factors.Ages[80].Force, 0.00022+0.0000027*math.Pow(1.124, 80.5), 1e-12)
}

func TestRatesAreConvertedEachWay(t *testing.T) {
	forSeeds(t, 20, func(t *testing.T, d *dice) {
		timing, q := oneOf(d, d.smoothDistribution(), constantForce), d.values(3, 0.001, 0.33)
		request, dependent := compute.FactorRequest{IssueAge: 60}, d.oneIn(2)
		for j := range q {
			request.Decrements = append(request.Decrements, compute.Decrement{Cause: fmt.Sprint("cause ", j), Table: byAge(60, q[j]), Timing: timing, Dependent: dependent})
		}
		row, all, none := factorsOf(t, request).Ages[0], q[0]+q[1]+q[2], (1-q[0])*(1-q[1])*(1-q[2])
		near(t, "q", row.Rate, map[bool]float64{true: all, false: 1 - none}[dependent], 1e-9)
		for j, rates := range row.Rates {
			x, y := q[(j+1)%3], q[(j+2)%3]
			want := q[j] * (1 - (x+y)/2 + x*y/3)
			if timing == constantForce {
				want = (1 - none) * math.Log1p(-q[j]) / math.Log(none)
			}
			near(t, "given", rates.Given, q[j], 0)
			near(t, "dependent", rates.Dependent, want, 1e-9)
			near(t, "(50)", rates.Independent, 1-math.Pow(1-all, q[j]/all), 1e-9)
		}
	})
}

// The study notes' second example, and the way back from its answer.
func TestRatesWithAPointMass(t *testing.T) {
	rates := func(first, second float64, timing compute.Timing) []compute.CauseRates {
		return factorsOf(t, compute.FactorRequest{IssueAge: 40, Decrements: []compute.Decrement{
			{Cause: "one", Table: byAge(40, first)}, {Cause: "two", Table: byAge(40, second), Timing: timing, Until: compute.Moment{Kind: compute.Maturity}},
		}}).Ages[0].Rates
	}
	near(t, "dependent", rates(0.1, 0.5, compute.Timing{Spread: compute.Mass, A: 0.6, B: 1})[1].Dependent, 0.46, 1e-12)
	near(t, "independent, at the year's end", rates(0.1, 0.45, atYearEnd)[1].Independent, 0.5, 1e-9)
	for what, got := range map[string]float64{
		"rates above 1": rates(0.6, 0.6, atYearEnd)[0].Independent,
		"Balducci":      rates(0.1, 0.1, compute.Timing{Spread: compute.Balducci})[0].Independent,
	} {
		if !math.IsNaN(got) {
			t.Errorf("%s cannot be dependent, but gave %v", what, got)
		}
	}
}

func TestWhereALifeTableStartsAndEnds(t *testing.T) {
	selected, improving := byAge(62, 0.3, 0.4, 1), byAge(60, 0.1, 0.2, 1)
	selected.FirstSelect, selected.Select = 60, [][]float64{{0.01, 0.02}}
	improving.Improvement = &compute.Improvement{BaseYear: 2020, FirstAge: 60, Rates: [][]float64{{0.5}, {0.5}, {0.5}}}
	for _, test := range []struct {
		what            string
		table           *compute.Table
		issueAge, first int
		rates           []float64
	}{
		{"select", selected, 60, 60, []float64{0.01, 0.02, 0.3, 0.4, 1}},
		{"ultimate", selected, -1, 62, []float64{0.3, 0.4, 1}},
		{"closed after 99", byAge(98, 0.3, 0.4), -1, 98, []float64{0.3, 0.4, 1}},
		{"short", byAge(30, math.NaN(), 0.1, 0.2), -1, 31, []float64{0.1, 0.2}},
		{"endless", compute.Flat(0.1), 129, 129, []float64{0.1, 0.1}},
		{"generational", improving, 60, 60, []float64{0.05, 0.05, 1}},
	} {
		ages := factorsOf(t, compute.FactorRequest{Decrements: death(test.table, compute.Timing{}), IssueAge: test.issueAge, CalendarYear: 2021}).Ages
		if len(ages) != len(test.rates) || ages[0].Age != test.first || math.IsNaN(ages[0].Annuity) != (test.rates[len(ages)-1] < 1) {
			t.Fatalf("%s: got %+v", test.what, ages)
		}
		for k, q := range test.rates {
			near(t, test.what, ages[k].Rate, q, 1e-12)
		}
	}
}

func TestFactorsThatCannotBeGiven(t *testing.T) {
	table := death(byAge(60, 0.1, 1), compute.Timing{})
	for what, request := range map[string]compute.FactorRequest{
		"no cause":               {},
		"no table":               {Decrements: death(nil, compute.Timing{}), IssueAge: -1},
		"an age below the table": {Decrements: table, IssueAge: 50},
		"interest of 100%":       {Decrements: table, IssueAge: 60, Interest: 1},
		"a rate above 1":         {Decrements: death(byAge(60, 0.1, 7), compute.Timing{}), IssueAge: 60},
		"two lives":              {Decrements: couple(table[0], table[0]), IssueAge: 60},
		"states":                 {Decrements: incomeProtection(1, 1, 1, 1).Decrements},
	} {
		factors, err := request.Compute()
		if _, ok := errors.AsType[*compute.Fault](err); !ok {
			t.Errorf("%s: got %+v and the error %v", what, factors, err)
		}
		t.Log(what, ": ", err)
	}
}

func ExampleFactorRequest_Compute() {
	mortality := &compute.Table{Axis: compute.ByAge, Law: &compute.Law{A: 0.00022, B: 0.0000027, C: 1.124}}
	factors, err := compute.FactorRequest{Decrements: []compute.Decrement{{Cause: "death", Table: mortality}}, Interest: 0.05, IssueAge: 80}.Compute()
	if err != nil {
		fmt.Println(err)
		return
	}
	monthly := factors.Causes[0].Frequencies[3]
	fmt.Printf("alpha(12) %.5f, beta(12) %.5f, annuity at 80 %.3f\n", monthly.Alpha, monthly.Beta, factors.Ages[0].Annuity)
	// Output: alpha(12) 1.00020, beta(12) 0.46651, annuity at 80 8.548
}
