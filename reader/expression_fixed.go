package reader

import (
	"errors"
	"math"
	"slices"
	"strings"

	"xlval/compute"
	"xlval/internal/base/parse"
	"xlval/internal/base/sheet"
	"xlval/reader/internal/formula"
	"xlval/reader/internal/phrase"
)

// fixedColumns hold formulas that have one value for a policy, which the reader works out.
var fixedColumns = []string{startColumn, endColumn, untilColumn, growthColumn}

var errChanges = errors.New("changes with time, and Start, End, Until and Growth are fixed for a policy; " +
	"use its columns and tables by key, such as {Issue age}, or put an IF in the Amount or the Table")

// parseFixed parses a time or a growth, unless it is a plain number in its unit.
func (m *model) parseFixed(e *entry) {
	if e.cell.Kind != sheet.Text || e.broken || e.isColumn() || phrase.IsWholeTerm(e.cell.Text) {
		return
	}
	text, unit := e.cell.Text, phrase.Years
	if e.field != growthColumn {
		text, unit = phrase.CutUnit(text)
	}
	bare := *e
	if bare.cell = sheet.TextCell(text); m.isNumber(&bare) {
		return
	}
	if m.readsWithoutUnit(e) {
		text, unit = e.cell.Text, phrase.Years
	}
	isName := parse.Trim(placeholder.ReplaceAllString(text, "")) != "" && m.isName(parse.Trim(text))
	if !isName && !formula.HasSign(text) {
		return
	}
	if !isName && e.field != growthColumn && phrase.SpeaksOfState(text) && !m.readsWithoutUnit(e) {
		m.refuse(e, phrase.ErrStateUnit)
		return
	}
	if m.parse(e, text); e.formula == nil {
		return
	}
	if e.formula.unit = unit; unit.IsMonths() && addsYears(e.formula.tree) {
		m.refuse(e, errors.New("counts all of itself in months, but adds or takes years; write it in one unit, as in {Term} - 6/12 or 12 * {Term} - 6 months"))
	}
}

// readsWithoutUnit reports whether a time is a formula as it stands, as where Pay years is a name, and not years of Pay.
func (m *model) readsWithoutUnit(e *entry) bool {
	tree, err := formula.Parse(e.cell.Text, e.mark, m.isName)
	if err != nil {
		return false
	}
	for n := range tree.All() {
		if rest, _ := phrase.CutUnit(n.Text); n.Kind == formula.Name && rest != n.Text && strings.Contains(rest, "{") {
			return false
		}
	}
	return m.knowsAll(tree)
}

// addsYears reports whether a sum has a term that is a column of years.
func addsYears(n *formula.Node) bool {
	if n.Kind != formula.Operation || n.Op != compute.OpAdd && n.Op != compute.OpSubtract {
		return false
	}
	return slices.ContainsFunc(n.Args, func(term *formula.Node) bool {
		isYears := isTerm(term.Text) || lifeOfAge(term.Text) >= 0 || strings.Contains(parse.Fold(term.Text), "year")
		return isYears && term.Args == nil || addsYears(term)
	})
}

// fixing is the working out of one fixed formula.
type fixing struct {
	policy compute.Policy
	// unsettled says that there is no value, for want of a policy or for a mistake that has been reported.
	unsettled bool
	// named holds the rows of Formulas that have been worked out, and open those under way.
	named map[*formulaRow]*compute.Formula
	open  []*formulaRow
}

func (f *fixing) value(bound *compute.Formula) (float64, error) {
	return bound.Fixed(&f.policy, &compute.Basis{})
}

func (b binding) fixedTerm(n *formula.Node) *compute.Formula {
	if b.row == nil {
		return b.standIn()
	}
	c := b.columns[b.entry.formula.leaves[n].firstColumn()]
	term, _ := (&line{row: b.row}).numberOr(c, "life") // a wrong one is reported with the policy
	if b.fixing.policy.Term = term; math.IsNaN(term) || term < 0 {
		b.broken = true
		return b.standIn()
	}
	return &compute.Formula{Op: compute.OpTerm}
}

func (b binding) fixedNamed(row *formulaRow) (*compute.Formula, error) {
	f, e := b.fixing, row.entries[formulaColumn]
	if known := f.named[row]; known != nil {
		return known, nil
	}
	switch at := slices.Index(f.open, row); {
	case row.perYear > 0:
		return nil, errChanges
	case at >= 0:
		var circle []string
		for _, open := range f.open[at:] {
			circle = append(circle, open.name)
		}
		return nil, errors.New("depends on itself: " + strings.Join(append(circle, row.name), " → ") + "; break the circle")
	case e.formula == nil || e.broken:
		f.unsettled = f.unsettled || e.broken
		return b.namedCell(e), nil
	}
	f.open = append(f.open, row)
	bound := binding{b.builder, e, f}.bind(e.formula.tree)
	if f.open = f.open[:len(f.open)-1]; !f.unsettled {
		x, err := f.value(bound)
		if bound = number(x); err != nil {
			bound = lacking(row.name + ": " + err.Error())
		}
	}
	f.named[row] = bound
	return bound, nil
}

// fix works out an entry's formula for the builder's policy.
func (b *builder) fix(e *entry) (float64, bool) {
	f := &fixing{named: map[*formulaRow]*compute.Formula{}}
	bound := binding{b, e, f}.bind(e.formula.tree)
	if f.unsettled || e.broken {
		if b.broken = b.broken || e.broken; b.row == nil {
			e.isIndirect = true
		}
		return 0, false
	}
	x, err := f.value(bound)
	if err != nil {
		b.fail(e, e.cell, errors.New("has no value: "+err.Error()))
	}
	return x, err == nil
}

// fixed is read for an entry that may be a fixed formula, whose value is then read as if it had been typed.
func fixed[T any](b *builder, e *entry, standIn T, convert func(value) (T, error)) T {
	if e.formula == nil {
		return read(b, e, standIn, convert)
	}
	x, known := b.fix(e)
	if !known {
		return standIn
	}
	result, err := convert(value{cell: sheet.TextCell(e.formula.unit.Write(x)), mark: parse.Point})
	if err != nil {
		b.fail(e, e.cell, errors.New("comes to a number that "+err.Error()))
		return standIn
	}
	return result
}
