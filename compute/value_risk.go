package compute

import (
	"math"

	"xlval/compute/internal/calendar"
	"xlval/compute/internal/loss"
	"xlval/compute/internal/numeric"
)

func (b *Basis) measuresRisk() bool { return b.RiskAversion > 0 || b.VarianceLoading != nil }

func (v *valued) wantsRisk() bool { return v.basis.measuresRisk() && !v.meansOnly }

// aversion returns Gerber's a, for a loss that is a present value as the policy's model takes it.
func (v *valued) aversion() float64 { return v.basis.RiskAversion * v.riskWeight() / v.discount }

// riskWeight returns Gerber's w, which is 1 at the date that risk is measured from.
func (v *valued) riskWeight() float64 {
	if v.basis.RiskFromIssue {
		return v.discount / v.unit.discount.factor(0)
	}
	return 1
}

func tooAverse() *Fault {
	return inBasis("Risk aversion").faultf("the exponential reserve is too large to compute, as when a large claim can recur without limit; lower the Risk aversion")
}

// measureRisk returns some moments of a policy's loss and, if there is an aversion, its exponential reserve.
func (w *worker) measureRisk(v *valued, l *lossColumns, order loss.Moments, aversion float64) (moments []float64, exponential float64) {
	m, at, d := &v.unit.policyModel, v.valuation(), demands{order: 3, aversion: aversion, from: v.origin()}
	if r := &v.risk; order == 3 && v.leaving == nil {
		if !r.known {
			w.walkForRisk(m, l, v.state, at, r)
		}
		if mean := v.mean * v.discount; r.known {
			return []float64{mean, r.variance, r.third}, mean + r.margin
		}
	}
	if aversion > 0 {
		w.pass.begin(m, l, d, order, loss.Exponential(aversion))
	} else {
		w.pass.begin(m, l, d, order)
	}
	if w.pass.backTo(at); aversion > 0 {
		exponential = v.overOutcomes(loss.Exponential(aversion), w.pass.losses[1].Values, l)[0]
	}
	return v.overOutcomes(order, w.pass.losses[0].Values, l), exponential
}

// risk sets the reserves that depend on more than the mean. They are not
// proportional to a policy's amounts, so each policy has a pass of its own.
func (w *worker) risk(v *valued, result *Result) *Fault {
	basis, m, at := v.basis, &v.unit.policyModel, v.valuation()
	if !v.wantsRisk() {
		return nil
	}
	if math.IsNaN(v.riskWeight()) {
		return m.undefined(calendar.Anniversary(0), 0)
	}
	if basis.VarianceLoading != nil {
		result.VarianceReserve = result.Reserve + *basis.VarianceLoading*v.riskWeight()*result.StdDev*result.StdDev
	}
	b, order, l := v.aversion(), loss.Moments(max(3, basis.Cumulants)), w.wholeLoss(&v.contract, m.productModel, v.premiums)
	value, exponential := w.measureRisk(v, l, order, b)
	result.ThirdMoment = value[2] / numeric.Power(v.discount, 3)
	if basis.Cumulants > 0 {
		result.CumulantReserve = loss.CumulantSum(value, basis.Cumulants, b) / v.discount
	}
	if b > 0 {
		result.ExponentialReserve = exponential / v.discount
	}
	if b == 0 && !numeric.Finite(result.ThirdMoment) {
		return m.undefined(at, v.state)
	}
	if !numeric.Finite(result.ThirdMoment) || b > 0 && !numeric.Finite(result.ExponentialReserve) || basis.Cumulants > 0 && !numeric.Finite(result.CumulantReserve) {
		return tooAverse()
	}
	return nil
}
