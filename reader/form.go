package reader

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"xlval/internal/base/parse"
	"xlval/internal/base/report"
	"xlval/internal/base/sheet"
	"xlval/reader/internal/formula"
	"xlval/reader/internal/phrase"
)

// headerRows is how many rows with content may stand above a header.
const headerRows = 100

// notes heads a column that is ignored on every sheet.
const notes = "Notes"

// The columns of assumptions that are named in more than one place.
const (
	tableColumn      = "Table"
	multiplierColumn = "Multiplier"
	untilColumn      = "Until"
	amountColumn     = "Amount"
	startColumn      = "Start"
	endColumn        = "End"
	growthColumn     = "Growth"
	nameColumn       = "Name"
	formulaColumn    = "Formula"
	openingColumn    = "Opening"
	basisColumnName  = "Basis"
	treatyColumn     = "Treaty"
)

// layout is the columns of a sheet of assumptions. Those that it must have come first.
type layout struct {
	columns  []string
	required int
}

var layouts = map[role]layout{
	basisRole: {[]string{"Setting"}, 1},
	decrementsRole: {[]string{
		"Product", "Cause", "Table", "Multiplier", "Age shift", "Timing", "Until", "Rates", "Life", "From", "To", basisColumnName,
	}, 3},
	cashFlowsRole: {[]string{
		"Product", "Kind", "On", "Amount", "Item", "Paid", "Start", "End", "Growth", "Growth from", "While", "Allocate to", basisColumnName, treatyColumn,
	}, 4},
	formulasRole:  {[]string{nameColumn, formulaColumn, "Product", basisColumnName, "Every", openingColumn, "Opening at", "Show"}, 2},
	columnsRole:   {[]string{"Column", "Header", "Code", "Value", "Sheet", formulaColumn}, 1},
	movementsRole: {[]string{"Policy", "Cause", "Date"}, 2},
}

// named returns the name that a header stands for, or "".
func named(header string, names []string) string {
	key := phrase.Key(header)
	isIt := func(name string) bool {
		startsOtherwise := name != "" && key != "" && 'A' <= name[0] && name[0] <= 'Z' && key[0] < utf8.RuneSelf && key[0] != name[0]+'a'-'A'
		return !startsOtherwise && phrase.Key(name) == key
	}
	if i := slices.IndexFunc(names, isIt); i >= 0 {
		return names[i]
	}
	return ""
}

// matches counts the names that a row's cells hold.
func matches(cells []sheet.Cell, names []string) int {
	found := map[string]bool{}
	for _, cell := range cells {
		if cell.Kind == sheet.Text {
			found[named(cell.Text, names)] = true
		}
	}
	delete(found, "")
	return len(found)
}

// form is a sheet of assumptions with its header found.
type form struct {
	*input
	grid    *sheet.Grid
	columns map[string]int
	// others are the columns with a header that the layout lacks, but for Notes.
	others []int
	// rows are those below the header with something in a column that is read.
	rows []int
}

// readForm returns nil for a sheet that lacks a column that it needs, or is optional and empty.
func readForm(in *input, log *log, rules mapping) (*form, error) {
	grid, err := in.file.ReadAll(in.name)
	if err != nil {
		return nil, err
	}
	f := &form{input: in, grid: grid, columns: map[string]int{}}
	layout := layouts[in.role]
	in.read = true
	if grid.Width == 0 && (in.role == columnsRole || in.role == movementsRole) || !f.findHeader(layout, log, rules) || !f.readHeader(layout, log, rules) {
		return nil, nil
	}
	if key, found := f.columns[policyColumn]; found {
		f.key = key
	}
	f.unmerge()
	f.findRows(log)
	f.checkTitles(layout, log)
	return f, f.checkRecords(log)
}

