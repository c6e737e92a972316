package writer

import (
	"math"
	"slices"
	"strings"

	"xlval/writer/internal/grid"
)

// withShown adds a column for each shown formula. A name that the sheet has, or may
// have under other settings, is marked, so that each header means one thing.
func withShown(columns []column, names []string) []column {
	reserved := withFigures(withFigures(withFigures(textColumns("State", "Total reserve"), everyOptionalFigure()), scheduleRiskFigures), resultFigures)
	for _, name := range names {
		isTaken := func(c column) bool { return strings.EqualFold(c.header, name) }
		for slices.ContainsFunc(columns, isTaken) || slices.ContainsFunc(reserved, isTaken) {
			name += " (shown)"
		}
		columns = append(columns, column{header: name})
	}
	return columns
}

// appendShown leaves blank the formulas that a product does not have.
func appendShown(cells []grid.Cell, shown []float64, count int) []grid.Cell {
	for i := range count {
		value := math.NaN()
		if i < len(shown) {
			value = shown[i]
		}
		cells = append(cells, grid.Number(value, &money))
	}
	return cells
}

func (s summary) shownTotals() {
	if len(s.inputs.Shown) == 0 {
		return
	}
	s.row()
	s.row(headers(1, "Shown formulas, times Count", "")...)
	for i, name := range s.inputs.Shown {
		s.row(labelled(name, &money, entry(s.totals.Shown, i))...)
	}
}
