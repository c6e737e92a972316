package reader

import (
	"cmp"
	"slices"
	"strconv"

	"xlval/internal/base/each"
	"xlval/internal/base/parse"
	"xlval/internal/base/report"
	"xlval/internal/base/sheet"
	"xlval/reader/internal/phrase"
)

// blankCode stands for an empty cell, as a Code and as a group's name.
const blankCode = "(blank)"

// rule is a row of the Columns sheet. With a Header it names a column, with a
// Code it translates one of the column's values, and with only a Value it fills
// a column that a list lacks. With a Formula it makes one from others. Sheet, if given, keeps the rule to that list.
type rule struct {
	Column  string `csv:"Column"`
	Header  string `csv:"Header"`
	Code    string `csv:"Code"`
	Value   string `csv:"Value"`
	Sheet   string `csv:"Sheet"`
	Formula string `csv:"Formula"`

	value         sheet.Cell
	at, formulaAt place
	mark          parse.Mark
}

// mapping translates another system's headers and codes.
type mapping []rule

func readMapping(forms []*form, mark parse.Mark, log *log) (mapping, error) {
	var rules mapping
	values := map[[3]string]rule{}
	for _, f := range forms {
		records, err := decode[rule](f, log)
		if err != nil {
			return nil, err
		}
		isOther := func(_, c int) bool { return c != f.columns[formulaColumn] }
		formulaMark := f.mark(mark, isOther)
		for i, r := range records {
			r.mark = formulaMark
			r.value, _ = f.cell(f.rows[i], "Value")
			_, r.at = f.cell(f.rows[i], "Column")
			formula, formulaAt := f.cell(f.rows[i], formulaColumn)
			if r.formulaAt = formulaAt; formula.Err() == nil && r.isSound(values, log) {
				rules = append(rules, r)
			}
		}
	}
	return rules, nil
}

// isSound checks a rule, and adds one that gives a value to those by sheet, column and code.
func (r rule) isSound(values map[[3]string]rule, log *log) bool {
	key := [3]string{parse.Fold(r.Sheet), columnKey(r.Column), codeKey(r.Code)}
	earlier, repeated := values[key]
	switch {
	case r.Column == "":
		log.fatal(r.at, "Column is blank; give the name that xlval knows the column by, such as Policy")
	case r.Formula != "" && r.Header+r.Code+r.Value != "":
		log.fatal(r.formulaAt, "the row has a Formula beside a Header, a Code or a Value; give the formula a row of its own")
	case r.Code == "" && r.Value == "" && r.Formula == "":
		return r.Header != ""
	case r.Code == "" && r.Header != "":
		log.fatal(r.at, "the row has the Value %s but no Code; give the code that it translates, or clear it", quote(r.Value))
	case repeated && (parse.Fold(earlier.Value) != parse.Fold(r.Value) || earlier.Formula != r.Formula):
		log.fatal(r.at, "the row contradicts %s; remove one of them", earlier.at)
	default:
		values[key] = r
		return true
	}
	return false
}

// codeKey makes the code 1 match 1.0 and 01, since a workbook keeps neither.
func codeKey(code string) string {
	const exactDigits = 15
	if number, isNumber := parse.Literal(code); isNumber && len(code) <= exactDigits {
		return strconv.FormatFloat(number, 'f', -1, 64)
	}
	return parse.Fold(code)
}

// on returns the rules for one sheet, its own after those for all so that they win.
func (m mapping) on(in *input) mapping {
	general := each.Where(m, func(r rule) bool { return r.Sheet == "" })
	own := each.Where(m, func(r rule) bool { return r.Sheet != "" && in.isCalled(r.Sheet) })
	return append(general, own...)
}

// names returns the columns that the rules make of a header.
func (m mapping) names(header string) []string {
	var names []string
	key := phrase.Key(header)
	for _, r := range m {
		if r.Header != "" && phrase.Key(r.Header) == key && named(r.Column, names) == "" {
			names = append(names, r.Column)
		}
	}
	return names
}

// rename returns the one name that a header stands for.
func (m mapping) rename(header string) string { return cmp.Or(append(m.names(header), header)...) }

// renamed returns a row as the header that the rules would make of it.
func (m mapping) renamed(cells []sheet.Cell) []sheet.Cell {
	texts := each.Where(cells, func(cell sheet.Cell) bool { return cell.Kind == sheet.Text })
	return each.Map(texts, func(cell sheet.Cell) sheet.Cell { return sheet.TextCell(m.rename(cell.Text)) })
}

// codes returns a column's translations by [codeKey], or nil.
func (m mapping) codes(column string) map[string]sheet.Cell {
	var codes map[string]sheet.Cell
	for _, r := range m {
		if r.Code != "" && columnKey(r.Column) == columnKey(column) {
			if codes == nil {
				codes = map[string]sheet.Cell{}
			}
			codes[codeKey(r.Code)] = r.value
		}
	}
	return codes
}

// check reports the rules that did nothing, since each may be a slip that
// leaves a column at its default.
func (m mapping) check(lists []*list, inputs []*input, log *log) {
	var headers []string
	for _, l := range lists {
		headers = append(headers, l.headers()...)
	}
	for _, r := range m {
		supplied := slices.ContainsFunc(lists, func(l *list) bool { return l.column(r.Column) != nil })
		forMovements := named(r.Column, layouts[movementsRole].columns) != ""
		switch {
		case r.Sheet != "" && !slices.ContainsFunc(inputs, func(in *input) bool { return in.isCalled(r.Sheet) }):
			log.warn(report.MappingUnused, r.at, "no sheet or file called %s is read, so the row does nothing", quote(r.Sheet))
		case supplied || forMovements || isNotes(r.Column):
		case r.Header != "":
			log.fatal(r.at, "no policy list has the header %s%s", quote(r.Header), hint(r.Header, headers, "correct it, or remove the row"))
		default:
			log.warn(report.MappingUnused, r.at, "no policy list has a column %s, so its code is not used%s", quote(r.Column), parse.DidYouMean(r.Column, headers))
		}
	}
}
