package reader

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strings"
	"time"

	"xlval/compute"
	"xlval/internal/base/parse"
	"xlval/internal/base/sheet"
)

// readCarry returns the names of the columns that Results repeats. It has Policy
// and Product anyway. A column is not used by being carried, so the checks of
// unused columns still see it.
func readCarry(s *basisSheet, m *model, groups []string) (carried []string) {
	names := runSetting(s, m, carry, asList)
	if isOnly(names, "none") && !m.hasColumn(names[0]) {
		return nil
	}
	var headers []string
	for _, l := range m.lists {
		for _, c := range l.columns {
			headers = append(headers, c.name)
		}
	}
	isGiven := len(names) > 0
	if !isGiven {
		names = groups
	}
	for _, name := range names {
		name = strings.TrimSuffix(strings.TrimPrefix(name, "{"), "}")
		at := slices.IndexFunc(headers, func(header string) bool { return columnKey(header) == columnKey(name) })
		switch {
		case at < 0 && isGiven && len(m.lists) > 0:
			m.log.fatal(s.bases[0].cells[carry].at, "the policies have no column %s%s", quote(name), hint(name, headers, "add it to them, or change this cell"))
		case at >= 0 && named(name, []string{policyColumn, productColumn}) == "" && !slices.Contains(carried, headers[at]):
			carried = append(carried, headers[at])
		}
	}
	return carried
}

// carriedColumns returns the list's columns of those names, and nil for one that it lacks.
func (l *list) carriedColumns(names []string) []*column {
	columns := make([]*column, len(names))
	for i, name := range names {
		if columns[i] = l.column(name); columns[i] != nil {
			columns[i].carried = true
		}
	}
	return columns
}

// facts reads the row's cells in the carried columns.
func (r *listReader) facts() []compute.Fact {
	facts := r.store.facts.take(len(r.carried))
	for i, c := range r.carried {
		facts[i] = c.fact(c.cell(r.row))
	}
	return facts
}

// fact gives a cell the type that it has in a workbook. A text file has no types,
// so there it is the one that the text shows, and text where that is in doubt.
func (c *column) fact(cell sheet.Cell) compute.Fact {
	switch {
	case blank(cell):
		return compute.Fact{Number: math.NaN()}
	case cell.Kind == sheet.Number && cell.Style == sheet.Date:
		if date, err := cell.Date(parse.EitherOrder); err == nil {
			return compute.Fact{Date: date}
		}
		return compute.Fact{Number: cell.Number}
	case cell.Kind == sheet.Number && cell.Style != sheet.Padded:
		return compute.Fact{Number: cell.Number}
	case cell.Kind == sheet.Text && c.list.isText() && hasDigit(cell.Text):
		if fact, isTyped := c.typedText(cell); isTyped {
			return fact
		}
	}
	return compute.Fact{Text: c.text(cell)}
}

func (c *column) typedText(cell sheet.Cell) (fact compute.Fact, isTyped bool) {
	if strings.Trim(cell.Text, "0123456789") != "" {
		if fact.Date = c.textDate(cell); !fact.Date.IsZero() {
			return fact, true
		}
	}
	if isCode(cell.Text) {
		return fact, false
	}
	number, err := cell.Float(parse.EitherMark)
	if errors.Is(err, parse.ErrAmbiguousMark) {
		c.list.survey()
		number, err = cell.Float(c.evidence.Mark(cmp.Or(c.list.notation.mark, c.list.file.Mark)))
	}
	return compute.Fact{Number: number}, err == nil
}

// textDate is zero for a text that is no date, such as a number, which could be read as a serial.
func (c *column) textDate(cell sheet.Cell) time.Time {
	if _, err := cell.Float(parse.LikelyPoint); err == nil || strings.Count(cell.Text, ",") == 1 && !strings.Contains(cell.Text, " ") {
		return time.Time{}
	}
	cell = c.list.notation.withCentury(cell)
	date, err := cell.Date(parse.EitherOrder)
	if errors.Is(err, parse.ErrAmbiguousOrder) {
		c.list.survey()
		date, err = cell.Date(c.evidence.Order(c.list.notation.order))
	}
	if err != nil {
		return time.Time{}
	}
	return date
}

// isCode reports whether a text would lose something as a number: its letters, its
// leading zeros or plus sign, or digits past those that a spreadsheet keeps.
func isCode(text string) bool {
	const exactDigits = 15
	isDigit := func(r rune) bool { return r >= '0' && r <= '9' }
	return strings.ContainsFunc(text, func(r rune) bool { return !isDigit(r) && !strings.ContainsRune("-.,%' \u00a0\u202f", r) }) ||
		len(text) > 1 && text[0] == '0' && isDigit(rune(text[1])) ||
		len(text) > exactDigits && !strings.ContainsAny(text, ".,")
}
