package compute_test

import (
	"fmt"
	"math"
	"testing"

	"xlval/compute"
)

var frequencies = []int{1, 2, 4, 12, compute.Continuously}

// fraction is Willmot's S, the part of the year of death that is lived.
type fraction struct{ course }

func fractionUnder(timing compute.Timing) fraction {
	f := fraction{course{rate: 1}}
	f.spread(timing)
	return f
}

// distribution is his H, before any exit that opens a period at s.
func (f fraction) distribution(s float64) float64 {
	h := 1 - f.left(pointAt(s))
	for _, j := range f.jumps {
		if j.s > s+sameTime || j.opens && j.s > s-sameTime {
			h -= j.drop
		}
	}
	return h
}

func (f fraction) expectation(g func(s float64) float64) (sum float64) {
	for _, n := range rules[len(rules)-1] {
		sum += n.weight * f.density(n.point) * g(n.s)
	}
	for _, j := range f.jumps {
		sum += j.drop * g(j.s)
	}
	return sum
}

// factors are worked from his (24), (26), (34), (35) and (39).
func (f fraction) factors(perYear int, i float64) compute.FrequencyFactors {
	delta, d, m := math.Log1p(i), i/(1+i), float64(perYear)
	phi, dm := f.expectation(func(s float64) float64 { return math.Pow(1+i, 1-s) }), delta
	if perYear != compute.Continuously {
		phi, dm = 0, -m*math.Expm1(-delta/m)
		for j := 1.0; j <= m; j++ {
			phi += math.Pow(1+i, 1-j/m) * (f.distribution(j/m) - f.distribution((j-1)/m))
		}
	}
	alpha, beta := d*phi/dm, (phi-1)/dm
	return compute.FrequencyFactors{PerYear: perYear, Phi: phi, Alpha: alpha, Beta: beta, Psi: alpha - d*beta}
}

// yearly gives the textbook's yearly functions of a run of rates.
type yearly struct {
	rates []float64
	i     float64
}

func (y yearly) from(k int) yearly  { return yearly{y.rates[k:], y.i} }
func (y yearly) first(n int) yearly { return yearly{y.rates[:n], y.i} }

// sum adds the value of what is paid at the start of each year k, by its rate q.
func (y yearly) sum(paid func(k, q float64) float64) (sum float64) {
	weight := 1.0
	for k, q := range y.rates {
		sum += weight * paid(float64(k), q)
		weight *= (1 - q) / (1 + y.i)
	}
	return sum
}

func (y yearly) annuity() float64 { return y.sum(func(_, _ float64) float64 { return 1 }) }
func (y yearly) insurance() float64 {
	return y.sum(func(_, q float64) float64 { return q / (1 + y.i) })
}
func (y yearly) increasing() float64 {
	return y.sum(func(k, q float64) float64 { return (k + 1) * q / (1 + y.i) })
}
func (y yearly) endowment() float64 { return 1 - y.i/(1+y.i)*y.annuity() }

func (d *dice) lifeTable() yearly {
	return yearly{append(d.values(11, 0.001, 0.3), 1), oneOf(d, -0.03, d.between(0.01, 0.2))}
}

func TestWillmotsInsurancesAndAnnuities(t *testing.T) {
	forSeeds(t, 40, func(t *testing.T, d *dice) {
		timing, life := d.distribution(), d.lifeTable()
		s := fractionUnder(timing)
		value := func(flow compute.CashFlow, term, i float64) float64 {
			return valued(t, issue(product(death(byAge(60, life.rates...), timing), flow), term, 1, 60), at(i)).PVBenefits
		}
		curtate := yearly{life.rates, 0}.annuity() - 1
		near(t, "(14)", value(annuity(compute.Continuously), 0, 0), curtate+s.expectation(func(s float64) float64 { return s }), 1e-9)

		increasing := claim(compute.Continuously, "death")
		increasing.Amount.TimePower = 1
		want := s.factors(compute.Continuously, life.i).Phi*(life.increasing()-life.insurance()) +
			s.expectation(func(s float64) float64 { return s * math.Pow(1+life.i, 1-s) })*life.insurance()
		near(t, "(29)", value(increasing, 0, life.i), want, 1e-9)

		for _, m := range frequencies {
			f := s.factors(m, life.i)
			near(t, fmt.Sprint("(25) for ", m), value(claim(m, "death"), 0, life.i), f.Phi*life.insurance(), 1e-9)
			near(t, fmt.Sprint("(33) for ", m), value(annuity(m), 0, life.i), f.Alpha*life.annuity()-f.Beta, 1e-9)
			near(t, fmt.Sprint("(38) for ", m), value(annuity(m), 7, life.i), f.Psi*life.first(7).annuity()-f.Beta*life.first(7).insurance(), 1e-9)
		}
	})
}

