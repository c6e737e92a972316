package compute

import (
	"slices"

	"xlval/compute/internal/calendar"
	"xlval/compute/internal/loss"
	"xlval/internal/base/parse"
	"xlval/internal/base/trace"
)

// crvmPayments is the number of premiums of the policy that caps CRVM's allowance.
const crvmPayments = 19

// modifiedPremiums returns the premiums of FPT or CRVM, given the expected loss
// at issue and the net premium.
func (w *worker) modifiedPremiums(c *contract, use purpose, atIssue equationOfValue, net float64) (premiums, *Fault) {
	if atIssue.income == 0 || atIssue.first == 0 {
		return level(net, trace.Equivalence), nil
	}
	afterYear, fault := w.equationOfValue(c, use, 1)
	if fault != nil {
		return premiums{}, fault
	}
	if afterYear.income == 0 {
		return level(net, trace.Equivalence), nil
	}
	renewal, fault := afterYear.equivalence()
	source := trace.PreliminaryTerm
	if uncapped := renewal; fault == nil && c.basis.Method == CRVM {
		if renewal, fault = w.capRenewal(c, use, atIssue, net, renewal); renewal != uncapped {
			source = trace.Capped
		}
	}
	return premiums{first: -(atIssue.fixed + renewal*atIssue.later) / atIssue.first, later: renewal, source: source}, fault
}

// capRenewal returns CRVM's renewal premium, given FPT's.
func (w *worker) capRenewal(c *contract, use purpose, atIssue equationOfValue, net, renewal float64) (float64, *Fault) {
	limit, fault := w.nineteenPayPremium(c, use, net)
	if fault != nil || renewal <= limit {
		return renewal, fault
	}
	unit, fault := w.unitValues(c, use, calendar.Anniversary(0))
	if fault != nil {
		return 0, fault
	}
	// The first year's term cost is what its claims are worth at issue.
	l := c.weigh(&w.own, unit.productModel, level(net, trace.Equivalence), 2, func(i int) int {
		if f := &unit.flows[i]; f.On == OnCause && f.Kind == Benefit {
			return 0
		}
		return 1
	})
	termCost := w.pass.firstYear(&unit.policyModel, l)[0]
	return net + (limit-termCost)/-(atIssue.first+atIssue.income), nil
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
	policy, later := *c.policy, *c
	policy.Product, later.policy, later.term = product, &policy, calendar.Endless.T
	if policy.Premium == nil {
		policy.Premium = &net // a refund of premiums is one of this policy's premiums
	}
	for life := range later.ages {
		later.ages[life]++
	}
	later.data, later.tables = c.data-1, c.tables-1
	if !policy.Issued.IsZero() {
		policy.Issued = policy.Issued.AddDate(1, 0, 0)
	}
	atIssue, fault := w.equationOfValue(&later, use|netOfMethod, 0)
	if fault != nil {
		return 0, inBasis("Method").faultf("CRVM needs the premium of a whole life policy issued a year later, but %s", fault.Message)
	}
	return atIssue.equivalence()
}

// nineteenPayLife returns a product's death benefits as cover for life, with 19
// years of its premiums, or nil if it has no cause that is a death. A death is a
// cause whose table runs to the end of life. The other causes that the same
// benefits are paid on stay; the rest, such as lapses, go.
func nineteenPayLife(product *Product, c *chain) *Product {
	var deaths, kept []string
	for _, row := range product.Decrements {
		if parse.Fold(row.To) == "" && row.Until.Kind == Default && row.Life != AllLives && row.Table.coversLife() {
			enlist(&deaths, row.Cause)
		}
	}
	if deaths == nil {
		return nil
	}
	whole := &Product{Name: product.Name}
	for _, f := range product.CashFlows {
		switch {
		case f.Kind == Benefit && f.On == OnCause && slices.ContainsFunc(f.Causes, func(cause string) bool { return indexOf(deaths, cause) >= 0 }):
			kept = append(kept, f.Causes...)
			if !slices.ContainsFunc(product.CashFlows, func(other CashFlow) bool { return outlasts(other, f) }) {
				f.End = Moment{}
			}
			whole.CashFlows = append(whole.CashFlows, f)
		case f.Kind == Premium && f.On == OnSurvival && f.Amount.Premium && !slices.ContainsFunc(whole.CashFlows, func(other CashFlow) bool { return other.Kind == Premium }):
			f.Start, f.End = Moment{}, Moment{AfterYears, crvmPayments}
			whole.CashFlows = append(whole.CashFlows, f)
		}
	}
	for _, row := range product.Decrements {
		if c.named || indexOf(deaths, row.Cause) >= 0 || indexOf(kept, row.Cause) >= 0 {
			whole.Decrements = append(whole.Decrements, row)
		}
	}
	for i := range whole.CashFlows {
		whole.CashFlows[i].AllocateTo = ""
	}
	return whole
}

// outlasts says that a benefit on the same causes goes on after another has ended.
func outlasts(other, f CashFlow) bool {
	return other.Kind == Benefit && slices.Equal(other.Causes, f.Causes) && f.End.Kind != Default &&
		(other.End.Kind == Default || other.End.Kind == f.End.Kind && other.End.Value > f.End.Value)
}

// coversLife says that a table is by age and runs until nobody is left.
func (t *Table) coversLife() bool {
	return t.Axis == ByAge && (t.Law != nil || t.First+len(t.Values) > oldAge || slices.Contains(t.Values, 1))
}
