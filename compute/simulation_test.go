package compute_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"xlval/compute"
)

const simulatedInterest = 0.05

var simulatedForce = math.Log1p(simulatedInterest)

func discounted(t float64) float64 { return math.Exp(-simulatedForce * t) }

// paidBetween is the value of 1 a year, paid continuously between two times.
func paidBetween(from, to float64) float64 {
	return (discounted(from) - discounted(to)) / simulatedForce
}

// confirm holds a result within four standard errors of simulated losses.
func confirm(t *testing.T, result compute.Result, loss func() float64) {
	t.Helper()
	const n = 200_000
	losses, squares := make([]float64, n), make([]float64, n)
	for i := range losses {
		losses[i] = loss()
		squares[i] = (losses[i] - result.Reserve) * (losses[i] - result.Reserve)
	}
	mean, deviation := stat.MeanStdDev(losses, nil)
	near(t, "mean", result.Reserve, mean, 4*deviation/math.Sqrt(n))
	variance, deviation := stat.MeanStdDev(squares, nil)
	near(t, "variance", result.StdDev*result.StdDev, variance, 4*deviation/math.Sqrt(n))
}

// lifetime draws a time of death, with the part of its year drawn by part.
func (d *dice) lifetime(rates []float64, part func() float64) float64 {
	for k, q := range rates {
		if d.Float64() < q {
			return float64(k) + part()
		}
	}
	return math.Inf(1)
}

func TestSimulatedLivesWithLapses(t *testing.T) {
	d := newDice(1)
	rates, surrender := d.values(8, 0.02, 0.2), claim(compute.Continuously, "lapse")
	surrender.Amount.Factor, surrender.Amount.TimePower = 0.05, 1
	causes := append(death(byAge(60, rates...), compute.Timing{}), compute.Decrement{Cause: "lapse", Table: force(0.1), Timing: constantForce})
	result := valued(t, issue(product(causes, claim(4, "death"), surrender, maturity(), premiums(compute.Continuously)), 8, 1, 60), at(simulatedInterest))
	confirm(t, result, func() float64 {
		dies, lapses := d.lifetime(rates, d.Float64), d.ExpFloat64()/0.1
		end := min(dies, lapses, 8)
		benefit := discounted(8)
		switch end {
		case dies:
			benefit = discounted(math.Ceil(4*dies) / 4)
		case lapses:
			benefit = 0.05 * lapses * discounted(lapses)
		}
		return benefit - result.Premium*paidBetween(0, end)
	})
}

func TestSimulatedCouples(t *testing.T) {
	d := newDice(2)
	x, y := d.lifeTable().rates, d.lifeTable().rates
	causes := couple(death(byAge(60, x...), compute.Timing{Spread: compute.Beta, A: 0.5, B: 1})[0], death(byAge(60, y...), compute.Timing{})[0])
	result := valued(t, issue(product(causes, while("not 1 and 2", annuity(compute.Continuously)),
		while("1", claim(compute.Continuously, "hers")), premiums(compute.Continuously)), 0, 1, 60, 60), at(simulatedInterest))
	confirm(t, result, func() float64 {
		he, she := d.lifetime(x, func() float64 { return math.Pow(d.Float64(), 2) }), d.lifetime(y, d.Float64)
		if she < he {
			return discounted(she) - result.Premium*paidBetween(0, she)
		}
		return paidBetween(he, she) - result.Premium*paidBetween(0, he)
	})
}

// incomeProtection pays while sick and on death, with premiums waived while sick.
func incomeProtection(sickness, recovery, dying, dyingSick float64) *compute.Product {
	return product([]compute.Decrement{
		{Cause: "sickness", Table: force(sickness), Timing: constantForce, From: "healthy", To: "sick"},
		{Cause: "recovery", Table: force(recovery), Timing: constantForce, From: "sick", To: "healthy"},
		{Cause: "death", Table: force(dying), Timing: constantForce, From: "healthy"},
		{Cause: "death when sick", Table: force(dyingSick), Timing: constantForce, From: "sick"},
	}, while("sick", annuity(compute.Continuously)), claim(compute.Continuously, "death", "death when sick"), premiums(compute.Continuously))
}

func TestSimulatedSickness(t *testing.T) {
	const term = 10
	d, moving, dying := newDice(3), [2]float64{0.3, 1.5}, [2]float64{0.02, 0.2}
	result := valued(t, issue(incomeProtection(moving[0], moving[1], dying[0], dying[1]), term, 1, 40), at(simulatedInterest))
	confirm(t, result, func() (loss float64) {
		for now, state := 0.0, 0; now < term; state = 1 - state {
			moves, dies := now+d.ExpFloat64()/moving[state], now+d.ExpFloat64()/dying[state]
			next := min(moves, dies, term)
			loss += [2]float64{-result.Premium, 1}[state] * paidBetween(now, next)
			if now = next; next == dies {
				return loss + discounted(dies)
			}
		}
		return loss
	})
}

// A book of Gerber's policies holds exponential reserves, and books each year's
// loss as in his (31). Ruin must come, but no more often than his theorem says.
func TestSimulatedRuinKeepsWithinGerbersBound(t *testing.T) {
	const books, policies, face, capital, v = 20_000, 40, 20_000, 40_000, 1 / 1.04
	basis := gerberBasis(compute.ExponentialPremium)
	basis.Capital = capital
	rows := scheduled(t, gerberPolicy(face), basis)
	totals, _ := valueBook(t, compute.Portfolio{}, []compute.Row{{Policy: *gerberPolicy(face), Count: policies, Bases: []*compute.Basis{basis}}})
	near(t, "bound", totals.Risk.RuinBound, math.Exp(-2), 1e-12)

	d, ruined, growth := newDice(4), 0.0, make([]float64, books)
	for book := range growth {
		alive, loss, discount := policies, 0.0, 1.0
		for k, q := range gerberRates.Values {
			loss -= discount * float64(alive) * rows[k].InitialExponentialReserve
			discount *= v
			for range alive {
				if d.Float64() < q {
					alive--
					loss += discount * face
				}
			}
			loss += discount * float64(alive) * rows[k+1].InitialExponentialReserve
			if loss >= capital {
				ruined++
				break
			}
		}
		growth[book] = math.Exp(basis.RiskAversion * loss)
	}
	if rate := ruined / books; rate > totals.Risk.RuinBound || rate < totals.Risk.RuinBound/20 {
		t.Errorf("%v of the books were ruined, against a bound of %v", rate, totals.Risk.RuinBound)
	}
	mean, deviation := stat.MeanStdDev(growth, nil)
	near(t, "his (36), stopped at ruin", mean, 1, 4*deviation/math.Sqrt(books))
}
