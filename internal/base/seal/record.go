package seal

import (
	"strconv"
	"strings"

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
	var texts []string
	for ; col < len(r.row.Cells); col++ {
		texts = append(texts, r.text(col))
	}
	return texts
}
