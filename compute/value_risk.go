package compute

import (
	"math"

	"xlval/compute/internal/calendar"
	"xlval/compute/internal/loss"
	"xlval/compute/internal/numeric"
)

func (b *Basis) measuresRisk() bool { return b.RiskAversion > 0 || b.VarianceLoading != nil }

// risk sets the reserves that depend on more than the mean. They are not
// proportional to a policy's amounts, so each policy has a pass of its own.
func (w *worker) risk(v *valued, result *Result) *Fault {
	basis, m, at := v.basis, &v.unit.policyModel, v.valuation()
	if !basis.measuresRisk() {
		return nil
	}
	// Gerber's weight w is 1 at the date that risk is measured from.
	weight := 1.0
	if basis.RiskFromIssue {
		if weight = v.discount / m.discount.factor(0); math.IsNaN(weight) {
			return m.undefined(calendar.Anniversary(0), 0)
		}
	}
	if basis.VarianceLoading != nil {
		result.VarianceReserve = result.Reserve + *basis.VarianceLoading*weight*result.StdDev*result.StdDev
	}
	b := basis.RiskAversion * weight / v.discount
	order, l := loss.Moments(max(3, basis.Cumulants)), w.wholeLoss(&v.contract, m.productModel, v.premiums)
	d, cohort := demands{order: 3, aversion: b, from: v.at(at.T)}, m.cohortOf(v.standing, at.T)
	if b > 0 {
		w.pass.begin(m, l, d, order, loss.Exponential(b))
	} else {
		w.pass.begin(m, l, d, order)
	}
	w.pass.backTo(at)
	var room [loss.MaxMoment]float64
	value := m.read(room[:order], w.pass.losses[0].Values, l, cohort, at)
	result.ThirdMoment = value[2] / numeric.Power(v.discount, 3)
	if basis.Cumulants > 0 {
		result.CumulantReserve = loss.CumulantSum(value, basis.Cumulants, b) / v.discount
	}
	if b > 0 {
		result.ExponentialReserve = m.read(room[:1], w.pass.losses[1].Values, l, cohort, at)[0] / v.discount
	}
	if b == 0 && !numeric.Finite(result.ThirdMoment) {
		return m.undefined(at, v.state)
	}
	if !numeric.Finite(result.ThirdMoment) || b > 0 && !numeric.Finite(result.ExponentialReserve) || basis.Cumulants > 0 && !numeric.Finite(result.CumulantReserve) {
		return inBasis("Risk aversion").faultf("the exponential reserve is too large to compute, as when a large claim can recur without limit; lower the Risk aversion")
	}
	return nil
}
