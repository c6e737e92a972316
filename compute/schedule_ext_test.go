package compute_test

import (
	"fmt"
	"math"
	"testing"

	"xlval/compute"
)

// fromIssue draws a new policy whose premium is solved by equivalence.
func (d *dice) fromIssue(draw func() (*compute.Policy, *compute.Basis)) func() (*compute.Policy, *compute.Basis) {
	return func() (*compute.Policy, *compute.Basis) {
		d.plain = true
		policy, basis := draw()
		policy.Duration, policy.Premium, policy.State, basis.RiskFromIssue = 0, nil, "", true
		return policy, basis
	}
}

func TestEachRowOfAScheduleAgainstEveryOutcome(t *testing.T) {
	forSeeds(t, 40, func(t *testing.T, d *dice) {
		s := d.sample(t, byOutcomes, d.fromIssue(d.oneState))
		tolerance := 1e-9 * s.want.largest
		for _, row := range scheduled(t, s.policy, s.basis) {
			where := fmt.Sprint("year ", row.Year, ": ")
			for j, cause := range s.policy.Product.Decrements {
				if row.Year == 0 {
					break
				}
				exits := until(row.Year, claim(1, cause.Cause))
				exits.Start = years(math.Ceil(row.Year) - 1)
				counting := *s.policy
				counting.Product, counting.Amounts = product(s.policy.Product.Decrements, exits), []float64{1}
				near(t, where+cause.Cause, row.Exits[j], byOutcomes(newModel(&counting, at(0)), 1).mean.loss(), 1e-9)
			}
			if row.InForce < 1e-6 {
				continue
			}
			m := atIssue(s.policy, s.basis, s.want.premium)
			discount := m.discount(row.Year)
			m.now = row.Year
			want := byOutcomes(m, s.basis.RiskAversion*discount)
			near(t, where+"reserve", row.Reserve, want.mean.loss(), tolerance)
			near(t, where+"standard deviation", row.StdDev, math.Sqrt(want.central[2]), tolerance)
			near(t, where+"exponential reserve", row.ExponentialReserve, want.exponential, tolerance)
			near(t, where+"retrospective reserve", row.RetrospectiveReserve, want.mean.loss(), tolerance/row.InForce)
			m.basis.DuePaid = true
			if row.Year != s.policy.Term && !paysAtMaturity(m, row.Year) {
				near(t, where+"initial reserve", row.InitialReserve, byOutcomes(m, 1e-9).mean.loss(), tolerance)
			}
		}
	})
}

func paysAtMaturity(m *model, t float64) bool {
	for i := range m.flows {
		if m.flows[i].On == compute.OnMaturity && m.end(&m.flows[i]) == t {
			return true
		}
	}
	return false
}

// Hattendorff's theorem, and Gerber's check on his column 6.
func TestYearVariancesAndReleasesSum(t *testing.T) {
	forSeeds(t, 15, func(t *testing.T, d *dice) {
		d.smooth = true
		s := d.sample(t, byThiele, d.fromIssue(oneOf(d, d.lives(1), d.lives(2), d.states)))
		unit, variance, released := s.want.largest, 0.0, 0.0
		rows := scheduled(t, s.policy, s.basis)
		if row := oneOf(d, rows...); row.InForce > 0 {
			m := atIssue(s.policy, s.basis, s.want.premium)
			discount := m.discount(row.Year)
			m.now, m.state = row.Year, m.stateNamed(row.State)
			want := byThiele(m, s.basis.RiskAversion*discount)
			near(t, "reserve in "+row.State, row.Reserve, want.mean.loss(), 1e-9*unit)
			near(t, "exponential reserve in "+row.State, row.ExponentialReserve, want.exponential, 1e-9*unit)
		}
		for _, row := range rows {
			if row.Year == 0 {
				near(t, "release at issue", row.PVRelease, -s.want.exponential, 1e-9*unit)
				continue
			}
			if row.PVRelease < -1e-9*unit {
				t.Errorf("year %v releases %v, against Gerber's lemma 2", row.Year, row.PVRelease)
			}
			variance += row.YearVariance
			released += row.PVRelease
		}
		near(t, "year variances", variance, s.want.central[2], 1e-9*unit*unit)
		near(t, "releases", released, s.want.exponential-s.want.mean.loss(), 1e-9*unit)
	})
}

func TestAnEndowmentsScheduleWorkedFromTheFormulas(t *testing.T) {
	const sum, term = 1000, 6
	life := newDice(1).lifeTable().first(term)
	rows := scheduled(t, issue(product(death(byAge(60, life.rates...), compute.Timing{}), claim(1, "death"), maturity(), premiums(1)), term, sum, 60), at(life.i))
	reserve := func(k int) float64 { return sum * (1 - life.from(k).annuity()/life.annuity()) }
	v, inForce := 1/(1+life.i), 1.0
	for k, q := range life.rates {
		atRisk := sum - reserve(k+1)
		near(t, "age", rows[k].Age, float64(60+k), 0)
		near(t, "in force", rows[k].InForce, inForce, 1e-12)
		near(t, "risk premium", rows[k].RiskPremium, v*q*atRisk, 1e-9*sum)
		near(t, "savings premium", rows[k].SavingsPremium, v*reserve(k+1)-reserve(k), 1e-9*sum)
		near(t, "year variance", rows[k+1].YearVariance, inForce*math.Pow(v, float64(2*k+2))*q*(1-q)*atRisk*atRisk, 1e-9*sum*sum)
		inForce *= 1 - q
	}
}
