package source

import (
	"fmt"
	"slices"
	"strings"

	"xlval/internal/base/parse"
	"xlval/internal/base/sheet"
)

// Column is a table of a Rates sheet, with the cell of its header.
type Column struct {
	*Table
	Header string
}

// RatesAxis returns the axis that a header names, if a Rates sheet may have it.
func RatesAxis(header string) (Axis, bool) {
	axis, _ := AxisOf(header)
	return axis, axis != Unstated && axis != IssueAge
}

// keyAxis returns the axis that a header names, if its tables can be read only by key.
func keyAxis(header string) (Axis, bool) {
	if axis, _ := AxisOf(header); axis == IssueAge {
		return axis, true
	}
	axis := Axis(parse.Fold(header))
	return axis, axis == Term || axis == OtherKey
}

// Rates reads a sheet that has an axis as its first column and a table in each
// other. Unlike [Sheet.Scan] it passes over nothing: a row that has numbers and
// no key is a fault. A further axis in the header serves the columns after it.
// The issue, if any, is why the sheet gives no tables.
func (s Sheet) Rates() ([]Column, *Issue) {
	top, left, issue := s.ratesHeader()
	if top < 0 {
		return nil, issue
	}
	if len(s.Rows[top])*(len(s.Rows)-top) > 2*MaxEntries {
		return nil, &tooLarge
	}
	var all []Column
	s = s.relabelled(left, left+1)
	for left < s.Width {
		right := left + 1
		for right < s.Width && !s.startsBlock(top, left, right) {
			right++
		}
		all = append(all, s.ratesBlock(top, left, right)...)
		left = right
	}
	return all, nil
}

// isAxisHeader is stricter than RatesAxis, because "x" may well name a table.
func isAxisHeader(cell sheet.Cell) bool {
	axis, ok := RatesAxis(cell.Text)
	return ok && axis != SomeAge && axis != Duration
}

// startsBlock reports whether a column to the right of the axis at left is a further axis. One
// that may name a table too must have tables on both sides, and stand apart or count by one.
func (s Sheet) startsBlock(top, left, column int) bool {
	header := s.At(top, column)
	if axis, _ := RatesAxis(header.Text); !axis.MayNameTable() {
		return isAxisHeader(header)
	}
	first, hasFirst := ReadKey(s.At(top+1, column))
	second, _ := ReadKey(s.At(top+2, column))
	return column > left+1 && s.At(top, column+1).Kind != sheet.Blank &&
		hasFirst && (s.At(top, column-1).Kind == sheet.Blank || first.From <= 1 && second.From == first.To+1)
}

func (s Sheet) ratesHeader() (top, left int, issue *Issue) {
	widest, top, left := 0, -1, -1
	for row, cells := range s.Rows {
		column := slices.IndexFunc(cells, func(cell sheet.Cell) bool { return cell.Kind != sheet.Blank })
		if column < 0 {
			continue
		}
		if _, ok := RatesAxis(cells[column].Text); ok {
			return row, column, nil
		}
		// Years across would make it a select grid, which needs a row of Tables.
		_, isGrid := readHead(s.At(row, column+1))
		if _, ok := keyAxis(cells[column].Text); ok && top < 0 && len(cells) > column+1 && !isGrid {
			top, left = row, column
		}
		if len(cells)-column > widest && widest < 2 {
			widest = len(cells) - column
			issue = &Issue{sheet.Ref(row, column), fmt.Sprintf("the first column is headed %q; head it Age, Policy year, "+
				"Policy month, State year, State month, Projection year or Projection month, or Key for tables that formulas read by key; "+
				"or rename the sheet and name it as a Source in Tables", cells[column])}
		}
	}
	return top, left, issue
}