// findHeader takes the first of the rows that hold the most of the layout's names.
func (f *form) findHeader(layout layout, log *log, rules mapping) bool {
	most, seen := 0, 0
	for r, cells := range f.grid.Rows {
		if len(cells) > 0 {
			seen++
		}
		if seen > headerRows {
			break
		}
		if count := matches(rules.renamed(cells), layout.columns); count > most {
			f.header, most = r, count
		}
	}
	if most == 0 {
		log.fatal(f.whole(), "no header was found; the sheet needs a row with the columns %s",
			strings.Join(layout.columns[:layout.required], ", "))
	}
	return most > 0
}

func (f *form) readHeader(layout layout, log *log, rules mapping) bool {
	for c, cell := range f.grid.Rows[f.header] {
		header := rules.rename(cell.String())
		name := named(header, layout.columns)
		first, repeated := f.columns[name]
		switch {
		case cell.Kind == sheet.Blank || isNotes(header):
		case cell.Err() != nil:
			log.fatal(f.at(f.header, c), "%s", complaint("the header", cell, cell.Err()))
		case name == "":
			f.others = append(f.others, c)
		case repeated:
			log.fatal(f.at(f.header, c), "the column %s stands twice, here and in column %s; remove one", name, sheet.ColumnName(first))
		default:
			f.columns[name] = c
		}
	}
	if f.role != basisRole {
		f.refuseOthers(layout, log)
	}
	whole := true
	for _, name := range layout.columns[:layout.required] {
		if _, found := f.columns[name]; !found {
			log.fatal(f.at(f.header, 0), "the header has no column %s; add it", name)
			whole = false
		}
	}
	return whole
}

func isNotes(header string) bool { return named(header, []string{notes, "Note"}) != "" }

// refuseOthers reports unknown columns. Movements may have any, since it is an
// extract from another system.
func (f *form) refuseOthers(layout layout, log *log) {
	for _, c := range f.others {
		if header := f.grid.At(f.header, c).String(); f.role != movementsRole {
			log.fatal(f.at(f.header, c), "there is no column %s in %s%s", quote(header), f.role,
				hint(header, layout.columns, "head it Notes to have it ignored, or use one of: "+strings.Join(layout.columns, ", ")))
		}
	}
	f.others = nil
}

// inUse lists the columns whose cells are read.
func (f *form) inUse() []int {
	columns := slices.AppendSeq(slices.Clone(f.others), maps.Values(f.columns))
	slices.Sort(columns)
	return columns
}

// unmerge gives each row of a merged block the value that the user sees in it,
// as where a product's name spans its rows.
func (f *form) unmerge() {
	for _, block := range f.grid.Merged {
		for r := block.Top + 1; block.Top > f.header && r <= min(block.Bottom, len(f.grid.Rows)-1); r++ {
			if cells := f.grid.Rows[r]; len(cells) > 0 && block.Left < f.grid.Width {
				cells = append(slices.Clone(cells), make([]sheet.Cell, max(0, block.Left+1-len(cells)))...)
				cells[block.Left] = f.grid.At(block.Top, block.Left)
				f.grid.Rows[r] = cells
			}
		}
	}
}

func (f *form) findRows(log *log) {
	read, headless := f.inUse(), map[int]bool{}
	for r := f.header + 1; r < len(f.grid.Rows); r++ {
		if !slices.ContainsFunc(read, func(c int) bool { return f.grid.At(r, c).Kind != sheet.Blank }) {
			continue
		}
		if isRemark(f.grid.Rows[r]) {
			last := len(f.grid.Rows[r]) - 1
			if isBlankSetting := f.role == basisRole && named(f.grid.At(r, last).Text, settingNames) != ""; !isBlankSetting {
				log.note(f.at(r, last), "a row with only a remark is ignored")
			}
			continue
		}
		f.rows = append(f.rows, r)
		for c, cell := range f.grid.Rows[r] {
			if cell.Kind != sheet.Blank && f.grid.At(f.header, c).Kind == sheet.Blank && !headless[c] {
				headless[c] = true
				log.warn(report.CellsIgnored, f.at(r, c), "column %s has no header, so %s is ignored; head it, as Notes if that is what it holds",
					sheet.ColumnName(c), quote(cell.String()))
			}
		}
	}
	if i := slices.IndexFunc(f.grid.Hidden, func(r int) bool { return r > f.header }); i >= 0 {
		log.note(f.at(f.grid.Hidden[i], read[0]), "hidden rows are read like any other; this sheet has %d", len(f.grid.Hidden)-i)
	}
}

