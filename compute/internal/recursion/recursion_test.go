package recursion

import (
	"math"
	"testing"

	"xlval/compute/internal/calendar"
	"xlval/compute/internal/loss"
	"xlval/compute/internal/numeric"
)

// sickness returns a year in which the healthy fall sick at the force sigma and the
// sick recover at rho, with 1 a year paid while sick and no interest.
func sickness(sigma, rho float64) *Step {
	rule := numeric.Finest
	s := new(Store).Add(calendar.Running, 0, 2)
	s.Rule, s.Times, s.Sweeps = rule, rule.Nodes, rule.SweepsFor(sigma+rho)
	for state, force := range []float64{sigma, rho} {
		br, exit := s.Branch(state), Exit{To: 1 - state}
		for n, t := range rule.Nodes {
			br.Survival = append(br.Survival, math.Exp(-force*t))
			exit.Chance = append(exit.Chance, rule.Weights[n]*force*br.Survival[n])
		}
		br.Stay, br.Exits = math.Exp(-force), []Exit{exit}
	}
	sick := &s.Branches[1]
	sick.Flowing, sick.Accrued, sick.Paid = rule.Weights, make([]float64, len(rule.Nodes)), []float64{0}
	sick.Accrue(rule, 1)
	return s
}

// cashier sums what is expected to be paid.
type cashier float64

func (*cashier) Exited(*Step, int, *Exit, float64) {}

func (c *cashier) Paid(_ *Step, _ float64, amounts []float64, chance float64) {
	*c += cashier(chance * amounts[0])
}

func near(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 1e-12) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

// The chance of being sick at t is σ/(σ+ρ) (1 - e^(-(σ+ρ)t)), and the reserve is its integral.
func TestBothDirectionsSolveTheTwoStateModel(t *testing.T) {
	const sigma, rho = 0.2, 0.5
	step, sick := sickness(sigma, rho), sigma/(sigma+rho)*-math.Expm1(-sigma-rho)
	want := (sigma - sick) / (sigma + rho)

	var back LossByState
	back.Reset(2, loss.Means(1), 1)
	back.Back(step, true)
	near(t, "reserve", back.Of(0)[0], want)

	var forward Forward
	var paid cashier
	forward.Start(2, 0)
	forward.Step(step, 1, true, &paid)
	near(t, "expected payments", float64(paid), want)
	near(t, "chance of being sick", forward.Chances[1], sick)
	near(t, "chance of being in force", forward.InForce(), 1)
}

// The loss is 10, 20 or -1 with the chances 0.1, 0.2 and 0.7: its mean is 4.3, and its square's 90.7.
func TestAStepOfListedOutcomesHasTheirMeanAndVariance(t *testing.T) {
	var v LossByState
	v.Reset(1, loss.Covariances(1), 1)
	v.MixOne(3, func(m *loss.Mixture) {
		m.Add(0.7, 1, nil, []float64{-1}, v.Values)
		m.AddEndsByColumn([]float64{0.1, 0.2}, 1, []float64{10, 20}, 2)
	})
	near(t, "mean", v.Of(0)[0], 4.3)
	near(t, "variance", v.Of(0)[1], 90.7-4.3*4.3)
}
