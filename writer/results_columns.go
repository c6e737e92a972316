package writer

import (
	"math"

	"xlval/compute"
	"xlval/internal/base/report"
	"xlval/writer/internal/grid"
)

// ResultColumns returns the headers of a basis's sheet of results, and a function
// that gives the number which a valued row has under one of them, or NaN. That is
// for one goroutine, and looks only at the row's result on this basis.
func ResultColumns(inputs report.Inputs, basis int) (headers []string, number func(row *compute.Row, column int) float64) {
	r := newResults(&output{names: names{}}, basis, inputs.Bases[basis], inputs)
	for _, cell := range r.header {
		headers = append(headers, cell.Text)
	}
	return headers, func(row *compute.Row, column int) float64 {
		if r.add(row); column >= len(r.cells) || r.cells[column].Kind != grid.IsNumber {
			return math.NaN()
		}
		return r.cells[column].Number
	}
}
