package reader

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"xlval/compute"
	"xlval/internal/base/parse"
	"xlval/internal/base/sheet"
	"xlval/reader/internal/formula"
)

// maker binds the Formula of a made column. Unlike a product's formula it is bound once for
// all rows, and may give text. So the maker reads the cells and follows each IF, and
// leaves the arithmetic between them to the engine.
type maker struct {
	model  *model
	column *column
	// countsDays says that the column holds dates, which its formula takes as numbers of days.
	countsDays bool
	mistakes   []error
}

// cellOf and numberOf work out a part of the formula for a row. Their errors are made by [maker.fail].
type (
	cellOf   func(*sheet.Row) (sheet.Cell, error)
	numberOf func(*sheet.Row) (float64, error)
)

func bindColumn(c *column, m *model) {
	r := c.made.rule
	k := &maker{model: m, column: c, countsDays: c.holdsDates()}
	tree, err := formula.Parse(r.Formula, r.mark, m.isName)
	if err != nil {
		k.mistakes = []error{err}
	} else if value := k.cell(tree); k.mistakes == nil {
		c.made.value = value
	}
	for _, err := range k.mistakes {
		if !errors.Is(err, errReported) {
			m.log.fatal(r.formulaAt, "%s", complaint(formulaColumn, sheet.TextCell(r.Formula), err))
		}
	}
}

func (c *column) holdsDates() bool {
	l := c.list
	return c == l.issued || c == l.otherTerms.maturity || c == l.stateSince || slices.Contains(l.births[:], c)
}

// fail says why a row has no value. The column to blame may be nil.
func (k *maker) fail(blamed *column, kind, reason string) error {
	r := k.column.made.rule
	return &madeError{blamed, r.Column + kind, fmt.Sprintf("%s (used in %s, which makes %s)", reason, r.formulaAt, r.Column)}
}

func (k *maker) refuse(c *column, cell sheet.Cell, err error) error {
	if blank(cell) {
		return k.fail(c, "blank", fmt.Sprintf(`%s is blank; fill it in, or allow for that with IF({%[1]s} = "", …)`, c.name))
	}
	return k.fail(c, err.Error(), complaint(c.name, cell, err))
}

func (k *maker) cell(n *formula.Node) cellOf {
	switch {
	case n.Kind == formula.Text:
		text := sheet.TextCell(n.Text)
		return func(*sheet.Row) (sheet.Cell, error) { return text, nil }
	case n.Kind == formula.Column:
		return k.copied(n)
	case isIf(n):
		return choose(k.number(n.Args[0]), k.cell(n.Args[1]), k.cell(n.Args[2]))
	}
	isTruth := n.IsComparison() || n.Kind == formula.Operation && slices.Contains([]compute.Op{compute.OpAnd, compute.OpOr, compute.OpNot}, n.Op)
	isTruth = isTruth || k.isTruthWord(n)
	number := k.number(n)
	return func(row *sheet.Row) (sheet.Cell, error) {
		x, err := number(row)
		switch {
		case isTruth && x != 0:
			return sheet.Cell{Kind: sheet.Bool, Text: "TRUE", Number: 1}, err
		case isTruth:
			return sheet.Cell{Kind: sheet.Bool, Text: "FALSE"}, err
		case k.countsDays && x < firstDateAsDigits:
			return sheet.Cell{Kind: sheet.Number, Style: sheet.Date, Number: x}, err
		}
		return numberCell(asExcelKeeps(x)), err
	}
}

// asExcelKeeps makes a number whole if it is to 15 digits, so that 1.1 * 100 is 110 as an age or in a name.
func asExcelKeeps(x float64) float64 {
	if whole := math.Round(x); math.Abs(x-whole) <= 1e-15*math.Abs(x) {
		return whole
	}
	return x
}

func isIf(n *formula.Node) bool { return n.Kind == formula.Operation && n.Op == compute.OpIf }

func (k *maker) isTruthWord(n *formula.Node) bool {
	return n.Kind == formula.Name && n.Args == nil && named(n.Text, []string{"true", "false"}) != ""
}

func choose[T sheet.Cell | float64](test numberOf, then, otherwise func(*sheet.Row) (T, error)) func(*sheet.Row) (T, error) {
	return func(row *sheet.Row) (none T, err error) {
		switch met, err := test(row); {
		case err != nil:
			return none, err
		case met != 0:
			return then(row)
		}
		return otherwise(row)
	}
}

// copied is a column's cell as the value of the formula. What only the rest of its own column can settle is settled here.
func (k *maker) copied(n *formula.Node) cellOf {
	c, read := k.source(n, n.Text)
	return func(row *sheet.Row) (sheet.Cell, error) {
		cell, err := read(row)
		if err != nil || cell.Kind != sheet.Text || k.column == c.list.id {
			return cell, err
		}
		if k.countsDays {
			if date, err := c.date(cell); err == nil {
				return sheet.TextCell(date.Format(time.DateOnly)), nil
			}
		}
		if _, err := cell.Float(parse.EitherMark); errors.Is(err, parse.ErrAmbiguousMark) {
			if x, err := c.number(cell); err == nil {
				return numberCell(x), nil
			}
		}
		return cell, nil
	}
}

// source finds the column that a formula names, and notes that it is made from it.
// A column's own name means what the list has under it, and a header that is mapped still means its cells.
func (k *maker) source(n *formula.Node, name string) (*column, cellOf) {
	l := k.column.list
	c, asTyped := l.column(name), false
	if c == k.column {
		c, asTyped = c.made.replaced, true
	}
	if c == nil {
		isHeader := func(c *column) bool {
			return c.index >= 0 && columnKey(l.headerCells[c.index].String()) == columnKey(name)
		}
		if i := slices.IndexFunc(l.columns, isHeader); i >= 0 {
			c, asTyped = l.columns[i], true
		}
	}
	if c != nil {
		k.column.made.sources = append(k.column.made.sources, c)
	}
	if c = k.withDates(name, c); c == nil {
		k.mistakes = append(k.mistakes, n.Errorf("is no column of %s%s", l.whole(), hint(name, l.headers(), "correct it, or keep the row to another list under Sheet")))
		return nil, nil
	}
	return c, func(row *sheet.Row) (sheet.Cell, error) {
		cell := l.own(c, row)
		if !asTyped || c.index < 0 {
			cell = c.cell(row)
		}
		switch err := cell.Err(); {
		case err == nil:
			return cell, nil
		case c.made != nil:
			return cell, c.made.err
		case cell == agesDiffer:
			return cell, k.refuse(c, cell, errAgesDiffer)
		default:
			return cell, k.refuse(c, cell, err)
		}
	}
}

// withDates lets a column of ages at issue, which may be nil, fall back on the dates.
func (k *maker) withDates(name string, given *column) *column {
	l, made := k.column.list, k.column.made
	births := l.birthsFor(name)
	if lifeOfAge(name) < 0 || births != nil && l.issued == nil || k.countsDays {
		return given
	}
	if births != nil {
		made.sources = append(made.sources, births, l.issued)
	}
	return newBinder(k.model, l).ages(l, name, given)
}
