package survival

import (
	"math"
	"testing"

	"xlval/compute/internal/numeric"
)

func near(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 1e-12) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func loaded(rates ...Rate) (*Curve, []Rate) {
	var c Curve
	rows := make([]int, len(rates))
	for i := range rates {
		rows[i], rates[i].Stop = i, math.Inf(1)
	}
	c.Load(rows, rates, 0, Sound, false, false)
	c.Begin(rates, At(0))
	return &c, rates
}

// follow returns the survival up to s, and what each cause has taken by then.
func follow(c *Curve, rates []Rate, s float64) (float64, []float64) {
	pc, hazards := Piece{Rule: numeric.Finest, Start: At(0)}, make([][numeric.MaxNodes]float64, len(rates))
	for n, x := range pc.Rule.Nodes {
		pc.Times[n], pc.Weights[n] = At(s*x), s*pc.Rule.Weights[n]
	}
	pc.Times[numeric.MaxNodes] = At(s)
	c.Follow(rates, &pc, hazards)
	taken := make([]float64, len(rates))
	for row := range rates {
		for n, hazard := range hazards[row] {
			taken[row] += c.Survival[n] * hazard
		}
	}
	return c.Survival[numeric.MaxNodes], taken
}

// The expected values are the timings' definitions, as docs/workbook.md gives them.
func TestEachTimingHasItsSurvivalAndADensityThatMatches(t *testing.T) {
	const q, s = 0.2, 0.4
	for timing, want := range map[Timing]float64{
		{Spread: Uniform}:           1 - q*s,
		{Spread: Beta, A: 2, B: 2}:  1 - q*(3*s*s-2*s*s*s),
		{Spread: Quadratic, A: 0.3}: 1 - q*(0.3*s*s+0.7*(1-(1-s)*(1-s))),
		{Spread: Exponential, A: 2}: 1 - q*(1-math.Exp(-2*s))/(1-math.Exp(-2)),
		{Spread: ConstantForce}:     math.Pow(1-q, s),
		{Spread: Balducci}:          (1 - q) / (1 - (1-s)*q),
	} {
		c, rates := loaded(Rate{Q: q, Timing: timing})
		left, taken := follow(c, rates, s)
		near(t, "survival", left, want)
		near(t, "exits", taken[0], 1-want)
	}
}

func TestMakehamsForceGivesHisSurvival(t *testing.T) {
	law := &Law{A: 0.001, B: 0.00005, C: 1.1}
	want := math.Exp(-law.A - law.B*math.Pow(law.C, 70)*(law.C-1)/math.Log(law.C))
	near(t, "the year's force", law.YearForce(70), -math.Log(want))
	c, rates := loaded(Rate{Q: 1 - want, Timing: Timing{Spread: OwnForce}, Law: law, Age: 70, Force: 1})
	left, _ := follow(c, rates, 1)
	near(t, "survival", left, want)
}

func TestDependentCausesEachTakeTheirOwnRate(t *testing.T) {
	c, rates := loaded(Rate{Q: 0.1}, Rate{Q: 0.3, Timing: Timing{Spread: Quadratic, A: 1}}, Rate{Q: 0.15, Timing: Timing{Mass, 1, 1}})
	left, taken := follow(c, rates, 1)
	near(t, "the first", taken[0], 0.1)
	near(t, "the second", taken[1], 0.3)
	near(t, "the third, at the year's end", left*c.Strike(rates, 2, At(1), true), 0.15)
	near(t, "the third again", c.Strike(rates, 2, At(1), true), 0)
	if c, _ := loaded(Rate{Q: 0.7}, Rate{Q: 0.4}); c.Trouble != SumAboveOne {
		t.Errorf("rates that sum to 1.1 have the trouble %v", c.Trouble)
	}
}
