package compute

import (
	"math"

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
func (c *contract) priced() (contract, *Fault) {
	priced, fault := c.on(c.policy, c.basis.premiumSource())
	priced.premiums = c.premiums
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
	assumed := w.basisModel(c.policy.Product, c.basis, use)
	if assumed.fault != nil || !c.needsPremium(assumed.productModel) {
		return premiums{}, assumed.fault
	}
	if use |= forPricing; use&netOfMethod == 0 {
		use |= c.basis.expected()
	}
	net, atIssue, fault := w.equivalence(c, use, 0)
	solved := level(net, trace.Equivalence)
	if assumed.tangled&c.solvedPremium() != 0 {
		solved.source = trace.Searched
	}
	switch {
	case fault != nil:
		return premiums{}, fault
	case method == ExponentialPremium:
		return w.exponentialPremium(c, use&^byWoolhouse, net)
	case method == FPT || method == CRVM:
		return w.modifiedPremiums(c, use, atIssue, solved)
	}
	return solved, nil
}

// needsPremium says that some flow takes the method's premium.
func (c *contract) needsPremium(p *productModel) bool { return p.figures&c.solvedPremium() != 0 }

// solvedPremium returns the kinds of premium that are the method's for this policy.
func (c *contract) solvedPremium() reads {
	if c.policy.Premium != nil {
		return methodPremium
	}
	return anyPremium
}

// equivalence returns the level premium that makes the expected loss at an
// anniversary 0, and the equation there. Where the loss is not linear in the
// premium, that is the lowest which does, and the equation holds at it alone.
func (w *worker) equivalence(c *contract, use purpose, year int) (float64, equationOfValue, *Fault) {
	if w.basisModel(c.policy.Product, c.basis, use).tangled&c.solvedPremium() == 0 {
		equation, fault := w.equationOfValue(c, use, year)
		if fault != nil {
			return 0, equation, fault
		}
		premium, fault := equation.equivalence()
		return premium, equation, fault
	}
	var equation equationOfValue
	var fault *Fault
	trial := *c
	expected := func(premium float64) float64 {
		trial.premiums = level(premium, trace.Searched)
		equation, fault = w.equationOfValue(&trial, use, year)
		return equation.at(premium, fault)
	}
	start, size := 0.0, expected(0)
	if fault != nil { // as where the premium is divided by
		start, size = 1, expected(1)
	}
	if slope := equation.first + equation.later; slope < 0 && size > 0 {
		start = max(start, -equation.fixed/slope/2)
	}
	premium, found := numeric.FirstRoot(expected, start)
	switch left := expected(premium); {
	case fault != nil:
		return 0, equation, fault
	case !found:
		return 0, equation, inPolicy("Premium").faultf("no premium can pay for this policy: as the premium rises, the formulas that use it pay out as much; check them, or give a Premium")
	case math.Abs(left) > 1e-9*max(math.Abs(size), math.Abs(equation.fixed)):
		return 0, equation, inPolicy("Premium").faultf("no premium makes the expected loss 0, because a formula jumps at a premium of %.6g; give a Premium, or take the jump or the rounding out", premium)
	}
	return premium, equation, nil
}

// at returns the expected loss at a level premium, or NaN after a fault.
func (b equationOfValue) at(premium float64, fault *Fault) float64 {
	if fault != nil {
		return math.NaN()
	}
	return b.fixed + premium*(b.first+b.later)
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
	for i, mean := range w.means(unit, standing{}, at) {
		column := unit.unitColumns.meanings[i]
		f := &unit.flows[column.flow]
		mean *= c.weight(f, unitPremium, false)
		switch {
		case f.premium == nil || c.takesContractPremium(f):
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
	trial := *c
	var fault *Fault
	reserve := func(premium float64) float64 {
		var unit *unitValues
		trial.premiums = level(premium, trace.Exponential)
		if unit, fault = w.unitValues(&trial, use, at); fault != nil {
			return math.NaN()
		}
		l, a := w.wholeLoss(&trial, unit.productModel, trial.premiums), c.basis.RiskAversion
		r := risk{aversion: a}
		if mean := w.walkForRisk(&unit.policyModel, l, 0, at, &r); r.known {
			return mean + r.margin
		}
		w.pass.begin(&unit.policyModel, l, demands{aversion: a}, loss.Means(1), loss.Exponential(a))
		w.pass.backTo(at)
		return w.pass.losses[1].Of(0)[0]
	}
	premium, found := numeric.FirstRoot(reserve, net)
	if fault != nil {
		return premiums{}, fault
	}
	if !found {
		return premiums{}, inPolicy("Premium").faultf("no premium makes the exponential reserve at issue 0: too much can be lost before enough premium comes in; " +
			"lower the Risk aversion or the sum assured, or have premiums paid in advance")
	}
	return level(premium, trace.Exponential), nil
}