func TestWillmotsReserves(t *testing.T) {
	forSeeds(t, 40, func(t *testing.T, d *dice) {
		timing, life, k := d.distribution(), d.lifeTable(), 1+d.IntN(5)
		m, j := oneOf(d, frequencies...), oneOf(d, frequencies...)
		fm, fj := fractionUnder(timing).factors(m, life.i), fractionUnder(timing).factors(j, life.i)
		value := func(term float64, flows ...compute.CashFlow) compute.Result {
			return valued(t, aged(issue(product(death(byAge(60, life.rates...), timing), flows...), term, 1, 60), float64(k)), at(life.i))
		}
		near(t, "(42)", value(0, claim(j, "death"), premiums(m)).Reserve,
			fj.Phi*(life.from(k).insurance()-life.insurance())/(1-fm.Phi*life.insurance()), 1e-9)

		paying := life.first(7)
		termReserve := paying.from(k).insurance() - paying.insurance()/paying.annuity()*paying.from(k).annuity()
		once := value(10, claim(j, "death"), maturity(), until(7, premiums(1)))
		often := value(10, claim(j, "death"), maturity(), until(7, premiums(m)))
		near(t, "(43)", often.Reserve, once.Reserve+often.Premium*fm.Beta*termReserve, 1e-9)
	})
}

// smoothDistribution draws an H without a jump.
func (d *dice) smoothDistribution() compute.Timing {
	for {
		if timing := d.distribution(); timing.Spread != compute.Mass {
			return timing
		}
	}
}

// The first part of Loewy's split values the first cause alone, at its force.
func TestWillmotsIndependentRate(t *testing.T) {
	forSeeds(t, 20, func(t *testing.T, d *dice) {
		timing, rates := d.smoothDistribution(), d.values(3, 0.01, 0.33)
		var causes []compute.Decrement
		for j, q := range rates {
			causes = append(causes, compute.Decrement{Cause: fmt.Sprint("cause ", j), Table: compute.Flat(q), Timing: timing, Dependent: true})
		}
		all := rates[0] + rates[1] + rates[2]
		splits := splitByCause(t, issue(product(causes, claim(1, "cause 0"), premiums(1)), 1, 1, 60), at(0))
		near(t, "(50)", splits.Causes[0].Loewy.Premium, 1-math.Pow(1-all, rates[0]/all), 1e-9)
	})
}

func TestWoolhouseChangesExpectedValuesOnly(t *testing.T) {
	forSeeds(t, 10, func(t *testing.T, d *dice) {
		life, k := d.lifeTable(), d.IntN(5)
		causes, basis := death(byAge(60, life.rates...), d.timing()), at(life.i)
		basis.Woolhouse = true
		rest := life.first(8).from(k)
		lost := 1 - (rest.endowment() - rest.insurance())
		for _, m := range []int{1, 2, 4, 12} {
			for _, arrears := range []bool{false, true} {
				flow, share := annuity(m), float64(m-1)/float64(2*m)
				if flow.Arrears = arrears; arrears {
					share += 1 / float64(m)
				}
				policy := aged(issue(product(causes, flow), 8, 1, 60), float64(k))
				got := valued(t, policy, basis)
				near(t, fmt.Sprint("annuity ", m, arrears), got.Reserve, rest.annuity()-share*lost, 1e-9)
				near(t, "standard deviation", got.StdDev, valued(t, policy, at(life.i)).StdDev, 1e-9)
			}
		}
		whole := life.insurance() / (life.annuity() - 11.0/24)
		got := valued(t, aged(issue(product(causes, claim(1, "death"), premiums(12)), 0, 1, 60), float64(k)), basis)
		near(t, "premium", got.Premium, whole, 1e-9)
		near(t, "(47)", got.Reserve, (1+11.0/24*whole)*(1-life.from(k).annuity()/life.annuity()), 1e-9)
	})
}
