package compute

import (
	"xlval/compute/internal/calendar"
	"xlval/compute/internal/loss"
	"xlval/compute/internal/numeric"
	"xlval/internal/base/trace"
)

// premiums returns the method's premiums for a contract. Those that are solved
// come from its premium basis, at the pricing interest and with no stress.
func (w *worker) premiums(c *contract, use purpose) (premiums, *Fault) {
	if c.basis.premiumSource() == c.basis {
		return w.solvePremiums(c, use)
	}
	priced, fault := c.priced()
	if fault != nil {
		return premiums{}, fault
	}
	return w.solvePremiums(&priced, use)
}

// priced returns the contract as its premium basis sees it.
func (c *contract) priced() (priced contract, fault *Fault) {
	source := c.basis.premiumSource()
	if fault = priced.set(c.policy, source); source.Date.Equal(c.basis.Date) {
		priced.clock = c.clock
	}
	return priced, fault
}

func (w *worker) solvePremiums(c *contract, use purpose) (premiums, *Fault) {
	method := c.basis.Method
	if use&netOfMethod != 0 {
		method = NetPremium
	}
	if method == GrossPremium && c.policy.Premium != nil {
		return level(*c.policy.Premium, trace.Contract), nil
	}
	if assumed := w.basisModel(c.policy.Product, c.basis, use); assumed.fault != nil || !c.needsPremium(assumed.productModel) {
		return premiums{}, assumed.fault
	}
	if use |= forPricing; use&netOfMethod == 0 {
		use |= c.basis.expected()
	}
	atIssue, fault := w.equationOfValue(c, use, 0)
	if fault != nil {
		return premiums{}, fault
	}
	net, fault := atIssue.equivalence()
	switch {
	case fault != nil:
		return premiums{}, fault
	case method == ExponentialPremium:
		return w.exponentialPremium(c, use&^byWoolhouse, net)
	case method == FPT || method == CRVM:
		return w.modifiedPremiums(c, use, atIssue, net)
	}
	return level(net, trace.Equivalence), nil
}

// needsPremium says that some flow takes the method's premium.
func (c *contract) needsPremium(p *productModel) bool {
	for i := 0; p.premium && i < len(p.flows); i++ {
		if f := &p.flows[i]; f.Amount.Premium && !c.takesContractPremium(f) {
			return true
		}
	}
	return false
}

// equationOfValue is an expected loss as a function of the premiums:
// fixed + first·(first-year premium) + later·(later premium).
type equationOfValue struct {
	fixed, first, later float64
	// income is the part of later that is premiums coming in.
	income float64
}

// equationOfValue returns the expected loss at an anniversary, in the state at issue, as a present value at issue.
func (w *worker) equationOfValue(c *contract, use purpose, year int) (equationOfValue, *Fault) {
	at := calendar.Anniversary(year)
	unit, fault := w.unitValues(c, use, at)
	if fault != nil {
		return equationOfValue{}, fault
	}
	var b equationOfValue
	for i, mean := range w.read(unit, 0, at)[:unit.columns.width] {
		column := unit.unitColumns.meanings[i]
		f := &unit.flows[column.flow]
		mean *= c.weight(f, unitPremium, false)
		switch {
		case !f.Amount.Premium || c.takesContractPremium(f):
			b.fixed += mean
		case column.firstYear:
			b.first += mean
		default:
			b.later += mean
			if column.kind == Premium {
				b.income += mean
			}
		}
	}
	if !numeric.Finite(b.fixed + b.first + b.later) {
		return b, unit.undefined(at, 0)
	}
	return b, nil
}

// equivalence returns the level premium that makes the expected loss 0:
//
//	P = -fixed / (first + later)
func (b equationOfValue) equivalence() (float64, *Fault) {
	switch {
	case b.first == 0 && b.income == 0:
		return 0, inPolicy("Premium").faultf("the premium cannot be solved, because none falls due; check the Start and End of the premium against the age and term, or give a Premium")
	case b.first+b.later >= 0:
		return 0, inPolicy("Premium").faultf("no premium can pay for this policy: each unit of premium brings at least as much in refunds and expenses; check the rows that have the factor premium")
	}
	return -b.fixed/(b.first+b.later) + 0, nil
}

// exponentialPremium finds the premium at which the exponential reserve at
// issue is 0. That reserve is convex in the premium, and is not below 0 at the
// equivalence premium.
func (w *worker) exponentialPremium(c *contract, use purpose, net float64) (premiums, *Fault) {
	at := calendar.Anniversary(0)
	unit, fault := w.unitValues(c, use, at)
	if fault != nil {
		return premiums{}, fault
	}
	reserve := func(premium float64) float64 {
		l, a := w.wholeLoss(c, unit.productModel, level(premium, trace.Exponential)), c.basis.RiskAversion
		w.pass.begin(&unit.policyModel, l, demands{aversion: a}, loss.Means(1), loss.Exponential(a))
		w.pass.backTo(at)
		return w.pass.losses[1].Of(0)[0]
	}
	premium, found := numeric.FirstRoot(reserve, net)
	if !found {
		return premiums{}, inPolicy("Premium").faultf("no premium makes the exponential reserve at issue 0: too much can be lost before enough premium comes in; " +
			"lower the Risk aversion or the sum assured, or have premiums paid in advance")
	}
	return level(premium, trace.Exponential), nil
}
