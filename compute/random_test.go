package compute_test

import (
	"encoding/json"
	"flag"
	"fmt"
	"math"
	"testing"

	"xlval/compute"
)

var seeds = flag.Int("seeds", 1, "try this many times the usual number of random policies")

// forSeeds runs a test once for each seed, as a subtest that -run can single out.
func forSeeds(t *testing.T, n int, test func(t *testing.T, d *dice)) {
	t.Helper()
	t.Parallel()
	for seed := range n * *seeds {
		t.Run(fmt.Sprint(seed), func(t *testing.T) { test(t, newDice(seed)) })
	}
}

// sample is a random policy with the reference's valuation of it.
type sample struct {
	policy *compute.Policy
	basis  *compute.Basis
	want   expected
}

// sample draws until it has a policy that can be in force and has a premium.
func (d *dice) sample(t *testing.T, find method, draw func() (*compute.Policy, *compute.Basis)) sample {
	t.Helper()
	for {
		policy, basis := draw()
		if !canBeInForce(policy, basis) {
			continue
		}
		want := reference(policy, basis, find)
		if !(want.premium >= 0 && want.premium < 50*policy.Amounts[0]) {
			continue
		}
		t.Cleanup(func() {
			if t.Failed() {
				text, _ := json.Marshal([]any{policy, basis})
				t.Logf("%s", text)
			}
		})
		near(t, "the reference's total probability", want.probability, 1, 1e-11)
		return sample{policy, basis, want}
	}
}

func canBeInForce(policy *compute.Policy, basis *compute.Basis) bool {
	m := newModel(policy, basis)
	if m.states != nil || m.now <= 0 {
		return true
	}
	alive := m.state
	m.now, m.state = 0, m.stateNamed("")
	for _, c := range m.cells() {
		if c.to() < policy.Duration-sameTime {
			continue
		}
		for risk := range m.risks {
			if x := pointAt(min(policy.Duration-float64(c.year), c.b)); m.exposed(risk, alive) && c.survival(risk, x, 2*len(m.causes)) < 1e-12 {
				return false
			}
		}
		return true
	}
	return false
}

// agree holds the engine to 1e-9 of the policy's largest amount.
func (s sample) agree(t *testing.T) {
	t.Helper()
	got, want := valued(t, s.policy, s.basis), s.want
	unit := want.largest
	tolerance, b := 1e-9*unit, s.basis.RiskAversion*want.weight
	near(t, "premium", got.Premium, want.premium, tolerance)
	near(t, "PV benefits", got.PVBenefits, want.mean[compute.Benefit], tolerance)
	near(t, "PV expenses", got.PVExpenses, want.mean[compute.Expense], tolerance)
	near(t, "PV premiums", got.PVPremiums, want.mean[compute.Premium], tolerance)
	near(t, "reserve", got.Reserve, want.mean.loss(), tolerance)
	near(t, "standard deviation", got.StdDev, math.Sqrt(max(want.central[2], 0)), tolerance)
	near(t, "third moment", got.ThirdMoment, want.central[3], tolerance*unit*unit)
	near(t, "variance reserve", got.VarianceReserve, want.mean.loss()+*s.basis.VarianceLoading*want.weight*want.central[2], tolerance)
	if b*unit > 1000 {
		tolerance = 1e-6 * unit
	}
	near(t, "exponential reserve", got.ExponentialReserve, want.exponential, tolerance)
	if b*math.Sqrt(want.central[2]) < 1 && b*unit < 5 { // beyond, the series runs away from the amounts
		near(t, "cumulant reserve", got.CumulantReserve, want.cumulantReserve(b, s.basis.Cumulants), tolerance)
	}
}

func (d *dice) lives(n int) func() (*compute.Policy, *compute.Basis) {
	return func() (*compute.Policy, *compute.Basis) {
		policy := d.onLives(n)
		return policy, d.basis(policy)
	}
}

// oneState draws a plain policy on one life that pays nothing after its exit but claims.
func (d *dice) oneState() (*compute.Policy, *compute.Basis) {
	for d.plain = true; ; {
		if policy, basis := d.lives(1)(); !newModel(policy, basis).paysHeirs() {
			return policy, basis
		}
	}
}

func (d *dice) states() (*compute.Policy, *compute.Basis) {
	policy := d.onStates()
	return policy, d.basis(policy)
}

// The two references share the rates and the payments, but no arithmetic.
func TestTheReferencesAgree(t *testing.T) {
	forSeeds(t, 6, func(t *testing.T, d *dice) {
		d.smooth = true
		s := d.sample(t, byOutcomes, d.lives(1+d.IntN(2)))
		listed, solved := s.want, reference(s.policy, s.basis, byThiele)
		unit := listed.largest
		near(t, "reserve", solved.mean.loss(), listed.mean.loss(), 1e-10*unit)
		near(t, "exponential reserve", solved.exponential, listed.exponential, 1e-10*unit)
		for n := 2; n <= 4; n++ {
			near(t, fmt.Sprint("moment ", n), solved.central[n], listed.central[n], 1e-9*math.Pow(unit, float64(n)))
		}
	})
}

func TestOneLifeAgainstEveryOutcome(t *testing.T) {
	forSeeds(t, 200, func(t *testing.T, d *dice) { d.sample(t, byOutcomes, d.lives(1)).agree(t) })
}

func TestLongCoverAgainstEveryOutcome(t *testing.T) {
	forSeeds(t, 6, func(t *testing.T, d *dice) { d.sample(t, byOutcomes, d.lifelong).agree(t) })
}

func TestTwoLivesAgainstEveryOutcome(t *testing.T) {
	forSeeds(t, 10, func(t *testing.T, d *dice) { d.sample(t, byOutcomes, d.lives(2)).agree(t) })
}

func TestThreeLivesAgainstThiele(t *testing.T) {
	forSeeds(t, 8, func(t *testing.T, d *dice) {
		d.smooth = true
		d.sample(t, byThiele, d.lives(3)).agree(t)
	})
}

func TestStatesAgainstThiele(t *testing.T) {
	forSeeds(t, 15, func(t *testing.T, d *dice) { d.sample(t, byThiele, d.states).agree(t) })
}

func TestAmountsThatUseTheReserveAgainstThiele(t *testing.T) {
	forSeeds(t, 25, func(t *testing.T, d *dice) {
		d.smooth = true
		d.sample(t, byThiele, func() (*compute.Policy, *compute.Basis) {
			policy, basis := oneOf(d, d.lives(1), d.lives(1), d.lives(2), d.states)()
			d.payReserve(policy)
			return policy, basis
		}).agree(t)
	})
}

func TestGreatRiskAversionAgainstEveryOutcome(t *testing.T) {
	forSeeds(t, 30, func(t *testing.T, d *dice) {
		d.sample(t, byOutcomes, func() (*compute.Policy, *compute.Basis) {
			policy, basis := d.lives(1)()
			basis.RiskAversion = oneOf(d, 3e-4, 2e-3, 0.012, 0.05)
			return policy, basis
		}).agree(t)
	})
}
