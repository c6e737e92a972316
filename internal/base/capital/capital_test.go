package capital

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"xlval/internal/base/report"
)

func near(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 1e-9) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func uniform(size int, correlation float64) [][]float64 {
	matrix := make([][]float64, size)
	for i := range matrix {
		matrix[i] = slices.Repeat([]float64{correlation}, size)
		matrix[i][i] = 1
	}
	return matrix
}

func TestARiskTakesItsLargestCharge(t *testing.T) {
	inputs := report.Inputs{
		Bases: []report.Basis{{Name: "Base"}, {Name: "Up", Risk: "Lapse"}, {Name: "Deaths", Risk: "Mortality", GainsIgnored: true},
			{Name: "Down", Risk: "Lapse"}, {Name: "Other"}, {Name: "Cheaper", Risk: "Expense"}, {Name: "Cheapest", Risk: "Expense"}},
		Risks: report.Risks{Names: []string{"Lapse", "Mortality", "Expense"}, Correlations: uniform(3, 0)},
	}
	sums := [][2]float64{{}, {-10, 90}, {-7, 40}, {30, 35}, {500, 500}, {-2, 1}, {-9, 0}}
	c := Of(inputs, func(i int) (float64, float64) { return sums[i][0], sums[i][1] })
	var got string
	for _, s := range c.Largest {
		got += fmt.Sprint(s.Name, " ", s.Charge(), "; ")
	}
	if want := "Down 30; Deaths 40; Cheaper 0; "; got != want || len(c.Stresses) != 5 {
		t.Errorf("got %s of %d stresses, want %s of 5", got, len(c.Stresses), want)
	}
	near(t, "sum", c.Sum, 70)
	near(t, "a right triangle's long side", c.Diversified, 50)
	near(t, "a group that gains, where gains offset", c.Largest[0].Part(-5, 1), -5)
	near(t, "a group that loses, within a gain", c.Largest[2].Part(1, 1), 0)
	if Of(report.Inputs{Bases: inputs.Bases[:1]}, nil) != nil {
		t.Error("a run with no risk has charges")
	}
}

func TestANegativeSumHasNoRoot(t *testing.T) {
	if got := diversify([]float64{1, 1, 1}, uniform(3, -0.9)); !math.IsNaN(got) {
		t.Errorf("the root of 3 - 5.4 is %v", got)
	}
	if got := diversify([]float64{0.1, 0.1, 0.1}, uniform(3, -0.5)); !(got < 1e-8) {
		t.Errorf("the root of 0.03 - 0.03 is %v", got)
	}
}

// With one correlation r among n risks, the eigenvalues are 1 - r and 1 + (n - 1) r.
func TestIsPossible(t *testing.T) {
	for _, r := range []float64{-1, -0.51, -0.5, 0, 0.25, 1} {
		least, possible := IsPossible(uniform(3, r))
		near(t, fmt.Sprint("eigenvalue at ", r), least, min(1-r, 1+2*r))
		if possible != (r >= -0.5) {
			t.Errorf("at %v: possible is %v", r, possible)
		}
	}
}

// Risks that are directions in a plane have cosines as correlations, and add up as vectors do.
func TestChargesAddAsVectors(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		angles := rapid.SliceOfN(rapid.Float64Range(0, 2*math.Pi), 1, 8).Draw(t, "angles")
		charges := rapid.SliceOfN(rapid.Float64Range(0, 1000), len(angles), len(angles)).Draw(t, "charges")
		matrix := uniform(len(angles), 0)
		var x, y float64
		for i, angle := range angles {
			x, y = x+charges[i]*math.Cos(angle), y+charges[i]*math.Sin(angle)
			for j, other := range angles {
				matrix[i][j] = math.Cos(angle - other)
			}
		}
		_, possible := IsPossible(matrix)
		if got := diversify(charges, matrix); !possible || !(math.Abs(got*got-x*x-y*y) <= 1e-6) {
			t.Fatalf("got %v, want %v; possible: %v", got, math.Hypot(x, y), possible)
		}
	})
}
