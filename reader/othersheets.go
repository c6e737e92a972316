package reader

import (
	"slices"

	"xlval/internal/base/parse"
	"xlval/internal/base/report"
	"xlval/internal/base/sheet"
	"xlval/reader/internal/hints"
)

// checkOtherSheets warns of an ignored sheet that looks like a list of policies,
// unless they are the ones that have been valued, as in last month's copy.
func (s *scan) checkOtherSheets() {
	b := s.book
	for _, in := range b.sources.where(func(in *input) bool { return in.role == "" && !in.passedOver }) {
		top, err := in.top()
		if err != nil {
			continue // damage to a sheet that is not read does no harm
		}
		first, rows := b.policyRows(in, top)
		isValued := func(row sheet.Row) bool { return s.isValued(row.Cells) }
		if len(rows) > 0 && 2*len(slices.DeleteFunc(slices.Clone(rows), isValued)) > len(rows) {
			b.log.warn(report.ListIgnored, in.at(first, 0), "the sheet looks like a policy list, but it is not valued; to value it, "+
				"name it with the other lists in the setting Policy sheets, or give it a name that starts with Policies")
		}
	}
}

// isValued reports whether a row has the id of a policy that was read, and no product that none of them has.
func (s *scan) isValued(cells []sheet.Cell) bool {
	const idColumns = 3
	return slices.ContainsFunc(cells[:min(len(cells), idColumns)], func(cell sheet.Cell) bool { return !blank(cell) && s.ids.Line(cell.String()) > 0 }) &&
		!slices.ContainsFunc(cells, func(cell sheet.Cell) bool {
			product := s.book.productIn(cell)
			return product != nil && !product.held
		})
}

// productIn returns the product that a cell names, by its name or its code, or nil.
func (b *Book) productIn(cell sheet.Cell) *productForm {
	if value, found := b.rules.codes(productColumn)[codeKey(cell.String())]; found && cell.Kind == sheet.Text {
		cell = value
	}
	return b.model.productsByKey[parse.Fold(cell.Text)]
}

// policyRows returns those of a sheet's first rows that look like policies, and the
// row to point at. They stand under a list's header, or else each has an id of its own, a product and an age or a date.
func (b *Book) policyRows(in *input, top []sheet.Row) (first int, rows []sheet.Row) {
	if slices.ContainsFunc(top, func(row sheet.Row) bool { return isHeaderOfOthers(row.Cells) }) {
		return 0, nil
	}
	rules := b.rules.on(in)
	for i, row := range top {
		if cells := rules.renamed(row.Cells); matches(cells, []string{policyColumn}) > 0 && matches(cells, []string{issueAgeColumn, birthDateColumn}) > 0 {
			return row.Index, slices.DeleteFunc(top[i+1:], func(row sheet.Row) bool { return !slices.ContainsFunc(row.Cells, isFigure) })
		}
	}
	const fewestRows, fewestCells = 3, 4
	products, ids := map[*productForm]bool{}, map[string]bool{}
	for _, row := range top {
		at := slices.IndexFunc(row.Cells, func(cell sheet.Cell) bool { return b.productIn(cell) != nil })
		if at < 0 || len(row.Cells) < fewestCells || !slices.ContainsFunc(row.Cells, isAgeOrDate) {
			continue
		}
		products[b.productIn(row.Cells[at])] = true
		if at > 0 && hasDigit(row.Cells[0].String()) && !isDate(row.Cells[0]) && slices.ContainsFunc(row.Cells, isDate) {
			ids[row.Cells[0].String()] = true // which may just count the rows
		} else if id := slices.IndexFunc(row.Cells, isID); id >= 0 {
			ids[row.Cells[id].String()] = true
		}
		rows = append(rows, row)
	}
	if len(rows) < fewestRows || len(products) == len(rows) || len(ids) < len(rows) {
		return 0, nil
	}
	return rows[0].Index, rows
}

// isHeaderOfOthers reports whether a row heads results, or policies that have left.
func isHeaderOfOthers(cells []sheet.Cell) bool {
	return !slices.ContainsFunc(cells, isFigure) && (matches(cells, []string{"Cause", "Total reserve"}) > 0 ||
		slices.ContainsFunc(cells, func(cell sheet.Cell) bool { return hints.Exit.In(cell.Text) && hints.Date.In(cell.Text) }))
}

func isAgeOrDate(cell sheet.Cell) bool {
	const youngestAdult, oldest = 16, 100
	age, err := cell.Float(parse.Point)
	return isDate(cell) || err == nil && age == float64(int(age)) && age >= youngestAdult && age <= oldest
}

// isID takes text with digits and a whole number too large for an age or a year.
func isID(cell sheet.Cell) bool {
	const largestYear = 2200
	if isDate(cell) {
		return false
	}
	number, err := cell.Float(parse.Point)
	return err == nil && number > largestYear && number == float64(int(number)) || err != nil && hasDigit(cell.Text)
}
