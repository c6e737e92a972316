package reader

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"xlval/internal/base/report"
	"xlval/internal/base/sheet"
)

// madeColumn is how a column is made from others.
type madeColumn struct {
	// rule is nil for a column that needs no Formula.
	rule *rule
	// replaced is the list's own column of that name, if it has one.
	replaced *column
	sources  []*column
	// value is nil if the formula is broken. Its error is a sentence, or errReported.
	value func(*sheet.Row) (sheet.Cell, error)

	// cell and err are those of one row, which is 0 before the first.
	row  int
	cell sheet.Cell
	err  error
}

// at returns an error cell where the formula has no value, and keeps the reason.
func (m *madeColumn) at(row *sheet.Row) sheet.Cell {
	if m.row == row.Index+1 {
		return m.cell
	}
	if m.row, m.err = row.Index+1, errReported; m.value != nil {
		m.cell, m.err = m.value(row)
	}
	if m.err != nil {
		if m.cell = (sheet.Cell{Kind: sheet.Error, Text: "#VALUE!"}); m.rule != nil {
			m.cell.Text += " from " + m.rule.formulaAt.String() // for a product's formula, which sees only the cell
		}
	}
	return m.cell
}

// explain turns a problem with the column's value in a row into one with its making.
// It returns the column to blame, and no message if the problem stands elsewhere already.
func (m *madeColumn) explain(c *column, row *sheet.Row, kind, message string) (blamed *column, newKind, newMessage string) {
	m.at(row)
	var failure *madeError
	switch {
	case errors.As(m.err, &failure):
		return cmp.Or(failure.column, c), failure.kind, failure.message
	case m.err != nil:
		return c, kind, ""
	}
	return c, kind, message + m.origin()
}

// origin ends a message about the column's value.
func (m *madeColumn) origin() string {
	if m == nil || m.rule == nil {
		return ""
	}
	return fmt.Sprintf(" (%s is made by %s)", m.rule.Column, m.rule.formulaAt)
}

// madeError is why a formula has no value in a row. The column is the one at fault, or nil.
type madeError struct {
	column        *column
	kind, message string
}

func (e *madeError) Error() string { return e.message }

// addMadeColumns adds those that have a Formula, each in place of any column of its name.
func (l *list) addMadeColumns() {
	for i, r := range slices.Backward(l.rules) {
		if own := l.column(r.Column); r.Formula != "" && (own == nil || own.made == nil) {
			delete(l.byKey, columnKey(r.Column))
			l.add(&column{name: r.Column, index: -1, codes: l.rules.codes(r.Column), made: &madeColumn{rule: &l.rules[i], replaced: own}})
		}
	}
}

// given returns a column as the list has it, before any Formula.
func (l *list) given(name string) *column {
	c := l.column(name)
	if c != nil && c.made != nil {
		return c.made.replaced
	}
	return c
}

// makeColumns binds the formulas, which needs the tables and the bases.
func (l *list) makeColumns(m *model) {
	var made []*column
	for _, c := range l.columns {
		if c.made != nil && c.made.rule != nil {
			bindColumn(c, m)
			made = append(made, c)
		}
	}
	for _, c := range made {
		if circle := circleFrom([]*column{c}, map[*column]bool{}); circle != "" {
			l.log.fatal(c.made.rule.formulaAt, "the formulas go round in a circle: %s; make one of them from other columns", circle)
			c.made.value, c.made.sources = nil, nil
		}
	}
	for _, c := range made {
		if c.used || c.carried || c == l.include.column {
			c.useSources()
		}
	}
}

// circleFrom shows a way from the end of a path back to its start, if there is one.
func circleFrom(path []*column, seen map[*column]bool) string {
	last := path[len(path)-1]
	if last.made == nil || seen[last] {
		return ""
	}
	seen[last] = true
	for _, source := range last.made.sources {
		if source == path[0] {
			var names []string
			for _, c := range append(path, source) {
				names = append(names, c.name)
			}
			return strings.Join(names, " → ")
		}
		if circle := circleFrom(append(path, source), seen); circle != "" {
			return circle
		}
	}
	return ""
}

func (c *column) useSources() {
	if c.made == nil {
		return
	}
	for _, source := range c.made.sources {
		if !source.used {
			source.used = true
			source.useSources()
		}
	}
}

// checkMadeColumns warns of a formula that nothing reads, since its Column may be a slip.
func (l *list) checkMadeColumns() {
	for _, c := range l.columns {
		if c.made != nil && c.made.rule != nil && !c.used && !c.carried && c != l.include.column {
			l.log.warn(report.MappingUnused, c.made.rule.at, "nothing reads the column %s, so its formula does nothing%s", quote(c.name),
				hint(c.name, append([]string{includeColumn}, standardColumns...), "name it in a product, or remove the row"))
		}
	}
}

func numberCell(number float64) sheet.Cell { return sheet.Cell{Kind: sheet.Number, Number: number} }
