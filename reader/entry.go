package reader

import (
	"slices"
	"strings"
	"time"

	"xlval/internal/base/parse"
	"xlval/internal/base/report"
	"xlval/internal/base/sheet"
	"xlval/reader/internal/phrase"
)

// entry is a cell of Basis, Decrements, Cash flows or Formulas, or one factor or name in it.
type entry struct {
	field string
	at    place
	cell  sheet.Cell
	mark  parse.Mark
	// parts is nil unless the entry is open: it has a {Column}.
	parts []part
	// factors are the plain ones of an amount, and formula is the rest of it, or all of another cell.
	factors []*entry
	formula *expression
	// asFormula is the entry for the policies whose cells do not make tables' names of asTables.
	asFormula *entry
	asTables  []*entry
	// isIndirect says that a fixed formula depends on the policy, if only through the formulas that it names.
	isIndirect bool
	// slot is where a factor that is just a {Column} keeps its number in Policy.Amounts.
	slot int
	// broken says that the entry is wrong whatever the policy, which has been reported.
	broken bool
}

// part is a piece of text or, if column is not negative, one of the model's columns.
type part struct {
	text   string
	column int
}

func (e *entry) isOpen() bool { return e.parts != nil }

// isColumn reports whether the entry is one {Column} and nothing else.
func (e *entry) isColumn() bool { return len(e.parts) == 1 }

// firstColumn returns the first of the model's columns that an entry uses, or -1.
func (e *entry) firstColumn() int {
	if i := slices.IndexFunc(e.parts, func(p part) bool { return p.column >= 0 }); i >= 0 {
		return e.parts[i].column
	}
	return -1
}

// newEntry splits a cell at its placeholders.
func (m *model) newEntry(field string, cell sheet.Cell, at place, mark parse.Mark) *entry {
	e := &entry{field: field, at: at, cell: cell, mark: mark}
	if cell.Kind != sheet.Text || !strings.ContainsAny(cell.Text, "{}") {
		return e
	}
	parts, err := phrase.Template(cell.Text)
	if err != nil {
		m.log.problems.Add(at.problem(report.Fatal, complaint(field, cell, err)))
		e.broken = true
	}
	for _, p := range parts {
		column := -1
		if p.IsColumn {
			column = m.useColumn(p.Text, at)
			e.broken = e.broken || !m.hasColumn(p.Text)
		}
		e.parts = append(e.parts, part{p.Text, column})
	}
	return e
}

// value is what an entry comes out as for one policy.
type value struct {
	cell sheet.Cell
	mark parse.Mark
	// column is the policy's column, where the entry is just that.
	column *column
}

func (v value) number() (float64, error) {
	switch {
	case v.column != nil:
		return v.column.number(v.cell)
	case v.cell.Kind == sheet.Text:
		return phrase.Number(v.cell.Text, v.mark)
	}
	return v.cell.Float(v.mark)
}

func (v value) date(n notation) (time.Time, error) {
	if v.column != nil {
		return v.column.date(v.cell)
	}
	cell := n.withCentury(v.cell)
	if date, err := cell.Date(parse.EitherOrder); err == nil {
		return date, nil
	}
	return cell.Date(n.order)
}

// text returns the value as text that is safe to keep. A number is written so
// that it reads back the same under any decimal mark.
func (v value) text() string {
	if v.cell.Kind == sheet.Number && v.cell.Style != sheet.Padded || v.column != nil && strings.ContainsAny(v.cell.Text, ".,") {
		if number, err := v.number(); err == nil {
			return phrase.Plain(number)
		}
	}
	return strings.Clone(v.cell.String())
}
