package compute

import (
	"xlval/compute/internal/calendar"
	"xlval/compute/internal/loss"
	"xlval/internal/base/trace"
)

// modifiedPremiums returns the premiums of FPT or CRVM, given the expected loss
// at issue and the net premium. FPT's renewal premium makes the reserve at t = 1
// zero; under either method, the first year's makes that at issue zero.
func (w *worker) modifiedPremiums(c *contract, use purpose, atIssue equationOfValue, net premiums) (premiums, *Fault) {
	if atIssue.income == 0 || atIssue.first == 0 {
		return net, nil
	}
	trial, modified := *c, premiums{source: trace.PreliminaryTerm}
	trial.premiums = net
	afterYear, fault := w.equationOfValue(&trial, use, 1)
	if fault != nil || afterYear.income == 0 {
		return net, fault
	}
	if modified.later, _, fault = w.equivalence(c, use, 1); fault == nil && c.basis.Method == CRVM {
		if modified, fault = w.capRenewal(&trial, use, atIssue, modified); modified.later < net.later {
			return net, fault // the allowance for expenses is never below 0
		}
	}
	if fault == nil && net.source == trace.Searched {
		trial.premiums, modified.source = modified, trace.Searched
		atIssue, fault = w.equationOfValue(&trial, use, 0)
	}
	modified.first = -(atIssue.fixed + modified.later*atIssue.later) / atIssue.first
	return modified, fault
}

// capRenewal returns CRVM's renewal premium, which is FPT's unless that exceeds
// the 19-payment premium P19. With c the first year's term cost, a1 the annuity of
// that year's instalments and a that of all premiums, it is then
//
//	net + (P19 - c/a1) a1 / a
func (w *worker) capRenewal(c *contract, use purpose, atIssue equationOfValue, fpt premiums) (premiums, *Fault) {
	net := c.premiums.later
	limit, fault := w.nineteenPayPremium(c, use, net)
	if fault != nil || fpt.later <= limit {
		return fpt, fault
	}
	unit, fault := w.unitValues(c, use, calendar.Anniversary(0))
	if fault != nil {
		return fpt, fault
	}
	// The term cost is what the first year's claims are worth at issue.
	l := c.weigh(&w.own, unit.productModel, c.premiums, 2, func(i int) int {
		if f := &unit.flows[i]; f.On == OnCause && f.Kind == Benefit {
			return 0
		}
		return 1
	})
	termCost, a1, a := w.pass.firstYear(&unit.policyModel, l)[0], -atIssue.first, -(atIssue.first + atIssue.income)
	return premiums{later: net + (limit*a1-termCost)/a, source: trace.Capped}, nil
}

// firstYear returns the expected payments of the first policy year, by column.
func (p *pass) firstYear(m *policyModel, l *lossColumns) []float64 {
	p.begin(m, l, demands{}, loss.Means(l.width))
	p.backTo(calendar.Anniversary(1))
	steps := p.backYear(0, calendar.Anniversary(0))
	clear(p.losses[0].Values)
	p.replay(&p.losses[0], steps)
	return p.losses[0].Of(0)
}

// nineteenPayPremium returns the net premium of a 19-payment whole life policy
// for the same death benefit, issued a year later.
func (w *worker) nineteenPayPremium(c *contract, use purpose, net float64) (float64, *Fault) {
	product := w.basisModel(c.policy.Product, c.basis, use).wholeLife
	if product == nil {
		return 0, inBasis("Method").faultf("CRVM needs the premium of a whole life policy, but no cause of product %q has rates for the whole of life; give it such a table, or use FPT", c.policy.Product.Name)
	}
	w.refer(c) // another basis's premium stays this policy's
	policy, later := *c.policy, *c
	policy.Product, later.policy, later.term = product, &policy, calendar.Endless.T
	if policy.Premium == nil {
		policy.Premium = &net // a refund of premiums is one of this policy's premiums
	}
	for life := range later.ages {
		later.ages[life]++
	}
	later.data, later.fixed, later.tables = c.data-1, c.fixed-1, c.tables-1
	if !policy.Issued.IsZero() {
		policy.Issued = policy.Issued.AddDate(1, 0, 0)
	}
	limit, _, fault := w.equivalence(&later, use|netOfMethod, 0)
	if fault != nil {
		return 0, inBasis("Method").faultf("CRVM needs the premium of a whole life policy issued a year later, but %s", fault.Message)
	}
	return limit, nil
}
