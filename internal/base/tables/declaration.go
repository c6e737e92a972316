package tables

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"xlval/internal/base/each"
	"xlval/internal/base/parse"
	"xlval/internal/base/report"
	"xlval/internal/base/sheet"
	"xlval/internal/base/tables/source"
)

// field is a column of the Tables sheet.
type field int

const (
	fieldTable field = iota
	fieldSource
	fieldHolds
	fieldRows
	fieldImprovement
	fieldBaseYear
	fieldMark
	fieldInterpolate
	fieldCount
)

var fieldNames = [fieldCount]string{"Table", "Source", "Holds", "Rows", "Improvement", "Base year", "Decimal mark", "Interpolate"}

func fieldOf(header string) field { return field(parse.Index(fieldNames[:], header)) }

// place is where a table is named, with the cell of each field that has one.
type place struct {
	file, sheet string
	cells       [fieldCount]string
}

func (p place) cell(f field) string { return cmp.Or(p.cells[f], p.cells[fieldTable]) }

func (p place) problem(severity report.Severity, f field, message string) report.Problem {
	return report.Problem{Severity: severity, File: p.file, Sheet: p.sheet, Cell: p.cell(f), Message: message}
}

func (p place) warning(code report.Code, f field, message string) report.Problem {
	problem := p.problem(report.Warning, f, message)
	problem.Code = code
	return problem
}

func (p place) describe(f field) string { return reference(p.file, p.sheet, p.cell(f)) }

// declaration is a row of the Tables sheet. The zero value says nothing.
type declaration struct {
	place
	texts [fieldCount]string
}

// SheetFor returns "Rates" or "Tables" if a header row fits that sheet, or "".
func SheetFor(header []string) string {
	header = slices.DeleteFunc(slices.Clone(header), func(text string) bool { return text == "" })
	has := func(name string) bool { return parse.Index(header, name) >= 0 }
	if len(header) < 2 || has("policy") || has("product") {
		return ""
	}
	if has("table") && (has("source") || has("holds") || has("interpolate")) {
		return "Tables"
	}
	if _, ok := source.RatesAxis(header[0]); ok {
		return "Rates"
	}
	return ""
}

func (s *Set) readDeclarations() []declaration {
	var all []declaration
	for i, own := range s.library.input.Sheets {
		if parse.Fold(own.Name) != "tables" {
			continue
		}
		if grid := s.library.grid(i); grid != nil && len(grid.Rows) > 0 {
			all = append(all, s.declarationsIn(place{file: own.File, sheet: own.Name}, grid)...)
		}
	}
	return all
}

func (s *Set) declarationsIn(at place, grid *sheet.Grid) []declaration {
	top := slices.IndexFunc(grid.Rows, func(cells []sheet.Cell) bool {
		return slices.ContainsFunc(cells, func(cell sheet.Cell) bool { return fieldOf(cell.Text) == fieldTable })
	})
	if top < 0 {
		at.cells[fieldTable] = "A1"
		s.problems.Add(at.problem(report.Fatal, fieldTable, "the sheet has no column headed Table; head its columns "+
			strings.Join(fieldNames[:fieldMark], ", ")+", or rename it"))
		return nil
	}
	columns := s.fieldColumns(at, grid.Rows[top], top)
	var all []declaration
	apart := false
	for row := top + 1; row < len(grid.Rows); row++ {
		d, filled := declaration{place: at}, 0
		for f, column := range columns {
			if column < 0 {
				continue
			}
			cell := grid.At(row, column)
			d.cells[f], d.texts[f] = sheet.Ref(row, column), cell.String()
			filled += min(len(d.texts[f]), 1)
			if err := cell.Err(); err != nil {
				s.problems.Add(d.problem(report.Fatal, field(f), fmt.Sprintf("%q %v", cell, err)))
			}
		}
		// A lone text after an empty row is a note, as are those that follow it.
		if apart = filled == 0 || apart && filled == 1 && d.texts[fieldTable] != ""; !apart {
			all = append(all, d)
		}
	}
	return all
}

// fieldColumns returns the column of each field, or -1. A header that is nearly a
// field's is an error, because to ignore a Holds or an Improvement changes rates.
func (s *Set) fieldColumns(at place, header []sheet.Cell, top int) [fieldCount]int {
	columns := [fieldCount]int(slices.Repeat([]int{-1}, int(fieldCount)))
	for column, cell := range header {
		at.cells[fieldTable] = sheet.Ref(top, column)
		switch f, hint := fieldOf(cell.Text), parse.DidYouMean(cell.Text, fieldNames[:]); {
		case cell.Kind == sheet.Blank || parse.Fold(cell.Text) == "notes":
		case f >= 0 && columns[f] >= 0:
			s.problems.Add(at.problem(report.Fatal, fieldTable, fmt.Sprintf("there are two columns headed %s; keep one", fieldNames[f])))
		case f >= 0:
			columns[f] = column
		case hint != "":
			s.problems.Add(at.problem(report.Fatal, fieldTable, fmt.Sprintf("Tables has no column '%s'%s", cell, hint)))
		default:
			s.problems.Add(at.warning(report.CellsIgnored, fieldTable, fmt.Sprintf("the column '%s' is ignored; the columns are %s and Notes",
				cell, strings.Join(fieldNames[:], ", "))))
		}
	}
	return columns
}

// keyword reads a field that takes one of some words, or is blank.
func keyword[T ~string](s *Set, d declaration, f field, words []T, aliases map[string]T) (T, bool) {
	text := parse.Fold(d.texts[f])
	if alias, ok := aliases[text]; ok {
		return alias, true
	}
	if text == "" || slices.Contains(words, T(text)) {
		return T(text), true
	}
	names := each.Map(words, func(word T) string { return string(word) })
	s.problems.Add(d.problem(report.Fatal, f, fmt.Sprintf("%s cannot be '%s'; write one of: %s%s",
		fieldNames[f], d.texts[f], strings.Join(names, ", "), parse.DidYouMean(text, names))))
	return "", false
}
