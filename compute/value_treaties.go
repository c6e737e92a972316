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

		weights := w.retainedWeights(&v)
		means, variance := w.meansAndVariance(&v, o.standing, weights)
		mean := floats.Dot(weights, means[:len(weights)]) / v.discount
		retained.add(o.chance, o.paid(v.unit.product, false)-o.paid(v.unit.product, true)+mean, max(variance, 0)/(v.discount*v.discount))
		if v.basis.Woolhouse {
			means = w.means(expected, o.standing, at)
		}
		w.cede(&v, o, means, r.Treaties)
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
	if r.ExponentialReserve = w.retainedExponential(&v, retained.mean) / v.discount; !numeric.Finite(r.ExponentialReserve) {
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

// retainedWeights are those of the unit columns in the retained loss.
func (w *worker) retainedWeights(v *valued) []float64 {
	weights := w.unitWeights(&v.contract, v.unit, v.premiums)
	for i, column := range v.unit.unitColumns.meanings {
		if column.treaty != office {
			weights[i] = -weights[i]
		}
	}
	return weights
}

// retainedLoss returns two columns whose sum is the retained loss. The gross loss has
// one to itself, so that a payment of the reserve can be taken of that alone.
func (w *worker) retainedLoss(c *contract, p *productModel, prem premiums) *lossColumns {
	l := c.weigh(&w.own, p, prem, 2, func(i int) int { return int(truth(p.flows[i].ceded())) })
	for i := range p.flows {
		if p.flows[i].ceded() {
			l.later[i].weight, l.first[i].weight = -l.later[i].weight, -l.first[i].weight
		}
	}
	l.shares = []float64{1, 0}
	return l
}

// retainedExponential returns the exponential reserve of the retained loss, as a present value.
func (w *worker) retainedExponential(v *valued, mean float64) float64 {
	m, at, aversion := &v.unit.policyModel, v.valuation(), v.aversion()
	l := w.retainedLoss(&v.contract, m.productModel, v.premiums)
	if sum, r := *l, &v.risk; v.leaving == nil {
		if sum.shares = nil; !r.known {
			w.walkForRisk(m, &sum, v.state, at, r)
		}
		if r.known {
			return mean*v.discount + r.margin
		}
	}
	measure := loss.OfSum{Measure: loss.Exponential(aversion)}
	w.pass.begin(m, l, demands{aversion: aversion, from: v.origin()}, loss.Means(2), measure)
	w.pass.backTo(at)
	value := v.overOutcomes(measure, w.pass.losses[1].Values, l)
	return value[0] + value[1]
}
