package reader

import (
	"cmp"
	"slices"
	"sort"
	"strings"
	"sync"

	"xlval/internal/base/parse"
	"xlval/internal/base/report"
	"xlval/internal/base/sheet"
)

// section is the rows below a later header, as where a second extract was pasted under the first.
type section struct {
	header int
	// from has, for each place in the first header, the place of that column here, or -1.
	from   []int
	fields int
}

// sections lets a problem name the cell that a value came from. The policies are
// valued, and their problems placed, while the list is still being read.
type sections struct {
	mu  sync.Mutex
	all []*section
}

func (s *sections) add(next *section) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.all = append(s.all, next)
}

// place returns where, in a row, the column with an index in the first header stands.
func (s *sections) place(row, index int) int {
	s.mu.Lock()
	defer s.mu.Unlock()
	if i := sort.Search(len(s.all), func(i int) bool { return s.all[i].header >= row }) - 1; i >= 0 {
		if from := s.all[i].from; index < len(from) && from[index] >= 0 {
			return from[index]
		}
	}
	return index
}

// hasAge reports at little cost that a row is no header: it has figures where an age or a birth date belongs.
func (l *list) hasAge(row *sheet.Row) bool {
	return isFigure(l.own(l.ages[0], row)) || isFigure(l.own(l.births[0], row))
}

func isFigure(cell sheet.Cell) bool {
	isDigit := func(i int) bool { return i >= 0 && i < len(cell.Text) && '0' <= cell.Text[i] && cell.Text[i] <= '9' }
	return cell.Kind == sheet.Number || isDigit(0) || isDigit(len(cell.Text)-2)
}

// takeHeader reports whether a row is a header, and then reads the rows below by it.
func (a *arranger) takeHeader(row *sheet.Row) bool {
	l := a.list
	if a.section == nil && l.repeatsHeader(row) {
		return true
	}
	hasNumber := func(c *column) bool {
		_, err := l.own(c, row).Float(parse.Point)
		return c.used && err == nil
	}
	if slices.ContainsFunc(l.columns, hasNumber) || matches(l.rules.renamed(row.Cells), standardColumns) < 2 {
		return false
	}
	later := &list{input: l.input, log: &log{}, headerCells: row.Cells, byKey: map[string]*column{}}
	later.addColumns(l.rules)
	next := &section{header: row.Index, from: slices.Repeat([]int{-1}, len(l.headerCells)), fields: row.Fields}
	for _, c := range l.columns {
		if there := later.column(c.name); c.index >= 0 && there != nil {
			next.from[c.index] = there.index
		}
	}
	if a.isMain {
		l.checkLaterHeader(later, row.Index)
		if a.section == nil || !slices.Equal(a.section.from, next.from) {
			l.sections.add(next)
		}
	}
	a.section = next
	return true
}

// checkLaterHeader makes sure that a later header has the columns of the first, in whatever order.
func (l *list) checkLaterHeader(later *list, row int) {
	var lacking, unknown []string
	isMoved := false
	for _, c := range l.columns {
		if there := later.column(c.name); c.used && c.index >= 0 {
			if there == nil || there.index < 0 {
				lacking = append(lacking, c.name)
			}
			isMoved = isMoved || there != nil && there.index != c.index
		}
	}
	const remedy = "give it the headers of the first, or move its rows to a sheet of their own, such as Policies 2"
	for _, c := range later.columns {
		first := l.given(c.name)
		switch isNew := c.index >= 0 && (first == nil || first.index < 0); {
		case isNew && (first != nil || named(c.name, standardColumns) != ""):
			l.log.fatal(l.at(row, c.index), "row %d is a second header, with a column %s that the first has not; %s", row+1, c.name, remedy)
		case isNew:
			unknown = append(unknown, quote(c.name))
		case c.twin > 0 && first != nil && first.used && first.twin == 0:
			l.log.fatal(l.at(row, c.twin), "row %d is a second header, in which %s stands twice; %s", row+1, c.name, remedy)
		}
	}
	switch at, names := l.rowAt(row), strings.Join(lacking, ", "); {
	case lacking != nil && unknown != nil:
		l.log.fatal(at, "row %d is a second header, which has %s but not %s; %s", row+1, strings.Join(unknown, ", "), names, remedy)
	case lacking != nil:
		l.log.warn(report.SecondHeader, at, "row %d is a second header without %s, so the rows below it have blanks there; %s", row+1, names, remedy)
	case isMoved:
		l.log.repeated(report.Note, at, "", "row %d is a second header in another order, and the rows below it are read by it", row+1)
	}
}

// reorder fills out with a row in the order of the first header, which has so many fields.
func (s *section) reorder(row, out *sheet.Row, fields int) *sheet.Row {
	cells := out.Cells[:0]
	for _, from := range s.from {
		cells = append(cells, row.At(from))
	}
	*out = *row
	if row.Fields > 0 { // a line with a stray separator keeps its surplus
		out.Fields += fields - s.fields
		cells = append(append(cells, make([]sheet.Cell, fields-len(cells))...), row.Cells[min(s.fields, len(row.Cells)):]...)
	}
	for len(cells) > 1 && blank(cells[len(cells)-1]) {
		cells = cells[:len(cells)-1]
	}
	if out.Cells = cells; blank(cells[0]) && len(cells) == 1 {
		return row // all that it holds is in columns that the first header has not
	}
	return out
}

// checkStrangeHeader warns of a rejected row of nothing but words, which may head an extract from another system.
func (r *listReader) checkStrangeHeader() {
	if l := r.list; holdsOnlyWords(r.row) && 2*len(r.row.Cells) > len(l.headerCells) && !blank(l.own(cmp.Or(l.ages[0], l.births[0]), r.row)) {
		r.warn(report.SecondHeader, nil, "header", "the row looks like a second header in other words, yet the rows below it are read by the first; "+
			"map its headers in a Columns sheet, or give it those of the first")
	}
}
