package writer

import (
	"slices"
	"strings"

	"xlval/internal/base/look"
	"xlval/writer/internal/grid"
	"xlval/writer/internal/xlsx"
)

// tableFit finds the place of a user's Excel table on the sheet that replaces its
// own, as the rows go by: under the one header that is the table's.
type tableFit struct {
	*xlsx.Table
	// matches counts the headers that could be the table's. The rest is of the first.
	matches int
	area    grid.Area
	headers []string
	// kept are the columns that this run lacks, and that stay for the user's formulas.
	kept []string
	// ended says that a page has gone past the table's rows.
	ended bool
}

// fits reports whether the rows so far have a place for the table. Excel asks that
// its headers are there and differ.
func (f *tableFit) fits() bool {
	return f.matches == 1 && f.area.Bottom > f.area.Top && !slices.Contains(f.headers, "") && len(namesOf(f.headers)) == len(f.headers)
}

// see takes the row of that number, and returns it with the headers of any kept columns.
func (f *tableFit) see(row int, cells []grid.Cell, layout *grid.Layout) []grid.Cell {
	switch {
	case layout.Table && row == 1:
		if f.AtA1 || f.sharesMost(cells) {
			cells = f.start(row, cells, 0, len(cells))
			f.area.Bottom++ // a table has a row, if only a blank one
		}
		return cells
	case layout.Table:
		f.area.Bottom = row
		return cells
	case f.matches > 0 && !f.ended:
		own := cells[min(f.area.Left-1, len(cells)):min(f.area.Right, len(cells))]
		isFilled := slices.ContainsFunc(own, func(c grid.Cell) bool { return c.Kind != grid.IsBlank })
		if f.ended = !isFilled || isHeader(own[0]) || isTotal(own[0]); !f.ended {
			f.area.Bottom = row
		}
	}
	for left := 0; left < len(cells); left++ {
		right := left
		for right < len(cells) && isHeader(cells[right]) {
			right++
		}
		// The blocks of a page can be alike but for their first header.
		if f.sharesMost(cells[left:right]) && (row == layout.RepeatedRow || strings.EqualFold(cells[left].Text, f.Columns[0])) {
			return f.start(row, cells, left, right)
		}
		left = right
	}
	return cells
}

func isHeader(c grid.Cell) bool { return c.Style != nil && c.Style.Fill == look.Header.Fill }

func isTotal(c grid.Cell) bool { return c.Style != nil && *c.Style == *totalOf(c.Style) }

func textsOf(cells []grid.Cell) (texts []string) {
	for _, cell := range cells {
		texts = append(texts, cell.Text)
	}
	return texts
}

func lacking(wanted []string, header []grid.Cell) []string {
	return slices.DeleteFunc(slices.Clone(wanted), namesOf(textsOf(header)).has)
}

func (f *tableFit) sharesMost(header []grid.Cell) bool {
	return 2*len(lacking(f.Columns, header)) < len(f.Columns)
}

// start takes cells[left:right] for the table's header.
func (f *tableFit) start(row int, cells []grid.Cell, left, right int) []grid.Cell {
	if f.matches++; f.matches > 1 {
		return cells
	}
	if f.Mentioned {
		f.kept = lacking(f.MentionedColumns, cells[left:right])
	}
	if len(f.kept) > 0 {
		if right < len(cells) {
			f.ended = true // another block is in the way
			return cells
		}
		cells = slices.Concat(cells, headers(0, f.kept...))
		right = len(cells)
	}
	f.headers, f.area = textsOf(cells[left:right]), grid.Area{Top: row, Left: left + 1, Bottom: row, Right: right}
	return cells
}
