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

// entry is a cell of Basis, Decrements or Cash flows, or one factor of an amount.
type entry struct {
	field string
	at    place
	cell  sheet.Cell
	mark  parse.Mark
	// parts is nil unless the entry is open: it has a {Column}.
	parts []part
	// factors are those of an amount.
	factors []*entry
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

// newAmount is newEntry for an amount, which is split into its factors too.
func (m *model) newAmount(field string, cell sheet.Cell, at place, mark parse.Mark) *entry {
	e := m.newEntry(field, cell, at, mark)
	if cell.Kind != sheet.Text {
		e.factors = []*entry{m.newEntry(field, cell, at, mark)}
		return e
	}
	if e.broken && !e.isOpen() {
		return e
	}
	for _, text := range phrase.Factors(cell.Text) {
		if text == "" {
			m.log.fatal(at, "%s %s has a * with no factor beside it; write factors as in 2 * {Sum assured}", field, quote(cell.Text))
			e.broken = true
			continue
		}
		if negated, found := strings.CutPrefix(text, "-{"); found {
			e.factors = append(e.factors, m.newEntry(field, sheet.TextCell("-1"), at, mark))
			text = "{" + negated
		}
		factor := m.newEntry(field, sheet.TextCell(text), at, mark)
		if factor.isColumn() {
			factor.slot = m.useSlot(factor.firstColumn())
		}
		e.factors = append(e.factors, factor)
	}
	return e
}

// uses is the policy columns that some entries depend on.
type uses struct {
	// shaping are the columns whose values shape a product or basis.
	shaping []int
	// amounts are the factors that are just a {Column}, one for each column.
	amounts []*entry
}

func (u *uses) add(e *entry) {
	if e.factors == nil {
		u.addShaping(e)
	}
	for _, factor := range e.factors {
		if !factor.isColumn() {
			u.addShaping(factor)
		} else if !slices.ContainsFunc(u.amounts, func(known *entry) bool { return known.slot == factor.slot }) {
			u.amounts = append(u.amounts, factor)
		}
	}
}

func (u *uses) addShaping(e *entry) {
	for _, p := range e.parts {
		if p.column >= 0 && !slices.Contains(u.shaping, p.column) {
			u.shaping = append(u.shaping, p.column)
		}
	}
}

func (u *uses) isEmpty() bool { return len(u.shaping)+len(u.amounts) == 0 }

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
