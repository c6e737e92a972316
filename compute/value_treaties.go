package compute

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"xlval/compute/internal/loss"
	"xlval/compute/internal/numeric"
)

// cededSide returns a prepared policy with its treaties' model, whose expected values are those of the treaties' rows.
func (w *worker) cededSide(v *valued) (ceded valued, fault *Fault) {
	ceded = *v
	ceded.side = forTreaties
	if ceded.unit, fault = w.unitValues(&ceded.contract, forTreaties, v.valuation()); fault != nil {
		return ceded, fault
	}
	ceded.standing, fault = ceded.standingIn(ceded.unit.basisModel)
	return ceded, fault
}

// readGross is read, at the valuation. The treaties' model has the office's columns first, so one pass serves both.
func (w *worker) readGross(v *valued) []float64 {
	if v.withTreaties = nil; v.unit.reinsured {
		if ceded, fault := w.cededSide(v); fault == nil && ceded.unit.meansOnly == v.unit.meansOnly {
			w.withTreaties = append(w.withTreaties[:0], w.read(ceded.unit, ceded.standing, v.valuation())...)
			if both, width := w.withTreaties, v.unit.unitColumns.width; numeric.Finite(floats.Sum(both)) {
				v.withTreaties, w.value = both, append(append(w.value[:0], both[:width]...), both[ceded.unit.unitColumns.width:][:v.unit.size()-width]...)
				return w.value
			}
		}
	}
	return w.read(v.unit, v.standing, v.valuation())
}

// reinsure sets what a policy's treaties make of its loss L. With C the present value of
// what is received less what is paid, the ceded reserve is E[C], and the retained loss L - C.
func (w *worker) reinsure(gross *valued, result *Result) *Fault {
	v, fault := w.cededSide(gross)
	if fault != nil {
		return fault
	}
	at, r := v.valuation(), &Retention{ExponentialReserve: math.NaN(), Treaties: make([]Cession, len(v.unit.treaties))}
	expected := v.unit
	if v.basis.Woolhouse {
		if expected, fault = w.unitValues(&v.contract, forTreaties|byWoolhouse, at); fault != nil {
			return fault
		}
	}
	var retained meanAndVariance
	for o := range v.outcomes() {
		value := v.withTreaties
		if value == nil || v.leaving != nil {
			value = w.read(v.unit, o.standing, at)
		}
		if !v.meansOnly {
			mean, variance := w.retain(&v, o.standing, value)
			retained.add(o.chance, o.paid(v.unit.product, false)-o.paid(v.unit.product, true)+mean, variance)
		}
		if v.basis.Woolhouse {
			value = w.read(expected, o.standing, at)
		}
		w.cede(&v, o, value, r.Treaties)
	}
	for i, name := range v.unit.treaties {
		r.Treaties[i].Treaty = name
		r.Ceded += r.Treaties[i].Ceded()
	}
	if r.Reserve, r.StdDev = result.Reserve-r.Ceded, retained.deviation(); !numeric.Finite(r.Reserve + r.StdDev) {
		return v.unit.undefined(at, v.state)
	}
	if result.Reinsured = r; v.meansOnly {
		r.StdDev = math.NaN()
	}
	if v.meansOnly || v.basis.RiskAversion == 0 {
		return nil
	}
	b := v.aversion()
	value := w.retainedLoss(&v, demands{aversion: b}, loss.Exponential(b))
	if r.ExponentialReserve = (value[0] + value[1]) / v.discount; !numeric.Finite(r.ExponentialReserve) {
		return tooAverse()
	}
	return nil
}

// cede adds an outcome's part to the present values under each treaty.
func (w *worker) cede(v *valued, o outcome, value []float64, treaties []Cession) {
	for i, column := range v.unit.unitColumns.meanings {
		if column.treaty == office {
			continue
		}
		switch pv, c := o.chance*v.columnWeight(v.unit.productModel, column, v.premiums)*value[i]/v.discount, &treaties[column.treaty]; column.kind {
		case Benefit:
			c.Benefits += pv
		case Expense:
			c.Expenses += pv
		case Premium:
			c.Premiums -= pv
		}
	}
	for _, claim := range o.claims {
		if row := &v.unit.product.CashFlows[claim.row]; row.ceded() {
			treaties[indexOf(v.unit.treaties, row.Treaty)].Benefits += o.chance * claim.amount
		}
	}
}

// retain returns the mean and the variance of the retained loss, from the unit values of a standing.
func (w *worker) retain(v *valued, s standing, value []float64) (mean, variance float64) {
	w.expect(&v.contract, v.unit, v.premiums, value)
	for i, column := range v.unit.unitColumns.meanings {
		if column.treaty != office {
			w.weights[i] = -w.weights[i]
		}
		mean += w.weights[i] * value[i]
	}
	variance, size := v.unit.covariances().Variance(value, w.weights)
	if variance < cancellation*size { // as when all is ceded
		alone := *v
		alone.standing, alone.leaving = s, nil
		variance = w.retainedLoss(&alone, demands{}, loss.Covariances(1))[2]
	}
	return mean / v.discount, max(variance, 0) / (v.discount * v.discount)
}

// grossAndCeded returns two columns whose sum is the retained loss. The gross loss has
// one to itself, so that a payment of the reserve can be taken of that alone.
func (w *worker) grossAndCeded(c *contract, p *productModel, prem premiums) *lossColumns {
	l := c.weigh(&w.own, p, prem, 2, func(i int) int { return int(truth(p.flows[i].ceded())) })
	for i := range p.flows {
		if p.flows[i].ceded() {
			l.later[i].weight, l.first[i].weight = -l.later[i].weight, -l.first[i].weight
		}
	}
	l.shares = []float64{1, 0}
	return l
}

// retainedLoss takes a measure of the retained loss by a pass of the policy's own.
func (w *worker) retainedLoss(v *valued, d demands, of loss.Measure) []float64 {
	m, at := &v.unit.policyModel, v.valuation()
	l := w.grossAndCeded(&v.contract, m.productModel, v.premiums)
	d.from = v.origin()
	measure := loss.OfSum{Measure: of}
	w.pass.begin(m, l, d, loss.Means(2), measure)
	w.pass.backTo(at)
	return v.overOutcomes(measure, w.pass.losses[1].Values, l)
}
