package seal

import (
	"strconv"
	"strings"

	"xlval/internal/base/each"
	"xlval/internal/base/sheet"
)

// record is a row of the hidden sheet.
type record struct{ row *sheet.Row }

func (r record) text(col int) string { return strings.Clone(r.row.At(col).String()) }

func (r record) number(col int) (int, bool) {
	n, err := strconv.Atoi(r.text(col))
	return n, err == nil && n >= 0
}

// from returns the cells from a column on.
func (r record) from(col int) []string {
	cells := r.row.Cells[min(col, len(r.row.Cells)):]
	return each.Map(cells, func(cell sheet.Cell) string { return strings.Clone(cell.String()) })
}
