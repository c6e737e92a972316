package reader

import (
	"slices"

	"xlval/compute"
	"xlval/internal/base/parse"
)

// dependence is something that rates and amounts may read, as the words and the axes that give it.
type dependence struct {
	words []compute.Op
	table func(*compute.Table) bool
}

var (
	onTimeInState = dependence{[]compute.Op{compute.OpStateMonth, compute.OpStateYear, compute.OpEntered},
		func(t *compute.Table) bool { return t.Axis == compute.ByStateMonth || t.Axis == compute.ByStateYear }}
	onAge       = dependence{[]compute.Op{compute.OpAge}, func(t *compute.Table) bool { return t.Axis == compute.ByAge }}
	onSelection = dependence{nil, func(t *compute.Table) bool { return t.Select != nil }}
)

// inTable and inFormula follow the names of the formulas that are given.
func (on dependence) inTable(t *compute.Table, named []compute.NamedFormula) bool {
	return t != nil && (on.table(t) || on.inFormula(t.Formula, named))
}

func (on dependence) inFormula(f *compute.Formula, named []compute.NamedFormula) bool {
	if f == nil {
		return false
	}
	if i := slices.IndexFunc(named, func(n compute.NamedFormula) bool {
		return f.Op == compute.OpNamed && parse.Fold(n.Name) == parse.Fold(f.Name)
	}); i >= 0 {
		return on.inFormula(named[i].Formula, slices.Delete(slices.Clone(named), i, i+1)) // which ends a circle
	}
	return slices.Contains(on.words, f.Op) || f.Args == nil && on.inTable(f.Table, named) ||
		slices.ContainsFunc(f.Args, func(arg *compute.Formula) bool { return on.inFormula(arg, named) })
}

func (on dependence) inDecrement(d *compute.Decrement, named []compute.NamedFormula) bool {
	return on.inTable(d.Table, named) || on.inFormula(d.MultiplierFormula, named)
}

// countsTime reports whether a rate, a payment or a formula of a product depends on the time in a state, on any basis.
func countsTime(product *compute.Product) bool {
	for _, variant := range product.OnBasis {
		if countsTime(variant) {
			return true
		}
	}
	on := onTimeInState
	return slices.ContainsFunc(product.Decrements, func(d compute.Decrement) bool { return on.inDecrement(&d, nil) }) ||
		slices.ContainsFunc(product.Formulas, func(f compute.NamedFormula) bool { return on.inFormula(f.Formula, nil) }) ||
		slices.ContainsFunc(product.CashFlows, func(f compute.CashFlow) bool {
			return f.Start.Kind == compute.InState || f.End.Kind == compute.InState || on.inFormula(f.Amount.Formula, nil) || slices.ContainsFunc(f.Amount.Tables, on.table)
		})
}

// followsBirthdays reports whether a cause has years of age where ages are exact.
func followsBirthdays(d *compute.Decrement, product *compute.Product) bool {
	movesMonthly := d.From != "" && d.Timing.Spread == compute.MonthEnd
	return !movesMonthly && onAge.inDecrement(d, product.Formulas) && !onSelection.inDecrement(d, product.Formulas)
}