// checkTitles warns of a row above the header that looks like one from below it.
func (f *form) checkTitles(layout layout, log *log) {
	for r := range f.header {
		first, at := f.cell(r, layout.columns[0])
		filled := !slices.ContainsFunc(layout.columns[:layout.required], func(name string) bool { return blank(f.grid.At(r, f.columns[name])) })
		if filled && (layout.required > 2 || f.role == basisRole && named(first.Text, settingNames) != "") {
			log.warn(report.CellsIgnored, at, "the row stands above the header in row %d, so it is ignored; move it below if it is meant", f.header+1)
		}
	}
}

// isRemark reports whether a row holds a sentence and nothing else, as a footnote does.
func isRemark(cells []sheet.Cell) bool {
	const fewestWords = 3
	last := cells[len(cells)-1]
	return last.Kind == sheet.Text && len(strings.Fields(last.Text)) >= fewestWords &&
		!slices.ContainsFunc(cells[:len(cells)-1], func(cell sheet.Cell) bool { return cell.Kind != sheet.Blank })
}

// checkRecords finds the lines of a text file whose cells an unquoted comma has shifted.
func (f *form) checkRecords(log *log) error {
	if f.file.Format != sheet.CSV {
		return nil
	}
	fields := 0
	for row, err := range f.file.Rows(f.name) {
		switch {
		case err != nil:
			return err
		case row.Index == f.header:
			fields = row.Fields
		case row.Index > f.header && len(row.Cells) > fields && fields > 0 && !isRemark(row.Cells):
			log.fatal(f.at(row.Index, fields), "%s", fieldCount(row.Fields, fields))
		}
	}
	return nil
}

func fieldCount(found, wanted int) string {
	return fmt.Sprintf("the header has %d fields, but the line has %d; put quotes around a value that holds the separator, "+
		"and check that the line is whole", wanted, found)
}

// cell returns a row's cell in a named column, and its place. If the column is
// absent, the cell is blank and the place is that of the row's first column.
func (f *form) cell(r int, name string) (sheet.Cell, place) {
	c, found := f.columns[name]
	if !found {
		return sheet.Cell{}, f.at(r, f.columns[layouts[f.role].columns[0]])
	}
	return f.grid.At(r, c), f.at(r, c)
}

// mark settles the sheet's decimal mark from the numbers that its cells hold as
// text, alone or as factors, or else in formulas. Lists with commas are no evidence.
func (f *form) mark(setting parse.Mark, isList func(r, c int) bool) parse.Mark {
	var evidence, inFormulas parse.Evidence
	read := f.inUse()
	for _, r := range f.rows {
		for _, c := range read {
			if cell := f.grid.At(r, c); cell.Kind == sheet.Text && !isList(r, c) {
				seeNumbers(cell.Text, &evidence, &inFormulas)
			}
		}
	}
	switch {
	case setting != parse.EitherMark:
		return evidence.Mark(setting)
	case f.file.Format == sheet.CSV:
		return evidence.Mark(inFormulas.Mark(f.file.Mark))
	}
	return evidence.Mark(inFormulas.Mark(parse.LikelyPoint))
}

// seeNumbers passes over the factors in brackets, where a comma may part arguments.
func seeNumbers(text string, plain, inFormulas *parse.Evidence) {
	depth := 0
	for _, factor := range phrase.Factors(text) {
		if depth == 0 {
			plain.SeeNumber(factor)
		}
		depth += strings.Count(factor, "(") - strings.Count(factor, ")")
	}
	for _, number := range formula.Numbers(text) {
		inFormulas.SeeNumber(number)
	}
}
