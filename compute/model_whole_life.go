package compute

import (
	"slices"

	"xlval/internal/base/parse"
)

// crvmPayments is the number of premiums of the policy that caps CRVM's allowance.
const crvmPayments = 19

// nineteenPayLife returns a product's death benefits as cover for life, with 19
// years of its premiums, or nil if it has no cause that is a death. The other causes
// that the same benefits are paid on stay, and so do moves between states; the
// rest, such as lapses, go.
func nineteenPayLife(product *Product, c *chain) *Product {
	var kept []string
	deaths := deathCauses(product, c)
	if deaths == nil {
		return nil
	}
	whole := &Product{Name: product.Name, Formulas: slices.Clone(product.Formulas)}
	for i := range whole.Formulas {
		whole.Formulas[i].Show = 0
	}
	for _, f := range product.CashFlows {
		switch {
		case f.ceded():
		case f.Kind == Benefit && f.On == OnCause && slices.ContainsFunc(f.Causes, func(cause string) bool { return indexOf(deaths, cause) >= 0 }):
			kept = append(kept, f.Causes...)
			if f.End.Kind != InState && !slices.ContainsFunc(product.CashFlows, func(other CashFlow) bool { return outlasts(other, f) }) {
				f.End = Moment{}
			}
			whole.CashFlows = append(whole.CashFlows, f)
		case f.Kind == Premium && f.On == OnSurvival && product.takesPremium(&f) && !slices.ContainsFunc(whole.CashFlows, func(other CashFlow) bool { return other.Kind == Premium }):
			f.Start, f.End = Moment{}, Moment{AfterYears, crvmPayments}
			whole.CashFlows = append(whole.CashFlows, f)
		}
	}
	for _, row := range product.Decrements {
		if stays := indexOf(deaths, row.Cause) >= 0 || indexOf(kept, row.Cause) >= 0 || parse.Fold(row.To) != ""; stays {
			whole.Decrements = append(whole.Decrements, row)
		} else if c.named {
			row.Table = &Table{Values: []float64{0}, Force: true} // the row may be what names its state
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
	return other.Kind == Benefit && !other.ceded() && slices.Equal(other.Causes, f.Causes) && f.End.Kind != Default &&
		(other.End.Kind == Default || other.End.Kind == f.End.Kind && other.End.Value > f.End.Value)
}

// coversLife says that a table is by age and runs until nobody is left.
func (t *Table) coversLife() bool {
	return t.Axis == ByAge && (t.Law != nil || t.First+len(t.Values) > oldAge || slices.Contains(t.Values, 1))
}

// deathCauses returns the causes that are deaths, which their rates tell whatever
// their names. Among a life's causes that end it and run to the end of life, they
// are those that last to old age and at least double in the 30 years before, as
// mortality does and withdrawals do not; or, if none does, the one that comes nearest.
func deathCauses(product *Product, c *chain) (deaths []string) {
	for life := range c.lives {
		var oldest int
		var causes []Decrement
		for r, row := range c.rows {
			if row.Table = product.byAge(row.Table); row.Table != nil && c.lifeOf[r] == life && parse.Fold(row.To) == "" && row.Until.Kind == Default && row.Life != AllLives && row.Table.coversLife() {
				causes, oldest = append(causes, row), max(oldest, row.Table.lastOldAge())
			}
		}
		causes = slices.DeleteFunc(causes, func(row Decrement) bool { return row.Table.lastOldAge() < oldest })
		steepest := 0.0
		for _, row := range causes {
			steepest = max(steepest, row.Table.riseTo(oldest))
		}
		for _, row := range causes {
			if row.Table.riseTo(oldest) >= min(2, steepest) {
				enlist(&deaths, row.Cause)
			}
		}
	}
	return deaths
}

// lastOldAge returns the last age, up to 90, with an ultimate rate below 1.
func (t *Table) lastOldAge() int {
	age := 90
	for rates := ultimate(t); age > 0 && !(rates.atAge(when{entryAge: age}) < 1); {
		age--
	}
	return age
}

// riseTo returns the ultimate rate at an age over that 30 years before, or at the table's first age.
func (t *Table) riseTo(age int) float64 {
	rates := ultimate(t)
	return zeroIfUndefined(rates.atAge(when{entryAge: age}) / rates.atAge(when{entryAge: max(age-30, firstAge(t))}))
}

func (p *Product) takesPremium(row *CashFlow) bool {
	return newCompiler(p, "").amount(row, place{}, standpoint{}, false).reads&anyPremium != 0
}
