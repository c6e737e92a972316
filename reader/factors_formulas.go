package reader

import (
	"slices"

	"xlval/compute"
	"xlval/internal/base/parse"
)

func hasFormula(d compute.Decrement) bool {
	return d.Table.Formula != nil || d.MultiplierFormula != nil
}

// spelling puts a product's named formulas, and the numbers of its first policy if
// it has one, into its decrements, since a life table has neither product nor policy.
type spelling struct {
	product *compute.Product
	first   *compute.Row
	known   map[*compute.Formula]*compute.Formula
}

func (s spelling) spellOut(d *compute.Decrement) {
	if d.MultiplierFormula = s.of(d.MultiplierFormula); d.Table.Formula != nil {
		d.Table = &compute.Table{Name: d.Table.Name, Axis: compute.ByFormula, Formula: s.of(d.Table.Formula)}
	}
}

func (s spelling) of(f *compute.Formula) *compute.Formula {
	if f == nil || s.known[f] != nil {
		return s.known[f]
	}
	s.known[f] = f // which ends a circle
	spelt := &compute.Formula{Op: f.Op, Number: f.Number, Index: f.Index, Name: f.Name, Table: f.Table}
	for _, arg := range f.Args {
		spelt.Args = append(spelt.Args, s.of(arg))
	}
	at := slices.IndexFunc(s.product.Formulas, func(named compute.NamedFormula) bool { return parse.Fold(named.Name) == parse.Fold(f.Name) })
	switch {
	case f.Op == compute.OpNamed && at >= 0 && s.product.Formulas[at].PerYear == 0:
		spelt = s.of(s.product.Formulas[at].Formula)
	case f.Op == compute.OpNamed, f.Op == compute.OpPrevious:
		spelt = lacking(quote(f.Name) + " is rolled, which a life table cannot follow; name one of the product's tables instead")
	case f.Op == compute.OpTerm && (s.first == nil || s.first.Policy.Term == 0):
		spelt = lacking("it reads {Term}, and there is no first policy with one; name one of the product's tables instead")
	case s.first == nil:
	case f.Op == compute.OpAmount:
		spelt = number(s.first.Policy.Amounts[f.Index])
	case f.Op == compute.OpIssueAge:
		spelt = number(float64(ageAtIssue(s.first, f.Index)))
	case f.Op == compute.OpTerm:
		spelt = number(s.first.Policy.Term)
	}
	s.known[f] = spelt
	return spelt
}
