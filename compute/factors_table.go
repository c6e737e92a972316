package compute

import (
	"cmp"
	"math"
	"slices"

	"xlval/compute/internal/loss"
	"xlval/compute/internal/survival"

	"gonum.org/v1/gonum/floats"
)

// radix is the number of lives that a life table starts with.
const radix = 100_000

// table returns the life table, which ends with a rate of 1, with the last age
// that every cause has a rate for, or at the oldest age.
func (c *cohort) table() ([]AgeFactors, *Fault) {
	var ages []AgeFactors
	for survivors := float64(radix); survivors > 0; {
		year := len(ages)
		if year > 0 && (c.IssueAge+year > oldestAge || c.runsOut(year)) {
			break
		}
		row, fault := c.row(year, survivors)
		if fault != nil {
			return nil, fault
		}
		ages, survivors = append(ages, row), survivors-row.Exits
	}
	addValuesForLife(ages, 1/(1+c.Interest))
	return ages, nil
}

// model returns the engine's model of some causes, up to the end of a year.
func (c *cohort) model(year int, causes []Decrement) (v valued, fault *Fault) {
	if fault = v.set(c.cover(year, causes, onExit(causes[:1], 1), 0)); fault == nil {
		fault = c.worker.prepare(&v, 0)
	}
	return v, fault
}

func (c *cohort) runsOut(year int) bool {
	v, fault := c.model(year, c.Decrements)
	for row := range c.Decrements {
		if fault == nil && v.unit.rate(new(survival.Rate), row, year, 0) == survival.NoRate {
			return true
		}
	}
	return false
}

func (c *cohort) row(year int, survivors float64) (AgeFactors, *Fault) {
	q, fault := c.value(year, c.Decrements, onExit(c.Decrements, 1), 0)
	if fault != nil {
		return AgeFactors{}, fault
	}
	lived, livedFault := c.value(year, c.Decrements, CashFlow{On: OnSurvival, PerYear: Continuously}, 0)
	v, fault := c.model(year, c.Decrements)
	if fault = cmp.Or(livedFault, fault); fault != nil {
		return AgeFactors{}, fault
	}
	if q > 1-survival.RoundingInRates {
		q = 1
	}
	row := AgeFactors{Age: c.IssueAge + year, Survivors: survivors, Exits: survivors * q, Rate: q, Lived: survivors * lived, CentralRate: math.NaN()}
	if lived > 0 {
		row.CentralRate = q / lived
	}
	row.Force = v.unit.forceAtMidYear(year)
	given := make([]float64, len(c.Decrements))
	for i := range given {
		var r survival.Rate
		v.unit.rate(&r, i, year, 0)
		given[i] = r.Q
	}
	for i, q := range given {
		row.Rates = append(row.Rates, CauseRates{Given: q, Dependent: c.dependentRate(year, i), Independent: c.independentRate(year, i, given)})
	}
	return row, nil
}

// forceAtMidYear returns the force of all causes together, or NaN.
func (m *policyModel) forceAtMidYear(year int) float64 {
	middle, rates, force := survival.At(0.5), make([]survival.Rate, len(m.chain.rows)), 0.0
	for index := range m.chain.curves {
		var p survival.Curve
		m.loadCurve(&p, index, rates, year, middle.Gone)
		p.Begin(rates, middle)
		if slices.ContainsFunc(p.Rows, func(row int) bool { return rates[row].JumpsAt(middle.Gone) }) || !p.Forces && p.Left(rates, middle) == 0 {
			return math.NaN()
		}
		for _, row := range p.Acting {
			if p.Forces {
				force += rates[row].ForceAt(middle.Gone)
			} else {
				force += rates[row].Density(middle) / p.Within(rates, middle)
			}
		}
	}
	return force
}

// readAs returns the causes with their rates taken as dependent, or as independent.
func (c *cohort) readAs(dependent bool) []Decrement {
	causes := slices.Clone(c.Decrements)
	for i := range causes {
		causes[i].Dependent = dependent
	}
	return causes
}

// dependentRate is the chance of leaving by a cause if the rates are independent.
// The rates have been valued as they are given, so a fault can only be that their
// timings do not allow this reading, for which the answer is NaN.
func (c *cohort) dependentRate(year, row int) float64 {
	q, _ := c.value(year, c.readAs(false), onExit(c.Decrements[row:row+1], 1), 0)
	return q
}

// independentRate is what a cause would take alone, at the force that it has if
// the rates are dependent. Where they sum to 1, that force has no bound.
func (c *cohort) independentRate(year, row int, given []float64) float64 {
	total := floats.Sum(given)
	switch {
	case given[row] == 0 || given[row] == total:
		return given[row]
	case total > 1-survival.RoundingInRates:
		return math.NaN()
	}
	// A pass can keep only leading causes, and moving this one first would change
	// the order of exits at one instant. So it follows from survival with the
	// causes before it, and with those and this one.
	before, with := 1.0, c.survivalWithFirst(year, row+1)
	if row > 0 {
		before = c.survivalWithFirst(year, row)
	}
	return 1 - with/before
}

// survivalWithFirst is the chance of lasting a year if only the first causes act,
// or NaN if the timings do not allow dependent rates.
func (c *cohort) survivalWithFirst(year, kept int) float64 {
	var v valued
	w := c.worker
	if v.set(c.cover(year, c.readAs(true), CashFlow{On: OnMaturity}, 0)) != nil || w.prepare(&v, 0) != nil {
		return math.NaN()
	}
	w.pass.begin(&v.unit.policyModel, w.wholeLoss(&v.contract, v.unit.productModel, v.premiums), demands{kept: kept}, loss.Covariances(1))
	w.pass.backTo(v.valuation())
	return w.pass.losses[0].Of(v.state)[0]
}

// addValuesForLife works back from the table's end, at the discount factor v:
//
//	e(x) = p (1 + e(x+1))     A(x) = v (q + p A(x+1))
//	ä(x) = 1 + v p ä(x+1)     IA(x) = A(x) + v p IA(x+1)
func addValuesForLife(ages []AgeFactors, v float64) {
	var next AgeFactors
	if n := math.NaN(); ages[len(ages)-1].Rate < 1 {
		next = AgeFactors{CurtateExpectation: n, CompleteExpectation: n, Insurance: n, Annuity: n, Increasing: n}
	}
	for i := range slices.Backward(ages) {
		row := &ages[i]
		p := 1 - row.Rate
		row.CurtateExpectation = p * (1 + next.CurtateExpectation)
		row.CompleteExpectation = row.Lived/row.Survivors + p*next.CompleteExpectation
		row.Insurance = v * (row.Rate + p*next.Insurance)
		row.Annuity = 1 + v*p*next.Annuity
		row.Increasing = row.Insurance + v*p*next.Increasing
		next = *row
	}
}
