package view

import (
	"math"
	"slices"
	"strconv"
	"testing"

	"pgregory.net/rapid"
)

func TestTicksAreFewAndRoundAndCoverTheRange(t *testing.T) {
	if got := ticks(-276_699, 1_820_000); !slices.Equal(got, []float64{-5e5, 0, 5e5, 1e6, 1.5e6, 2e6}) {
		t.Errorf("got %v", got)
	}
	rapid.Check(t, func(t *rapid.T) {
		values := rapid.SliceOf(rapid.OneOf(rapid.Float64Range(-1e15, 1e15), rapid.SampledFrom([]float64{0, math.NaN(), math.Inf(1)}))).Draw(t, "values")
		low, high := extent(values)
		all, slack := ticks(low, high), 1e-12*(high-low)
		if len(all) < 2 || len(all) > 9 || all[0] > low+slack || all[len(all)-1] < high-slack || !slices.Contains(all, 0) {
			t.Fatalf("from %v to %v: %v", low, high, all)
		}
	})
}

func TestAnAxisHasOneUnit(t *testing.T) {
	for _, test := range []struct {
		tick, largest float64
		want          string
	}{{5e5, 2.5e6, "0.5m"}, {-2e4, 8e4, "-20k"}, {0, 1e9, "0"}, {3e9, 4e9, "3bn"}, {0.1 * 3, 1, "0.3"}} {
		if got := brief(test.tick, test.largest); got != test.want {
			t.Errorf("%v of %v: got %s, want %s", test.tick, test.largest, got, test.want)
		}
	}
}

// The scale runs from -10 to 89 over the 99 units between the margins, so an amount of 1 is 1 wide.
func TestBarsShareAScaleAndSkipWhatIsUndefined(t *testing.T) {
	bars := Bars([]Span{Level(89), Step(20, -30), Level(math.NaN()), Level(0)})
	for i, want := range [][]float64{{10.5, 89}, {0.5, 30}, nil, nil} {
		var got []float64
		if shape := bars[i].Children[0]; shape.Tag == "rect" {
			for _, name := range []string{"x", "width"} {
				number, _ := strconv.ParseFloat(shape.Attributes[name], 64)
				got = append(got, number)
			}
		}
		if !slices.Equal(got, want) {
			t.Errorf("bar %d: got %v, want %v", i, got, want)
		}
	}
}
