package main

import (
	"slices"
	"testing"
	"time"

	"xlval"
)

// A book that rejects its policies would be timed as very quick.
func TestEveryBookIsValuedInFull(t *testing.T) {
	s := settings{rows: 30, large: 31, csv: 40, step: 32, dir: t.TempDir()}
	for _, trial := range s.trials() {
		paths, err := s.inputs(trial)
		if err != nil {
			t.Fatal(err)
		}
		outcome, err := xlval.Check(t.Context(), xlval.Request{Paths: paths, Set: trial.set})
		if err != nil {
			t.Fatalf("%s: %v\n%v", trial.name, err, outcome.Problems)
		}
		if !outcome.Complete() || outcome.Totals.Rows != trial.rows {
			t.Errorf("%s: %d rows of %d, with %v", trial.name, outcome.Totals.Rows, trial.rows, outcome.Problems)
		}
	}
}

func TestCSVHoldsTheWorkbooksPolicies(t *testing.T) {
	s := settings{dir: t.TempDir()}
	var reserves []float64
	for _, form := range []form{workbookToWorkbook, csvToCSV} {
		paths, err := s.inputs(trial{form: form, book: &office, rows: 25})
		if err != nil {
			t.Fatal(err)
		}
		outcome, err := xlval.Check(t.Context(), xlval.Request{Paths: paths})
		if err != nil {
			t.Fatal(err)
		}
		reserves = append(reserves, outcome.Totals.Bases[0].Reserve)
	}
	if reserves[0] == 0 || reserves[0] != reserves[1] {
		t.Errorf("the reserves from the workbook and from CSV are %v", reserves)
	}
}

func TestOnlyBringsBothSidesOfARatio(t *testing.T) {
	trials, err := settings{rows: 1, large: 1, csv: 10, step: 1, repeats: 1, only: "risk"}.chosen()
	if want := []string{"term", "office", "risk"}; err != nil || !slices.Equal(names(trials), want) {
		t.Errorf("got %v, %v; want %v", names(trials), err, want)
	}
}

func TestMedian(t *testing.T) {
	if odd, even := median([]time.Duration{9, 1, 4}), median([]time.Duration{8, 2, 4, 100}); odd != 4 || even != 6 {
		t.Errorf("got %d and %d, want 4 and 6", odd, even)
	}
}
