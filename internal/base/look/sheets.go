package look

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/xuri/excelize/v2"

	"xlval/internal/base/each"
	"xlval/internal/base/sheet"
)

// Sheets writes a new workbook a sheet and a row at a time, and keeps the first failure.
type Sheets struct {
	File *excelize.File
	// Stream is the sheet in hand, and Rows counts those written to it.
	Stream *excelize.StreamWriter
	Rows   int

	styles *Styles
	err    error
}

// NewSheets returns the writer of a new workbook whose first sheet has a name.
func NewSheets(file *excelize.File, first string) *Sheets {
	return &Sheets{File: file, styles: NewStyles(file), err: file.SetSheetName(file.GetSheetName(0), first)}
}

// Fail keeps an error, if it is the first.
func (w *Sheets) Fail(err error) { w.err = cmp.Or(w.err, err) }

// Err returns the first failure.
func (w *Sheets) Err() error { return errors.Join(w.err, w.styles.Err()) }

// Start begins a sheet that prints one page wide. The last one's Stream must have been flushed.
func (w *Sheets) Start(name string, widths ...float64) {
	_, err := w.File.NewSheet(name)
	w.Fail(err)
	w.Fail(w.File.SetSheetProps(name, &excelize.SheetPropsOptions{FitToPage: new(true)}))
	w.Fail(w.File.SetPageLayout(name, &excelize.PageLayoutOptions{Orientation: new("landscape"), FitToHeight: new(0)}))
	if stream, err := w.File.NewStreamWriter(name); err != nil {
		w.Fail(err)
	} else {
		w.Stream, w.Rows = stream, 0
	}
	// excelize lists the widths in the reverse order of the calls, and a sheet needs them ascending.
	for i, width := range slices.Backward(widths) {
		w.Fail(w.Stream.SetColWidth(i+1, i+1, width))
	}
}

// Row writes the next row.
func (w *Sheets) Row(cells ...excelize.Cell) { w.Tall(0, cells...) }

// Tall writes a row of so many points; 0 is the usual height.
func (w *Sheets) Tall(height float64, cells ...excelize.Cell) {
	w.Fail(w.Stream.SetRow(sheet.Ref(w.Rows, 0), each.Map(cells, func(cell excelize.Cell) any { return cell }), excelize.RowOpts{Height: height}))
	w.Rows++
}

// Header has so many labels on the left, and then the headers of numbers.
func (w *Sheets) Header(labels int, names ...string) {
	cells := make([]excelize.Cell, len(names))
	for i, name := range names {
		if cells[i] = w.Text(name, Header); i >= labels {
			cells[i] = w.Text(name, Header.Aligned("center"))
		}
	}
	w.Row(cells...)
}

// Text returns a cell that holds a text, whatever that looks like.
func (w *Sheets) Text(text string, style Style) excelize.Cell {
	if text == "" {
		return excelize.Cell{}
	}
	return excelize.Cell{Value: text, StyleID: w.styles.ID(style)}
}

// Number returns a cell that holds a number, or is blank for one that is not finite.
func (w *Sheets) Number(x float64, style Style) excelize.Cell {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return excelize.Cell{StyleID: w.styles.ID(style)}
	}
	return excelize.Cell{Value: x, StyleID: w.styles.ID(style)}
}
