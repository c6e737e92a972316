package reader

import (
	"slices"
	"strings"

	"xlval/internal/base/parse"
	"xlval/internal/base/report"
	"xlval/internal/base/sheet"
)

// Why a row below the header is not a policy.
const (
	totalsRow = "a row of totals is not valued"
	headerRow = "a repeated header is skipped"
	unitsRow  = "the row under the header has no digits and no product, so it is skipped as more of the header"
	remarkRow = "a row with only a remark is skipped"
)

var (
	totalsWords = []string{"total", "totals", "subtotal", "sub-total", "summe", "gesamt", "totaal", "totale", "totaux"}
	// These are labels only by themselves, unlike "lump sum".
	bareLabels = []string{"grand total", "sum", "count", "average"}
)

func isBareLabel(cell sheet.Cell) bool {
	label := strings.TrimRight(parse.Fold(cell.Text), ":. ")
	return slices.Contains(totalsWords, label) || slices.Contains(bareLabels, label)
}

// isTotalsLabel also takes text such as "Term total" or "Total (300 policies)".
func isTotalsLabel(cell sheet.Cell) bool {
	words := strings.Fields(parse.Fold(cell.Text))
	is := func(word string) bool { return slices.Contains(totalsWords, strings.TrimRight(word, ":.")) }
	return isBareLabel(cell) || len(words) > 1 && (is(words[0]) || is(words[len(words)-1]))
}

// isEmpty reports whether a row has nothing in the columns that count.
func (l *list) isEmpty(row *sheet.Row) bool {
	return !slices.ContainsFunc(l.columns, func(c *column) bool { return c.used && !blank(l.own(c, row)) })
}

// own is the cell that the row itself holds in a column, before any rule.
func (l *list) own(c *column, row *sheet.Row) sheet.Cell {
	if c == nil || c.index < 0 {
		return sheet.Cell{}
	}
	return row.At(c.index)
}

// extra says why a row is not a policy, or "" if it may be one. A row with a
// known product and an age is always a policy, even one whose id is "Total", and
// so is a row with an id and either of those: at worst it is rejected.
func (l *list) extra(row *sheet.Row, knownProduct bool) string {
	id, product := l.own(l.id, row), l.own(l.product, row)
	age := l.own(l.ages[0], row)
	if blank(age) {
		age = l.own(l.births[0], row)
	}
	switch {
	case knownProduct && !blank(product) && !blank(age):
		return ""
	case l.repeatsHeader(row):
		return headerRow
	case isRemark(row.Cells):
		return remarkRow
	case row.Index == l.header+1 && (blank(product) || !knownProduct) && holdsOnlyWords(row):
		return unitsRow
	}
	hasProduct := !blank(product) && (knownProduct || !isTotalsLabel(product))
	var isTotals bool
	switch {
	case !blank(id) && !isTotalsLabel(id): // which may be a count of the ids
		isTotals = !hasProduct && blank(age) && slices.ContainsFunc(row.Cells, isBareLabel)
	case blank(id) && blank(product) && blank(age) && l.holdsOnlySums(row):
		isTotals = true
	default:
		isTotals = (!hasProduct || blank(age)) && slices.ContainsFunc(row.Cells, isTotalsLabel)
	}
	if isTotals {
		return totalsRow
	}
	return ""
}

func (l *list) repeatsHeader(row *sheet.Row) bool {
	return slices.EqualFunc(row.Cells, l.headerCells, func(a, b sheet.Cell) bool { return a.Kind == b.Kind && a.Text == b.Text })
}

// holdsOnlyWords reports whether a row has several cells of text and no digit, so no age.
func holdsOnlyWords(row *sheet.Row) bool {
	words := 0
	for _, cell := range row.Cells {
		if cell.Kind == sheet.Text && !hasDigit(cell.Text) {
			words++
		} else if !blank(cell) {
			return false
		}
	}
	return words > 1
}

func hasDigit(text string) bool { return strings.ContainsAny(text, "0123456789") }

// holdsOnlySums reports whether a row has nothing but numbers.
func (l *list) holdsOnlySums(row *sheet.Row) bool {
	return !slices.ContainsFunc(l.columns, func(c *column) bool {
		cell := l.own(c, row)
		if !c.used || blank(cell) || cell.Err() != nil {
			return false
		}
		_, err := c.number(cell)
		return err != nil
	})
}

// isShifted reports whether a line of a text file has gained or lost a field. A
// blank one at the end is harmless if every line has it.
func (l *list) isShifted(row *sheet.Row) bool {
	if row.Fields <= l.fields {
		return row.Fields > 0 && row.Fields < len(l.headerCells)
	}
	if len(row.Cells) > l.fields {
		return true
	}
	l.survey()
	return row.Fields > l.fewestFields
}

// checkLastRow points out a list that ends where a sheet does: a spreadsheet drops what does not fit.
func (r *listReader) checkLastRow() {
	const rowsOfXLS, rowsOfXLSX = 1 << 16, 1 << 20
	const message = "the list ends in the last row that %s has, so it may have been cut short; compare the number of policies with " +
		"their source, and give xlval a longer list as the text file itself"
	switch l := r.list; r.lastPolicy + 1 {
	case rowsOfXLS:
		l.log.warn(report.ListCutShort, l.rowAt(r.lastPolicy), message, "an .xls sheet")
	case rowsOfXLSX: // which a list that was split over sheets fills on purpose
		l.log.note(l.rowAt(r.lastPolicy), message, "a sheet")
	}
}
