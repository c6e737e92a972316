package plausible

import (
	"math"
	"slices"

	"xlval/compute"
)

// parts lists every part of the formulas in a product's amounts, and of its named ones.
func parts(product *compute.Product) (all []*compute.Formula) {
	add := func(formulas ...*compute.Formula) {
		all = append(all, slices.DeleteFunc(formulas, func(f *compute.Formula) bool { return f == nil })...)
	}
	for _, flow := range product.CashFlows {
		add(flow.Amount.Formula)
	}
	for _, named := range product.Formulas {
		add(named.Formula, named.Opening)
	}
	return withArguments(all)
}

// withArguments adds to formulas their arguments, and theirs.
func withArguments(all []*compute.Formula) []*compute.Formula {
	for i := 0; i < len(all); i++ {
		all = append(all, all[i].Args...)
	}
	return all
}

// partsOf lists every part of some formulas, which may be nil, and of the product's that they name.
func partsOf(product *compute.Product, formulas ...*compute.Formula) []*compute.Formula {
	all := withArguments(slices.DeleteFunc(formulas, func(f *compute.Formula) bool { return f == nil }))
	for i := 0; i < len(all); i++ {
		for _, named := range product.Formulas {
			if all[i].Op == compute.OpNamed && all[i].Name == named.Name && !slices.Contains(all, named.Formula) {
				all = append(all, withArguments([]*compute.Formula{named.Formula})...)
			}
		}
	}
	return all
}

// readsTable says that a part is a table, read on its own axis.
func readsTable(part *compute.Formula) bool { return part.Op == compute.OpTable && len(part.Args) == 0 }

func hasPremiumInFormula(product *compute.Product) bool {
	return slices.ContainsFunc(parts(product), func(f *compute.Formula) bool { return f.Op == compute.OpPremium })
}

// takesPremium says that a flow of a product rests on the premium, or may through its formula.
func takesPremium(product *compute.Product, flow compute.CashFlow) bool {
	return flow.Amount.Premium || flow.Amount.Formula != nil && hasPremiumInFormula(product)
}

// hasPrice says that two trials tell what a policy's premium should be. They do not for an account, which pays
// back what it is paid, bears charges and may hold today's balance, nor where the loss is no straight line in the premium.
func (t *trials) hasPrice(row *compute.Row) bool {
	product := row.Policy.Product
	if len(parts(product)) == 0 {
		return true
	}
	mayPayIn := hasPremiumInFormula(product) || slices.ContainsFunc(parts(product), func(f *compute.Formula) bool { return f.Op == compute.OpPaid })
	mayCharge := slices.ContainsFunc(product.CashFlows, func(f compute.CashFlow) bool { return f.Kind == compute.Premium && f.Amount.Formula != nil })
	if slices.ContainsFunc(product.Formulas, func(f compute.NamedFormula) bool {
		return f.OpensAtValuation || f.PerYear > 0 && (mayPayIn || mayCharge)
	}) {
		return false
	}
	if row.Policy.Premium == nil {
		return true
	}
	p, twice := t.pricing(row, nil), t.newBusiness(row, product, 2**row.Policy.Premium, nil)
	const mostBend = 0.05
	first, second := p.without.Reserve-p.with.Reserve, p.with.Reserve-twice.Reserve
	return math.Abs(first-second) <= mostBend*math.Abs(first)
}

// unshown returns a product's named formulas, of which a trial needs only those that it names.
func unshown(product *compute.Product) []compute.NamedFormula {
	formulas := slices.Clone(product.Formulas)
	for i := range formulas {
		formulas[i].Show = 0
	}
	return formulas
}
