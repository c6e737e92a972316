package compute

import (
	"math"
	"testing"
)

// Under a flat spot curve, policies of all terms share their years. At the same
// flat rate given as a number they do not, so that is the second method.
func TestSharedYearsSuitEveryTerm(t *testing.T) {
	t.Run("lapses up to maturity", func(t *testing.T) { testSharedYears(t, Moment{Kind: Maturity}) })
	t.Run("lapses throughout", func(t *testing.T) { testSharedYears(t, Moment{}) })
}

func testSharedYears(t *testing.T, until Moment) {
	deaths := &Table{Axis: ByAge, First: 60, Values: []float64{0.1, 0, 0.2, 0.3, 0.4, 0.5, 1}}
	product := &Product{
		Decrements: []Decrement{
			{Cause: "death", Table: deaths},
			{Cause: "lapse", Table: Flat(0.1), Timing: Timing{Mass, 1, 1}, Until: until},
		},
		CashFlows: []CashFlow{
			{Causes: []string{"death"}, Amount: Amount{Factor: 100}, PerYear: Continuously},
			{On: OnMaturity, Amount: Amount{Factor: 70}, End: Moment{AfterYears, 4}},
			{On: OnSurvival, Amount: Amount{Factor: 3}, PerYear: Continuously, Start: Moment{AfterYears, 2}, End: Moment{AfterYears, 3}},
			{Kind: Premium, On: OnSurvival, Amount: Amount{Factor: 9}, PerYear: 4, Arrears: true},
		},
	}
	curve := &Basis{Interest: &Table{Axis: ByProjectionYear, First: 1, Values: []float64{0.05}}}
	flat := &Basis{Interest: Flat(0.05)}
	var valuer Valuer
	for _, duration := range []float64{0, 7.0 / 12, 2} {
		for _, term := range []float64{5, 2, 0, 4, 3.5, 7, 3} {
			policy := &Policy{Product: product, Lives: []Life{{IssueAge: 60}}, Term: term, Duration: duration}
			got, err := valuer.Value(policy, curve)
			want, wantErr := valuer.Value(policy, flat)
			if err != nil || wantErr != nil || !(math.Abs(got.Reserve-want.Reserve)+math.Abs(got.StdDev-want.StdDev) <= 1e-8) {
				t.Errorf("term %v at %v: got %v ± %v (%v), want %v ± %v (%v)", term, duration, got.Reserve, got.StdDev, err, want.Reserve, want.StdDev, wantErr)
			}
		}
	}
	if len(valuer.cache.years) != 3 {
		t.Errorf("got %d sets of shared years, want one for each duration", len(valuer.cache.years))
	}
}
