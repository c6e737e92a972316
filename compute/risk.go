package compute

import "math"

func (b *Basis) measuresRisk() bool { return b.RiskAversion > 0 || b.VarianceLoading != nil }

// risk sets the reserves that depend on more than the mean. They are not
// proportional to a policy's amounts, so each policy has a pass of its own.
func (w *worker) risk(v *valued, result *Result) *Fault {
	basis, m, at := v.basis, &v.cell.model, v.valuation()
	if !basis.measuresRisk() {
		return nil
	}
	// Gerber's weight w is 1 at the date that risk is measured from.
	weight := 1.0
	if basis.RiskFromIssue {
		if weight = v.discount / m.discount.factor(0); math.IsNaN(weight) {
			return m.undefined(anniversary(0), 0)
		}
	}
	if basis.VarianceLoading != nil {
		result.VarianceReserve = result.Reserve + *basis.VarianceLoading*weight*result.StdDev*result.StdDev
	}
	b := basis.RiskAversion * weight / v.discount
	order, l := moments(max(3, basis.Cumulants)), w.loss(&v.contract, m.plan, v.premiums)
	if b > 0 {
		w.pass.begin(m, l, demands{order: 3, aversion: b}, order, equivalent(b))
	} else {
		w.pass.begin(m, l, demands{order: 3}, order)
	}
	w.pass.backTo(at)
	var room [maxCumulants]float64
	value := m.read(room[:order], w.pass.tracks[0].values, l, v.state, at)
	result.ThirdMoment = value[2] / power(v.discount, 3)
	if basis.Cumulants > 0 {
		result.CumulantReserve = cumulantSum(value, basis.Cumulants, b) / v.discount
	}
	if b > 0 {
		result.ExponentialReserve = m.read(room[:1], w.pass.tracks[1].values, l, v.state, at)[0] / v.discount
	}
	if !finite(result.ThirdMoment) || b > 0 && !finite(result.ExponentialReserve) || basis.Cumulants > 0 && !finite(result.CumulantReserve) {
		return inBasis("Risk aversion").faultf("the exponential reserve is too large to compute, as when a large claim can recur without limit; lower the Risk aversion")
	}
	return nil
}
