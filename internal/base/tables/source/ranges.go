package source

import (
	"cmp"
	"errors"
	"fmt"

	"xlval/internal/base/sheet"
)

// Ranges reads a table whose keys and entries are given as two ranges, down the
// sheet or across it. The keys are ages unless their header says otherwise.
// Entries in several columns are a grid, headed by the row above them.
func (s Sheet) Ranges(keys, entries sheet.Range) (*Table, error) {
	t := &Table{Axis: SomeAge, RowAt: []int{}, Turned: keys.Top == keys.Bottom && keys.Right > keys.Left}
	keyAt := func(along int) (row, column int) { return along, keys.Left }
	if t.Turned {
		keys, entries = turn(keys), turn(entries)
		keyAt = func(along int) (row, column int) { return keys.Left, along }
	}
	switch {
	case keys.Right > keys.Left:
		return nil, errors.New("the first range must be one column or one row of ages")
	case keys.Bottom-keys.Top != entries.Bottom-entries.Top:
		return nil, fmt.Errorf("the ranges have %d ages and %d rates; make them the same length",
			keys.Bottom-keys.Top+1, entries.Bottom-entries.Top+1)
	case keys.Bottom-keys.Top > maxKey:
		return nil, fmt.Errorf("the ranges are longer than %d cells; give the table's own rows", maxKey)
	}
	if err := s.shapeRange(t, entries); err != nil {
		return nil, err
	}
	if axis, named := AxisOf(s.At(keyAt(keys.Top - 1)).Text); named && t.Axis == SomeAge {
		t.Axis = axis
	}
	t.RowsHeader = joinWords(s.At(keyAt(keys.Top - 1)).Text)
	_, named := AxisOf(t.RowsHeader)
	t.Assumed = !named && t.Axis == SomeAge
	cells := make([]sheet.Cell, keys.Bottom-keys.Top+1)
	for i := range cells {
		cells[i] = s.At(keyAt(keys.Top + i))
	}
	terms := plainTerms(cells, t.RowsHeader, func(i int) string { return sheet.Ref(keyAt(keys.Top + i)) })
	if terms == nil {
		plainKeys(cells)
	}
	shift := entries.Top - keys.Top
	var g group
	for along := keys.Top; along <= keys.Bottom; along++ {
		row, column := keyAt(along)
		cell := cells[along-keys.Top]
		beside := s.At(along+shift, entries.Left)
		if t.Turned {
			beside = s.At(entries.Left, along+shift)
		}
		if key, ok := ReadKey(cell); ok {
			g.keys, g.rows = append(g.keys, key), append(g.rows, along+shift)
		} else if cell != leftOut && (cell.Kind != sheet.Blank || beside.Kind != sheet.Blank) {
			t.Faults = append(t.Faults, badKey(cell, row, column))
		}
	}
	if shift != 0 {
		t.Doubts = []Issue{{sheet.Ref(keyAt(keys.Top)), "the range of rates does not lie alongside that of the ages; check both"}}
	}
	terms.mark(t)
	if len(g.keys) == 0 {
		return nil, errors.New("the first range holds no ages; give the ages first and then the rates")
	}
	return s.cut(*t, g, s.Mark, func(at int) string { return sheet.Ref(keyAt(at - shift)) }), nil
}

func turn(r sheet.Range) sheet.Range {
	return sheet.Range{Top: r.Left, Left: r.Top, Bottom: r.Right, Right: r.Bottom}
}

// shapeRange gives a table the columns of a range.
func (s Sheet) shapeRange(t *Table, entries sheet.Range) error {
	if entries.Left == entries.Right {
		t.ColumnAt = []int{entries.Left}
		if !t.Turned {
			t.Title = s.At(entries.Top-1, entries.Left).String()
		}
		return nil
	}
	var columns []int
	for column := entries.Left; column <= entries.Right; column++ {
		columns = append(columns, column)
	}
	shape, width := s.shape(entries.Top-1, columns)
	if t.Turned || width < len(columns) {
		return errors.New("the rates take up several columns, but the row above them does not count policy years " +
			"from 1 or 0, or calendar years; give one column, or head the grid")
	}
	t.Axis = cmp.Or(shape.Axis, t.Axis)
	t.Across, t.Heads, t.ColumnAt, t.Ultimate, t.Beside = shape.Across, shape.Heads, shape.ColumnAt, shape.Ultimate, shape.Beside
	return nil
}