func (s Sheet) ratesBlock(top, left, right int) []Column {
	var named, unnamed []int
	for column := left + 1; column < right; column++ {
		switch header := s.At(top, column); {
		case header.Kind == sheet.Blank:
			unnamed = append(unnamed, column)
		case parse.Fold(header.Text) != "notes":
			named = append(named, column)
		}
	}
	shape := s.ratesRows(top, left, named, unnamed)
	mark := proveMark(s.At, shape.RowAt, named, s.Mark)
	var columns []Column
	for _, column := range named {
		t, header := shape, s.At(top, column)
		t.Name, t.ColumnAt = header.String(), []int{column}
		if err := header.Err(); err != nil {
			t.Faults = append(slices.Clip(t.Faults), Issue{sheet.Ref(top, column), fmt.Sprintf("the header %q %v", header, err)})
		}
		s.fill(&t, mark)
		t.sortRows(func(row int) string { return sheet.Ref(row, left) })
		columns = append(columns, Column{&t, sheet.Ref(top, column)})
		if isAxisHeader(header) {
			shape.Doubts = []Issue{{sheet.Ref(top, column), fmt.Sprintf("it is read by %s, and the column %q as a table; "+
				"if that is its axis, move the two to a Rates sheet of their own", t.Axis, header)}}
		}
	}
	tables := make([]*Table, len(columns))
	for i, column := range columns {
		tables[i] = column.Table
	}
	crossCheck(tables)
	return columns
}

// ratesRows returns a table that has the keys of a block and their faults.
func (s Sheet) ratesRows(top, left int, named, unnamed []int) Table {
	t := Table{RowAt: []int{}}
	if t.Axis, _ = RatesAxis(s.At(top, left).Text); t.Axis == Unstated {
		t.Axis, _ = keyAxis(s.At(top, left).Text)
	}
	for row := top + 1; row < len(s.Rows); row++ {
		cell := s.At(row, left)
		key, ok := ReadKey(cell)
		switch {
		case ok:
			t.Keys, t.RowAt = append(t.Keys, key), append(t.RowAt, row)
		case isTotal(cell) || cell == leftOut:
			continue
		case isAxisHeader(cell) && !slices.Equal(s.Rows[row], s.Rows[top]) && s.At(row, left+1).Kind != sheet.Blank:
			t.Faults = append(t.Faults, Issue{sheet.Ref(row, left), "another header starts here, but a Rates sheet has one; " +
				"move these rows beside the others, or to a Rates sheet of their own"})
		case cell.Err() != nil || s.hasNumber(row, named):
			t.Faults = append(t.Faults, badKey(cell, row, left))
		}
	}
	for _, column := range unnamed {
		if issues := s.splitNumbers(t.RowAt, column); issues != nil {
			t.Faults = append(t.Faults, issues...)
			break
		}
	}
	if len(t.RowAt) > 0 {
		s.curves[[2]int{t.RowAt[0], left}].mark(&t)
	}
	return t
}

// splitNumbers looks in a column that has no header for text that is all digits,
// which is what an unquoted comma in a number leaves in a CSV file.
func (s Sheet) splitNumbers(rows []int, column int) []Issue {
	for _, row := range rows {
		if cell := s.At(row, column); cell.Kind == sheet.Text && strings.Trim(cell.Text, "0123456789") == "" {
			return []Issue{{sheet.Ref(row, column), fmt.Sprintf("%q stands under no header, so the row's numbers may have been "+
				"split at a comma; put them in quotes, or head the column", cell)}}
		}
	}
	return nil
}

func badKey(cell sheet.Cell, row, column int) Issue {
	ref := sheet.Ref(row, column)
	switch {
	case cell.Kind == sheet.Blank:
		return Issue{ref, "these rates have no age or year; fill it in, or clear them"}
	case cell.Err() != nil:
		return Issue{ref, fmt.Sprintf("%q %v", cell, cell.Err())}
	}
	return Issue{ref, fmt.Sprintf("%q is not an age or a year; write a whole number from 0 to %d, such as 65 or 110+", cell, maxKey)}
}
