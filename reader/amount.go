package reader

import (
	"errors"
	"slices"
	"strings"

	"xlval/compute"
	"xlval/internal/base/parse"
	"xlval/internal/base/report"
	"xlval/internal/base/sheet"
	"xlval/internal/base/tables"
	"xlval/reader/internal/formula"
	"xlval/reader/internal/hints"
	"xlval/reader/internal/phrase"
)

// splitAmount parts an amount into its plain factors, which the engine can share
// most widely, and a formula for the rest. A table's name may hold signs, so the
// text is first tried as nothing but plain factors.
func (m *model) splitAmount(e *entry) {
	if e.cell.Kind != sheet.Text {
		e.factors = []*entry{m.newEntry(e.field, e.cell, e.at, e.mark)}
		return
	}
	for _, text := range phrase.Factors(e.cell.Text) {
		if text == "" {
			m.refuse(e, errors.New("has a * with no factor beside it; write factors as in 2 * {Sum assured}"))
			continue
		}
		if negated, found := strings.CutPrefix(text, "-{"); found {
			m.addFactor(e, "-1")
			text = "{" + negated
		}
		m.addFactor(e, text)
	}
	if signed := slices.DeleteFunc(slices.Clone(e.factors), m.isPlain); len(signed) > 0 && !e.broken {
		m.parseUnless(e, signed...)
	}
	if e.formula != nil {
		if e.formula.tree = m.takeFactors(e, e.formula.tree); e.formula.tree == nil {
			e.formula = nil
		}
	}
	for _, factor := range e.factors {
		if factor.isColumn() {
			factor.slot = m.useSlot(factor.firstColumn())
		}
	}
}

func (m *model) addFactor(e *entry, text string) {
	e.factors = append(e.factors, m.newEntry(e.field, sheet.TextCell(text), e.at, e.mark))
}

// takeFactors moves a product's plain factors to the entry, and returns the rest or nil.
func (m *model) takeFactors(e *entry, n *formula.Node) *formula.Node {
	is := func(op compute.Op) bool { return n.Kind == formula.Operation && n.Op == op }
	var left, right *formula.Node
	switch {
	case n.Kind == formula.Number:
		e.factors = append(e.factors, &entry{field: e.field, at: e.at, cell: sheet.Cell{Kind: sheet.Number, Number: n.Number}})
	case n.Kind == formula.Column && mayBeMoney(n.Text):
		m.addFactor(e, "{"+n.Text+"}")
	case n.Kind == formula.Name && n.Args == nil && !n.Bracketed && (!m.isWord(n.Text) || !m.hasTable(n.Text)):
		m.addFactor(e, n.Text)
	case is(compute.OpNegate):
		m.addFactor(e, "-1")
		left = m.takeFactors(e, n.Args[0])
	case is(compute.OpMultiply):
		left, right = m.takeFactors(e, n.Args[0]), m.takeFactors(e, n.Args[1])
	case is(compute.OpDivide):
		if left, right = m.takeFactors(e, n.Args[0]), n.Args[1]; left == nil {
			left = &formula.Node{Number: 1}
		}
	default:
		return n
	}
	switch {
	case left == nil:
		return right
	case right == nil:
		return left
	}
	return &formula.Node{Kind: formula.Operation, Op: n.Op, Args: []*formula.Node{left, right}}
}

// mayBeMoney reports whether a column's name allows that it is worth a control total.
func mayBeMoney(column string) bool {
	return !isTerm(column) && lifeOfAge(column) < 0 && !hints.NotMoney.In(column) && !strings.Contains(column, "%")
}

// amount multiplies an entry's factors. A {Column} that holds a number stays the
// policy's own, so that policies of any size share their product.
func (b *builder) amount(e *entry) compute.Amount {
	amount := compute.Amount{Factor: 1}
	e = b.reading(e)
	b.broken = b.broken || e.broken
	for _, factor := range e.factors {
		need(b, factor, false, "a number", func(v value) (bool, error) { return true, b.multiply(&amount, factor, v) })
	}
	if e.formula != nil {
		multiplyByFormula(&amount, b.formula(e))
	}
	return amount
}

func multiplyByFormula(amount *compute.Amount, factor *compute.Formula) {
	if amount.Formula != nil {
		factor = operation(compute.OpMultiply, amount.Formula, factor)
	}
	amount.Formula = factor
}

func (b *builder) multiply(amount *compute.Amount, factor *entry, v value) error {
	if v.column != nil || v.cell.Kind != sheet.Text {
		number, err := v.number()
		switch {
		case err == nil && v.column != nil:
			amount.PolicyAmounts = append(amount.PolicyAmounts, factor.slot)
			return nil
		case err == nil:
			amount.Factor *= number
			return nil
		case v.cell.Kind != sheet.Text || !errors.Is(err, parse.ErrNotNumber):
			return err
		}
	}
	text := v.cell.Text
	isKeyword := named(text, phrase.FactorWords) != ""
	err := phrase.ErrOtherFactor
	if !b.model.namesTable(text) || isKeyword {
		err = phrase.Multiply(amount, text, v.mark)
	}
	if err == nil && b.model.hasTable(text) && isKeyword {
		b.warn(report.TableNamedAsKeyword, factor, v.cell, "is taken as the keyword, not as the table of that name; rename the table to use it")
	}
	if !errors.Is(err, phrase.ErrOtherFactor) {
		return err
	}
	if b.model.hasTable(text) && !isKeyword {
		table, err := b.model.table(text, tables.AsFactor)
		if err == nil {
			amount.Tables = append(amount.Tables, table)
		}
		return err
	}
	bound, err := b.byName(factor, v)
	if err == nil {
		multiplyByFormula(amount, bound)
	}
	return err
}
