package compute_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"xlval/compute"
)

func couple(first, second compute.Decrement) []compute.Decrement {
	first.Cause, first.Life, second.Cause, second.Life = "his", 1, "hers", 2
	return []compute.Decrement{first, second}
}

// The older life reaches the end of its table years before the other.
func TestJointAndLastSurvivorMakeTwoSingleLives(t *testing.T) {
	forSeeds(t, 8, func(t *testing.T, d *dice) {
		life := d.lifeTable()
		his, hers := death(byAge(60, life.rates...), d.timing()), death(byAge(60, life.rates...), d.timing())
		duration := oneOf(d, 0, d.time(7), 7)
		value := func(causes []compute.Decrement, flow compute.CashFlow, ages ...int) float64 {
			return valued(t, aged(issue(product(causes, flow), 0, 1, ages...), duration), at(life.i)).Reserve
		}
		for _, m := range frequencies {
			arrears := annuity(m)
			arrears.Arrears = m != compute.Continuously
			both := couple(his[0], hers[0])
			for _, flow := range []compute.CashFlow{annuity(m), arrears} {
				near(t, fmt.Sprint("annuities ", m), value(both, flow, 64, 60)+value(both, while("1 or 2", flow), 64, 60),
					value(his, flow, 64)+value(hers, flow, 60), 1e-9)
			}
			deaths := claim(m, "his", "hers")
			near(t, fmt.Sprint("insurances ", m), value(both, while("1 and 2", deaths), 64, 60)+value(both, while("not (1 and 2)", deaths), 64, 60),
				value(his, claim(m, "death"), 64)+value(hers, claim(m, "death"), 60), 1e-9)
		}
	})
}

// Willmot's section 6: under any common H the answer is that for uniform deaths.
func TestWhoDiesFirstDoesNotDependOnACommonTiming(t *testing.T) {
	forSeeds(t, 20, func(t *testing.T, d *dice) {
		x, y, timing := d.lifeTable().rates, d.lifeTable().rates, d.smoothDistribution()
		want, bothAlive := 0.0, 1.0
		for k := range x {
			want += bothAlive * x[k] * (1 - y[k]/2)
			bothAlive *= (1 - x[k]) * (1 - y[k])
		}
		causes := couple(death(byAge(60, x...), timing)[0], death(byAge(60, y...), timing)[0])
		near(t, "he dies first", valued(t, issue(product(causes, while("2", claim(1, "his"))), 0, 1, 60, 60), at(0)).PVBenefits, want, 1e-9)
	})
}

func sameRisk(t *testing.T, got, want compute.Result, tolerance float64) {
	t.Helper()
	near(t, "premium", got.Premium, want.Premium, tolerance)
	near(t, "reserve", got.Reserve, want.Reserve, tolerance)
	near(t, "standard deviation", got.StdDev, want.StdDev, tolerance)
	near(t, "exponential reserve", got.ExponentialReserve, want.ExponentialReserve, tolerance)
}

func TestTwoStatesAreOneLife(t *testing.T) {
	forSeeds(t, 20, func(t *testing.T, d *dice) {
		cause := oneOf(d, death(standard, ownForce), death(standard, constantForce), death(standard, atYearEnd))[0]
		cause.Dependent = cause.Timing == atYearEnd
		flows := []compute.CashFlow{claim(d.perYear(), "death"), premiums(d.perYear())}
		term, duration := oneOf(d, 0, 12.5), d.time(10)
		basis := &compute.Basis{Interest: d.interest(), RiskAversion: oneOf(d, 1e-12, 1e-5, 1e-4)}
		life := valued(t, aged(issue(product([]compute.Decrement{cause}, flows...), term, 100_000, 85), duration), basis)
		cause.From, cause.To = "alive", oneOf(d, "", "dead")
		states := valued(t, aged(issue(product([]compute.Decrement{cause}, flows...), term, 100_000, 85), duration), basis)
		sameRisk(t, states, life, 1e-9*100_000)
	})
}

// Two lives under constant forces are three states. The outcomes of the lives
// can be listed, which checks states under a risk aversion too great for Thiele.
func TestThreeStatesAreTwoLives(t *testing.T) {
	forSeeds(t, 3, func(t *testing.T, d *dice) {
		his, hers := death(force(d.between(0.01, 2)), constantForce)[0], death(force(oneOf(d, 0.05, 60)), constantForce)[0]
		flows := []compute.CashFlow{while("not 1 and 2", annuity(compute.Continuously)), claim(compute.Continuously, "hers"), premiums(oneOf(d, 1, compute.Continuously))}
		lives := issue(product(couple(his, hers), flows...), 2, 1000, 60, 60)
		lives.Premium = new(500.0)
		basis := &compute.Basis{Interest: compute.Flat(0.05), Method: compute.GrossPremium, RiskAversion: oneOf(d, 0.03, 1.5)}
		move := func(d compute.Decrement, cause, from, to string) compute.Decrement {
			d.Cause, d.From, d.To = cause, from, to
			return d
		}
		states := issue(product([]compute.Decrement{
			move(his, "his", "couple", "widow"), move(hers, "hers", "couple", "widower"),
			move(hers, "hers later", "widow", ""), move(his, "his later", "widower", ""),
		}, while("widow", flows[0]), claim(compute.Continuously, "hers", "hers later"), flows[2]), 2, 1000, 60)
		states.Premium = lives.Premium
		want, tolerance := reference(lives, basis, byOutcomes), 1e-9*1000
		if basis.RiskAversion > 1 {
			tolerance = 1e-6 * 1000
		}
		for _, policy := range []*compute.Policy{lives, states} {
			got := valued(t, policy, basis)
			near(t, "reserve", got.Reserve, want.mean.loss(), 1e-9*1000)
			near(t, "exponential reserve", got.ExponentialReserve, want.exponential, tolerance)
		}
	})
}

