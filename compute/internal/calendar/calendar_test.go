package calendar

import (
	"slices"
	"testing"
)

func TestABoundaryClosesOnePeriodAndOpensTheNext(t *testing.T) {
	for _, test := range []struct {
		t, perYear    float64
		closes, opens int
	}{{2, 1, 1, 2}, {2 - 1e-12, 1, 1, 2}, {2.5, 1, 2, 2}, {7.0 / 12, 12, 6, 7}, {0, 12, 0, 0}, {-3, 12, 0, 0}} {
		if closes, opens := Period(test.t, test.perYear, true), Period(test.t, test.perYear, false); closes != test.closes || opens != test.opens {
			t.Errorf("%+v: closes %d and opens %d", test, closes, opens)
		}
	}
}

func TestPointsAtOneInstantGoByStage(t *testing.T) {
	inOrder := []Point{Opening.At(0.5), Closing.At(1 + 1e-12), Arrears.At(1), Anniversary(1), Opening.At(1 - 1e-12), Endless}
	for i, p := range inOrder {
		for j, q := range inOrder {
			if p.Before(q) != (i < j) {
				t.Errorf("%v before %v is %v", p, q, p.Before(q))
			}
		}
	}
}

func TestGridHasEachInstantOnceAndInOrder(t *testing.T) {
	grid := NewGrid(0.125, 1, nil)
	grid.Add(0.5 + 1e-12)
	grid.Add(1.5)
	grid.AddEvery(2, 0.375)
	grid.AddEvery(4, 0)
	if got, want := grid.Finish(), []float64{0.125, 0.25, 0.375, 0.5, 0.75, 0.875, 1}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
