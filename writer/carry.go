package writer

import (
	"context"

	"xlval/internal/base/look"
	"xlval/internal/base/seal"
	input "xlval/internal/base/sheet"
	"xlval/internal/base/tables"
	"xlval/writer/internal/grid"
)

// carrier writes a sheet of inputs that came from another file, cell for cell,
// so that the valued workbook can be valued again alone.
type carrier struct {
	*sheet
	styles map[inputFormat]*look.Style
	cells  []grid.Cell
}

type inputFormat struct {
	style input.Style
	width uint8
}

func newCarrier(out *output, kind, name string) *carrier {
	c := &carrier{sheet: out.newWorkbookSheet(kind, name), styles: map[inputFormat]*look.Style{}}
	c.layout = grid.Layout{Widths: []float64{18}, Gridlines: true, Landscape: true}
	return c
}

func (c *carrier) add(row []input.Cell, heading bool) error {
	c.cells = c.cells[:0]
	for i := range row {
		cell, style := &row[i], &strong
		if !heading {
			style = c.styleOf(cell)
		}
		if cell.Kind == input.Number {
			c.cells = append(c.cells, grid.Number(cell.Number, style))
		} else {
			c.cells = append(c.cells, grid.Text(cell.Text, style))
		}
	}
	for len(c.layout.Widths) < len(row) {
		c.layout.Widths = append(c.layout.Widths, 14)
	}
	c.row(c.cells...)
	return c.out.err
}

// styleOf keeps a format that bears on a number's meaning, such as a date's.
func (c *carrier) styleOf(cell *input.Cell) *look.Style {
	if cell.Kind != input.Number || cell.Style == input.Plain {
		return &plain
	}
	format := inputFormat{cell.Style, cell.Width}
	if c.styles[format] == nil {
		c.styles[format] = new(plain.As(seal.Format(*cell)))
	}
	return c.styles[format]
}

func (o *output) carryRates(rows []tables.CarriedRow) {
	if len(rows) == 0 {
		return
	}
	rates := newCarrier(o, tables.CarriedSheet, tables.CarriedSheet)
	for _, row := range rows {
		o.fail(rates.add(row.Cells, row.Heading))
	}
}

func (o *output) carrySheets(ctx context.Context, copies []*seal.Copy) {
	for _, source := range copies {
		carried := newCarrier(o, seal.CopyRole, source.Title)
		o.fail(source.Write(ctx, func(row []input.Cell) error { return carried.add(row, false) }))
	}
}