// Gerber's example 2 on six lives, worked from each life's chance of surviving.
func TestAFamilyOfSix(t *testing.T) {
	const term, v = 10, 1 / 1.03
	rates := []float64{0.05, 0.01, 0.1, 0.2, 0.3, 0.4}
	family, others := product(nil), []string{}
	for life, q := range rates {
		family.Decrements = append(family.Decrements, compute.Decrement{Cause: fmt.Sprint("death ", life+1), Table: compute.Flat(q), Life: life + 1})
		if life > 0 {
			others = append(others, fmt.Sprint(life+1))
			family.CashFlows = append(family.CashFlows, while("not 1 and "+others[life-1], annuity(1)))
		}
	}
	family.CashFlows = append(family.CashFlows, while("1 and ("+strings.Join(others, " or ")+")", premiums(1)))
	benefits, paying := 0.0, 0.0
	for k := range term {
		alive := func(q float64) float64 { return math.Pow(1-q, float64(k)) }
		nobody := 1.0
		for _, q := range rates[1:] {
			benefits += math.Pow(v, float64(k)) * (1 - alive(rates[0])) * alive(q)
			nobody *= 1 - alive(q)
		}
		paying += math.Pow(v, float64(k)) * alive(rates[0]) * (1 - nobody)
	}
	near(t, "premium", valued(t, issue(family, term, 1, 40, 38, 10, 8, 6, 4), at(0.03)).Premium, benefits/paying, 1e-9)
}

// A policy that steps through 200 states at a constant force makes a Poisson
// number of steps, each of which pays 1.
func TestTwoHundredStates(t *testing.T) {
	const mean, a = 2 * 12.0, 0.1
	chain, steps := product(nil), claim(compute.Continuously)
	for n := 1; n < 200; n++ {
		name := fmt.Sprint("step", n)
		chain.Decrements = append(chain.Decrements, compute.Decrement{Cause: name, Table: force(12), Timing: constantForce,
			From: fmt.Sprint("after", n-1), To: fmt.Sprint("after", n)})
		steps.Causes = append(steps.Causes, name)
	}
	chain.CashFlows = []compute.CashFlow{steps}
	got := valued(t, issue(chain, 2, 1, 40), &compute.Basis{Interest: compute.Flat(0), RiskAversion: a})
	near(t, "mean", got.Reserve, mean, 1e-9)
	near(t, "standard deviation", got.StdDev, math.Sqrt(mean), 1e-9)
	near(t, "third moment", got.ThirdMoment, mean, 1e-9)
	near(t, "exponential reserve", got.ExponentialReserve, mean*math.Expm1(a)/a, 1e-9)
}

// Policies share work through a Valuer. What it has seen must not show.
func TestAValuerForgetsNothingAndConfusesNothing(t *testing.T) {
	forSeeds(t, 20, func(t *testing.T, d *dice) {
		policy, basis := oneOf(d, d.lives(1), d.lives(1), d.lives(2), d.states)()
		var shared compute.Valuer
		for range 12 {
			next := aged(policy, oneOf(d, policy.Duration, d.time(3)))
			next.Term = oneOf(d, policy.Term, policy.Term, 3)
			next.Amounts = oneOf(d, policy.Amounts, d.values(2, 0, 50_000))
			next.Premium = oneOf(d, nil, policy.Premium, new(700.0))
			next.Lives = append([]compute.Life{{IssueAge: 60 + d.IntN(2)}}, policy.Lives[1:]...)
			next.State = oneOf(d, "", policy.State)
			got, _ := shared.Value(next, basis)
			want, _ := new(compute.Valuer).Value(next, basis)
			if figuresOf(got) != figuresOf(want) {
				t.Errorf("a shared valuer gave\n%s, and a fresh one\n%s", figuresOf(got), figuresOf(want))
			}
		}
	})
}

// figuresOf prints a result in full, so that equal text means equal bits.
func figuresOf(result compute.Result) string {
	faults := fmt.Sprint(result.Fault, result.Warnings)
	result.Fault, result.Warnings = nil, nil
	return fmt.Sprintf("%+v %s", result, faults)
}
