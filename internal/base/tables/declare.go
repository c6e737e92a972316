package tables

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"xlval/compute"
	"xlval/internal/base/parse"
	"xlval/internal/base/report"
	"xlval/internal/base/tables/source"
)

// readRates adds the columns of the Rates sheets.
func (s *Set) readRates(declarations []declaration) {
	for i, own := range s.library.input.Sheets {
		if !strings.HasPrefix(parse.Fold(own.Name), "rates") || s.library.grid(i) == nil {
			continue
		}
		cells := s.library.ownSheet(i, parse.EitherMark)
		columns, issue := cells.Rates()
		if isSource(own.Name, declarations) && (issue != nil || len(columns) > 0 && columns[0].Axis.IsKey() || slices.ContainsFunc(cells.Scan(), isGrid)) {
			continue
		}
		at := place{file: own.File, sheet: own.Name}
		if issue != nil {
			at.cells[fieldTable] = issue.Cell
			s.problems.Add(at.problem(report.Fatal, fieldTable, issue.Message))
		}
		for _, column := range columns {
			at.cells[fieldTable] = column.Header
			s.add(&item{name: column.Name, place: at, raw: column.Table, inRates: true})
		}
	}
}

func isGrid(t *source.Table) bool { return t.Across != source.OneColumn }

// isSource reports whether a declaration takes its rates or its improvement from a sheet.
func isSource(sheetName string, declarations []declaration) bool {
	for _, d := range declarations {
		for _, text := range append(splitSource(d.texts[fieldSource]), d.texts[fieldImprovement]) {
			if a, err := parseAddress(text); err == nil && a.file == "" && parse.Fold(a.sheet) == parse.Fold(sheetName) {
				return true
			}
		}
	}
	return false
}

// declare returns the item of a row of Tables with its source read, or nil if the
// row names no table of its own.
func (s *Set) declare(d declaration) *item {
	name, text := d.texts[fieldTable], d.texts[fieldSource]
	if name == "" {
		s.problems.Add(d.problem(report.Fatal, fieldTable, "the row has no name under Table; give it one"))
		return nil
	}
	if column := s.byName[parse.Fold(name)]; column != nil && column.inRates && column.place.cells[fieldSource] == "" &&
		(text == "" || parse.Fold(text) == parse.Fold(column.place.sheet)) {
		return s.declareColumn(column, d)
	}
	it := &item{name: name, place: d.place}
	if !s.add(it) {
		return nil
	}
	switch law, err := parseLaw(text); {
	case text == "":
		others := slices.DeleteFunc(s.Names(), func(other string) bool { return !s.byName[parse.Fold(other)].inRates })
		s.problems.Add(d.problem(report.Fatal, fieldSource, fmt.Sprintf("'%s' has no Source, and no Rates sheet has a column of that name; "+
			"give a sheet, a file or a law%s", name, parse.DidYouMean(name, others))))
	case errors.Is(err, errNoLaw) || s.library.hasSheet(text):
		it.raw = s.fetch(d, fieldSource, name)
	case err != nil:
		s.problems.Add(d.problem(report.Fatal, fieldSource, fmt.Sprintf("'%s': %v", text, err)))
	default:
		s.declareLaw(it, d, law)
	}
	return it
}

// declareColumn applies a declaration to a column of a Rates sheet.
func (s *Set) declareColumn(it *item, d declaration) *item {
	it.place = d.place
	it.place.cells[fieldSource] = d.cell(fieldSource)
	mark, ok := s.markOf(d)
	if !ok {
		it.raw = nil
	} else if mark != parse.EitherMark {
		it.raw = s.library.ratesColumn(it.raw, mark)
	}
	return it
}

func (s *Set) declareLaw(it *item, d declaration, law *compute.Law) {
	held, ok := s.holdsOf(d)
	between, betweenOK := keyword(s, d, fieldInterpolate, allInterpolations, interpolationAliases)
	switch {
	case !ok || !betweenOK:
	case between != "":
		s.problems.Add(d.problem(report.Fatal, fieldInterpolate, "a law has a rate at every age; clear Interpolate"))
	case held.unit != "" || held.kind != "" && held.kind != ofRates && held.kind != ofForce:
		s.problems.Add(d.problem(report.Fatal, fieldHolds, fmt.Sprintf("a law gives a force, not '%s'; clear Holds", held)))
	default:
		it.law = d.texts[fieldSource]
		it.table = &compute.Table{Name: it.name, Axis: compute.ByAge, Law: law}
	}
}

// markOf returns the Decimal mark of a declaration, or EitherMark if it has none.
func (s *Set) markOf(d declaration) (parse.Mark, bool) {
	word, ok := keyword(s, d, fieldMark, []string{"point", "comma"}, map[string]string{".": "point", ",": "comma"})
	return map[string]parse.Mark{"": parse.EitherMark, "point": parse.Point, "comma": parse.Comma}[word], ok
}

// fetch reads the source that a field names, and reports why if it cannot.
func (s *Set) fetch(d declaration, f field, name string) *source.Table {
	mark, ok := s.markOf(d)
	if !ok {
		return nil
	}
	warn := func(message string) { s.problems.Add(d.warning(report.TableFileAbsent, f, message)) }
	raw, err := s.library.fetch(request{text: d.texts[f], name: name, mark: mark, warn: warn})
	if err != nil {
		message := err.Error()
		if f == fieldImprovement && errors.Is(err, errNoSource) {
			message = fmt.Sprintf("there is no table, sheet or file '%s'%s", d.texts[f], parse.DidYouMean(d.texts[f], s.Names()))
		}
		s.problems.Add(d.problem(report.Fatal, f, message))
	}
	return raw
}

// build turns an item's source into its table.
func (s *Set) build(it *item, d declaration) {
	held, holdsOK := s.holdsOf(d)
	rows, rowsOK := keyword(s, d, fieldRows, allRows, rowsAliases)
	between, betweenOK := keyword(s, d, fieldInterpolate, allInterpolations, interpolationAliases)
	if !holdsOK || !rowsOK || !betweenOK {
		return
	}
	it.holds, it.interpolation = held, between
	if err := it.arrange(rows); err != nil {
		s.problems.Add(it.place.problem(report.Fatal, fieldRows, fmt.Sprintf("table '%s': %v", it.name, err)))
	}
}
