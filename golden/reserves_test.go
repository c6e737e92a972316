package golden_test

import (
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"xlval"
	"xlval/compute"
)

func reserveBook(name string) []string {
	return []string{filepath.Join("testdata", "reserves", name+".xlsx")}
}

func toTheCent(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 0.0051) {
		t.Errorf("%s: got %.4f, want %.2f", what, got, want)
	}
}

func noWarnings(t *testing.T, outcome xlval.Outcome, err error) {
	t.Helper()
	if err != nil || slices.ContainsFunc(outcome.Problems, func(p xlval.Problem) bool { return p.Severity != "note" }) {
		t.Fatalf("got the error %v and the problems %v", err, outcome.Problems)
	}
}

// The expected values are from textbook formulas, worked out apart from xlval. A premium of 0 is not checked.
func TestModifiedAndBookedReserves(t *testing.T) {
	for _, test := range []struct {
		book, policy           string
		first, premium, booked float64
	}{
		{"crvm-instalments", "L-41", 0, 0, 0},
		{"crvm-instalments", "L-42", 74.49, 839.20, 0},
		{"crvm-instalments", "L-45", 0, 0, 0},
		{"crvm-instalments", "E-1", 2094.51, 2777.94, 2094.36},
		{"crvm-lapses-by-age", "E-1", 0, 1429.16, 3535.22},
		{"crvm-lapses-by-age", "E-2", 0, 1429.16, 3535.22},
		{"crvm-negative-allowance", "C-1", 39.47, 39.47, -180.17},
		{"zillmer-first-year", "Z-1", 0, 1096.52, 87.08},
		{"interim-arrears", "A-1", 0, 0, 32973.06},
		{"interim-staged-payment", "S-1", 0, 0, 5718.65},
		{"floor-after-until", "U-1", 0, 0, 7500},
		{"floor-after-until", "U-2", 0, 0, 3858.84},
	} {
		t.Run(test.book+" "+test.policy, func(t *testing.T) {
			got := compute.Result{Booked: math.NaN()}
			outcome, err := xlval.Check(t.Context(), xlval.Request{Paths: reserveBook(test.book), Rows: func(rows []compute.Row) error {
				got = rows[slices.IndexFunc(rows, func(row compute.Row) bool { return row.Policy.ID == test.policy })].Results[0]
				return nil
			}})
			noWarnings(t, outcome, err)
			toTheCent(t, "booked reserve", got.Booked, test.booked)
			if test.premium != 0 {
				toTheCent(t, "premium", got.Premium, test.premium)
			}
			if test.first != 0 {
				toTheCent(t, "first-year premium", got.FirstYearPremium, test.first)
			}
		})
	}
}

// twoCloses values a pair of books, and returns the second's outcome.
func twoCloses(t *testing.T, name string) (xlval.Outcome, *compute.Movement) {
	t.Helper()
	before := filepath.Join(t.TempDir(), "before.valued.xlsx")
	outcome, err := xlval.Value(t.Context(), xlval.Request{Paths: reserveBook(name + "-before")}, xlval.Output{Path: before})
	noWarnings(t, outcome, err)
	outcome, err = xlval.Check(t.Context(), xlval.Request{Paths: reserveBook(name + "-after"), Previous: before})
	noWarnings(t, outcome, err)
	toTheCent(t, "unexplained", outcome.Totals.Movement.Total.Unexplained, 0)
	return outcome, outcome.Totals.Movement
}

func TestMovementOfARenamedProduct(t *testing.T) {
	_, m := twoCloses(t, "renamed")
	toTheCent(t, "policy data", m.Total.Data, 0)
	toTheCent(t, "interest assumption", m.Total.InterestChange, 6142.71)
}

func TestMovementOfAGuaranteeThatOutlivesItsAnnuitant(t *testing.T) {
	_, m := twoCloses(t, "guarantee")
	toTheCent(t, "three payments of 500", m.Total.Benefits, -1500)
	toTheCent(t, "exits", m.Total.Exits, 0)
}

func TestMovementOfAMaturityOnTheClosingDate(t *testing.T) {
	_, m := twoCloses(t, "matures")
	toTheCent(t, "benefits", m.Total.Benefits, -537.92-75000)
	toTheCent(t, "exits", m.Total.Exits, -74594.54+75000)
}

func TestAChangeOfStateIsAnActualMove(t *testing.T) {
	for name, cause := range map[string]string{"first-death": "death 1", "falls-sick": "sickness"} {
		_, m := twoCloses(t, name)
		exits := m.Exits[slices.IndexFunc(m.Exits, func(e compute.CauseExits) bool { return e.Cause == cause })]
		// The book that has not moved, valued at the closing date, has the reserve in the old state.
		unmoved, err := xlval.Check(t.Context(), xlval.Request{Paths: reserveBook(name + "-before"), Set: []string{"Valuation date=2026-03-31"}})
		noWarnings(t, unmoved, err)
		toTheCent(t, name+": moved", exits.Moved, 1)
		toTheCent(t, name+": left the list", exits.Actual.Count, 0)
		toTheCent(t, name+": released", exits.Released, unmoved.Totals.Bases[0].Reserve-m.Total.Closing)
	}
}

func TestGrowthThatIsNotGivenIsToldApart(t *testing.T) {
	outcome, m := twoCloses(t, "indexed")
	toTheCent(t, "growth", m.Unraised.OtherAssumptions, -0.02*m.Total.Closing)
	toTheCent(t, "the rest of other assumptions", m.Total.OtherAssumptions-m.Unraised.OtherAssumptions, 0)
	if !slices.ContainsFunc(outcome.Problems, func(p xlval.Problem) bool {
		return strings.Contains(p.Message, "-1620.03 of Change of other assumptions comes from Growth")
	}) {
		t.Errorf("got the problems %v, and no note on Growth", outcome.Problems)
	}
}
