package writer

import (
	"xlval/internal/base/seal"
	"xlval/writer/internal/grid"
	"xlval/writer/internal/xlsx"
)

// tab is a new sheet of the workbook, and its fingerprint if the run is sealed.
type tab struct {
	*xlsx.Sheet
	print *seal.Tab
	// fits are those of the user's tables on the sheet that it replaces.
	fits []*tableFit
}

func (t tab) row(cells []grid.Cell) error {
	for _, f := range t.fits {
		if t.Rows() == 0 {
			*f = tableFit{Table: f.Table} // after a rehearsal
		}
		cells = f.see(t.Rows()+1, cells, t.Layout)
	}
	if t.print == nil {
		return t.Row(cells)
	}
	for i := range cells {
		switch cell := &cells[i]; cell.Kind {
		case grid.IsNumber:
			t.print.Number(i, cell.Number)
		case grid.IsText:
			t.print.Text(i, xlsx.CellText(cell.Text))
		}
	}
	t.print.EndRow()
	return t.Row(cells)
}
