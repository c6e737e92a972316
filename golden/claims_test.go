package golden_test

import (
	"math"
	"testing"

	"xlval"
	"xlval/golden"
	"xlval/reader"
)

// claims has one claim by its months and one by its date. The ages are exact.
func claims(date string, months int) sheets {
	return sheets{
		"Basis": {{"Setting", "Base"}, {"Interest", 0.03}, {"Valuation date", date}, {"Age basis", "exact"}, {"Projection", "yearly"}, {"Detail", "all"}},
		"Policies": {{"Policy", "Product", "Issue age", "Term", "Issue date", "State", "Months in state", "State since"},
			{"A", "Income", 40.3, 10, "2020-03-15"}, {"B", "Income", 41.5, 10, "2021-05-01", "sick", months}, {"C", "Income", 52, 10, "2022-07-20", "sick", nil, "2024-08-02"}},
		"Decrements": {{"Product", "Cause", "Table", "Timing", "From", "To"},
			{"Income", "sickness", "age / 1000", "month end", "well", "sick"}, {"Income", "recovery", "Recovery", "month end", "sick", "well"}},
		"Cash flows": {{"Product", "Kind", "On", "Amount", "Paid", "While", "Start"}, {"Income", "benefit", "survival", 12000, "monthly in arrears", "sick", "3 months in state"}},
		"Rates":      {{"State month", "Recovery"}, {1, 0.95}, {"2-6", 0.8}, {7, 0.3}},
	}
}

func TestAClaimThatHasGrownOlderIsNoChangeOfData(t *testing.T) {
	november := value(t, claims("2024-11-30", 2).save(t))
	for months, isChanged := range map[int]bool{3: false, 9: true} {
		outcome := must(xlval.Check(t.Context(), xlval.Request{Paths: []string{claims("2024-12-31", months).save(t)}, Previous: november}))(t)
		if steps := outcome.Totals.Movement.Total; math.Abs(steps.Data) > 1e-6 != isChanged || !(math.Abs(steps.Unexplained) < 1e-6) || len(outcome.Problems) > 0 {
			t.Errorf("with %d months in state: %+v, %v", months, steps, outcome.Problems)
		}
	}
}

func TestClaimsVerifyAndDiff(t *testing.T) {
	november := value(t, claims("2024-11-30", 2).save(t))
	wantVerified(t, valueWith(t, reader.Options{Previous: november}, claims("2024-12-31", 3).save(t)))
	wantLines(t, verify(t, edit(t, november, cells{"Policies!G3": 4}.set)), "NOT verified", "Policies!G3")

	other := claims("2024-11-30", 4)
	other["Rates"][3][1] = 0.25
	wantLines(t, diff(t, november, value(t, other.save(t)), golden.Options{}), "state month 7", "Months in state")
}
