package reconcile

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"xlval/internal/base/each"
	"xlval/internal/base/whatif"
)

// candidate is one way in which the other system may differ. Its functions take the
// number that is fitted, if it has one.
type candidate struct {
	// slot is what it changes: of two in one slot, the later holds. Two of one family that
	// give the same figures are one cause in other words.
	slot, family string
	// cost is how unlikely it is beforehand, as minus the logarithm of a chance.
	cost float64
	// words have %s for the subject, if it changes rows.
	words   func(x float64) string
	subject string
	number  *number

	// It is a change of the book: settings, a column of some rows, or a policy column.
	set    func(x float64) []string
	rows   []whatif.Row
	column string
	entry  func(old string, x float64) string
	made   []whatif.Made
	// Or it rounds each policy's duration, as other data would.
	duration func(years float64) float64
	// Or it takes another figure from the results; a change of the book may do so too.
	look func(view) view
	// Or it shows the figure otherwise.
	factor func(p *policy, x float64) float64
	cut    func(figure float64) float64
	// Or it rounds the figure as it is shown: writes says whether that gives theirs.
	writes func(p *policy, shown float64) bool
	// advice says what to do about one that cannot be typed.
	advice func(x float64) string
}

// isValued says that it takes a valuation to know what the candidate does.
func (c *candidate) isValued() bool { return c.factor == nil && c.cut == nil && c.writes == nil }

// number describes a figure that is fitted.
type number struct {
	start, least, most float64
	// unit is the step between the roundest values that a person would type.
	unit float64
}

// term is a candidate with its number, for all policies or for some.
type term struct {
	*candidate
	x     float64
	scope *scope
}

// mayHave says that the candidate can be kept to a scope. A view cannot, and nor can a
// product's rows be kept to its own policies if another product takes its reserve.
func (c *candidate) mayHave(s *scope) bool {
	if c.look != nil && c.set == nil {
		return false
	}
	return !slices.ContainsFunc(c.rows, func(row whatif.Row) bool { return row.Named && row.Product == s.product })
}

// edited returns the rows that the term changes.
func (t term) edited() []whatif.Row {
	if !t.scope.hasProduct() {
		return t.rows
	}
	return slices.DeleteFunc(slices.Clone(t.rows), func(row whatif.Row) bool { return row.Product != t.scope.product })
}

// tested returns the part of the term's scope that its rows do not keep it to, or nil.
func (t term) tested() *scope {
	switch {
	case t.rows == nil || !t.scope.hasProduct():
		return t.scope
	case t.scope.column == "":
		return nil
	}
	return &scope{column: t.scope.column, label: t.scope.label}
}

// reaches says that the term can change the figures of a product's policies.
func (t term) reaches(product string) bool {
	return t.rows == nil || slices.ContainsFunc(t.edited(), func(row whatif.Row) bool { return row.Named || row.Product == product })
}

// roundSteps are the parts of a number's unit to which it may have been typed.
var roundSteps = []float64{1, 0.5, 0.25, 0.1, 0.05, 0.025, 0.01, 0.005, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7}

// digitsCost is how unlikely it is that a person typed a value: the less so, the rounder.
func (n *number) digitsCost(x float64) float64 {
	const roundValues = 16
	if x == 0 && n.least == 0 { // which is better said by leaving something out
		return 4 * math.Log(roundValues)
	}
	for _, step := range roundSteps {
		if steps := x / (n.unit * step); math.Abs(steps-math.Round(steps)) < 1e-9/step {
			return math.Log(roundValues / step)
		}
	}
	return math.Log(roundValues / roundSteps[len(roundSteps)-1])
}

// roughCost is the term's cost before its number is known.
func (t term) roughCost() float64 {
	const usualDigits = 6
	cost := t.cost
	if t.scope != nil {
		cost += t.scope.cost
	}
	if t.number != nil {
		cost += usualDigits
	}
	return cost
}

// hypothesis is what the other system is taken to do otherwise.
type hypothesis []term

func (h hypothesis) cost() (cost float64) {
	for _, t := range h {
		if cost += t.cost; t.scope != nil {
			cost += t.scope.cost
		}
		if t.number != nil {
			cost += t.number.digitsCost(t.x)
		}
	}
	return cost
}

// with adds a term, in place of those that it leaves nothing to do.
func (h hypothesis) with(t term) hypothesis {
	return append(h.where(func(old term) bool { return old.slot != t.slot || t.scope != nil && t.scope != old.scope }), t)
}

func (h hypothesis) without(i int) hypothesis { return slices.Delete(slices.Clone(h), i, i+1) }

func (h hypothesis) replacing(i int, t term) hypothesis {
	return slices.Replace(slices.Clone(h), i, i+1, t)
}

func (h hypothesis) where(test func(term) bool) hypothesis { return where(h, test) }

// presentation returns the terms that only show the figures otherwise.
func (h hypothesis) presentation() hypothesis {
	return h.where(func(t term) bool { return !t.isValued() })
}

// termSet has a bit for each of a hypothesis's terms.
type termSet uint

// holding returns the terms that hold for a policy.
func (h hypothesis) holding(p *policy) (set termSet) {
	for i, t := range h {
		if t.scope.holds(p) && !slices.ContainsFunc(h[i+1:], func(later term) bool { return later.slot == t.slot && later.scope.holds(p) }) {
			set |= 1 << i
		}
	}
	return set
}

func (h hypothesis) subset(set termSet) (terms hypothesis) {
	for i, t := range h {
		if set&(1<<i) != 0 {
			terms = append(terms, t)
		}
	}
	return terms
}

// key is the same for hypotheses that, where they hold, change the same things.
func (h hypothesis) key() string {
	keys := each.Map(h, func(t term) string {
		named := t.scope.hasProduct() && slices.ContainsFunc(t.rows, func(row whatif.Row) bool { return row.Named })
		return fmt.Sprintf("%p %v %v", t.candidate, t.x, named)
	})
	if !slices.ContainsFunc(h, func(t term) bool { return t.rows != nil }) {
		slices.Sort(keys)
	}
	return strings.Join(keys, ";")
}

// changes returns what the terms type over the book, as if each held for all policies.
// Rows are changed only for the products that a test passes, and for those that others name.
func (h hypothesis) changes(wanted func(product string) bool) (c whatif.Changes) {
	for _, t := range h {
		if t.set != nil {
			c.Set = append(c.Set, t.set(t.x)...)
		}
		c.Columns = append(c.Columns, t.made...)
		for _, row := range t.edited() {
			if row.Named || wanted(row.Product) {
				cell := cellOf(&c, row, t.column)
				cell.Text = t.entry(cell.Text, t.x)
			}
		}
	}
	return c
}

// cellOf returns a row's cell among some changes, to which it is added as it stands.
func cellOf(c *whatif.Changes, row whatif.Row, column string) *whatif.Cell {
	at := slices.IndexFunc(c.Cells, func(cell whatif.Cell) bool { return cell.Ref == row.Ref && cell.Column == column })
	if at < 0 {
		at, c.Cells = len(c.Cells), append(c.Cells, whatif.Cell{Ref: row.Ref, Column: column, Text: row.Texts[column]})
	}
	return &c.Cells[at]
}

func (h hypothesis) view(v view) view {
	for _, t := range h {
		if t.look != nil {
			v = t.look(v)
		}
	}
	return v
}
