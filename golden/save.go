package golden

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"xlval/internal/base/each"
	"xlval/internal/base/look"
	"xlval/internal/base/report"
	"xlval/internal/base/safefile"
	"xlval/internal/base/sheet"
)

// Save writes the comparison as a workbook: an overview, and a row for each value
// that differs. It is encrypted if either of the two workbooks was.
func (c *Comparison) Save(path string) error {
	switch {
	case safefile.Same(path, c.A) || safefile.Same(path, c.B):
		return fmt.Errorf("cannot write %s: it is one of the workbooks compared; give another name", path)
	case !strings.EqualFold(filepath.Ext(path), ".xlsx"):
		return fmt.Errorf("cannot write %s: the name must end in .xlsx", path)
	}
	file := excelize.NewFile()
	defer file.Close()
	w := &sheetWriter{file: file, styles: look.NewStyles(file), err: file.SetSheetName(file.GetSheetName(0), "Overview")}
	c.writeOverview(w)
	w.differences("Assumptions", c.Assumptions)
	w.differences("Policies", c.Policies)
	if len(c.Results) > 0 {
		w.differences("Results", c.Results[0].List)
		w.differences("Other results", each.Map(c.Results[1:], func(s SheetComparison) List { return s.List })...)
	}
	if err := errors.Join(w.err, w.styles.Err()); err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return safefile.Save(file, path, c.password)
}

func (c *Comparison) writeOverview(w *sheetWriter) {
	w.start("Overview", 30, 13, 20, 20, 20)
	w.row(w.text("Differences", look.Title))
	w.row(w.text("From (was)", look.Plain), w.text(c.A, look.Plain))
	w.row(w.text("To (now)", look.Plain), w.text(c.B, look.Plain))
	w.row(w.text("Absolute tolerance", look.Plain), w.number(c.Absolute, look.Plain.Aligned("left")))
	w.row(w.text("Relative tolerance", look.Plain), w.number(c.Relative, look.Plain.Aligned("left")))
	w.row()
	w.header(1, "What", "Differences", "Total reserve was", "Total reserve now", "Change")
	count := func(label string, n int) []any {
		return []any{w.text(label, look.Plain), w.number(float64(n), look.Plain.As(look.Whole))}
	}
	w.row(count("Assumptions", c.Assumptions.Count)...)
	w.row(count("Policies added", c.Added)...)
	w.row(count("Policies gone", c.Gone)...)
	w.row(count("Policies changed", c.Changed)...)
	for _, s := range c.Results {
		cells := count(s.Sheet, s.Count)
		if s.TotalReserve != nil {
			cells = append(cells, w.values(*s.TotalReserve, look.Money)...)
		}
		w.row(cells...)
	}
	w.row()
	if c.Same() {
		w.row(w.text("No difference was found.", look.Good))
	}
	for _, note := range c.Notes {
		w.row(w.text("Note: "+note+".", look.Note))
	}
	w.fail(w.stream.Flush())
}

// sheetWriter writes one sheet after another, and keeps the first failure.
type sheetWriter struct {
	file   *excelize.File
	styles *look.Styles
	stream *excelize.StreamWriter
	rows   int
	err    error
}

func (w *sheetWriter) fail(err error) { w.err = cmp.Or(w.err, err) }

func (w *sheetWriter) start(name string, widths ...float64) {
	_, err := w.file.NewSheet(name)
	w.fail(err)
	w.fail(w.file.SetSheetProps(name, &excelize.SheetPropsOptions{FitToPage: new(true)}))
	w.fail(w.file.SetPageLayout(name, &excelize.PageLayoutOptions{Orientation: new("landscape"), FitToHeight: new(0)}))
	if stream, err := w.file.NewStreamWriter(name); err != nil {
		w.fail(err)
	} else {
		w.stream, w.rows = stream, 0
	}
	// excelize lists the widths in the reverse order of the calls, and a sheet needs them ascending.
	for i, width := range slices.Backward(widths) {
		w.fail(w.stream.SetColWidth(i+1, i+1, width))
	}
}

func (w *sheetWriter) row(cells ...any) {
	w.fail(w.stream.SetRow(sheet.Ref(w.rows, 0), cells))
	w.rows++
}

// header has so many labels on the left, and then the headers of numbers.
func (w *sheetWriter) header(labels int, names ...string) {
	cells := make([]any, len(names))
	for i, name := range names {
		if cells[i] = w.text(name, look.Header); i >= labels {
			cells[i] = w.text(name, look.Header.Aligned("center"))
		}
	}
	w.row(cells...)
}

func (w *sheetWriter) text(text string, style look.Style) excelize.Cell {
	if text == "" {
		return excelize.Cell{}
	}
	return excelize.Cell{Value: text, StyleID: w.styles.ID(style)}
}

func (w *sheetWriter) number(x float64, style look.Style) excelize.Cell {
	return excelize.Cell{Value: x, StyleID: w.styles.ID(style)}
}

// figure with no format shows what looks like an amount to the cent, and a rate
// or a whole number as it is.
func (w *sheetWriter) figure(x float64, format string) excelize.Cell {
	if format == "" && math.Abs(x) >= 10 && x != math.Trunc(x) {
		format = look.Money
	}
	return w.number(x, look.Plain.As(format))
}

// values gives what a value was, what it is now, and its change.
func (w *sheetWriter) values(c Change, format string) []any {
	cells := []any{nil, nil, nil}
	for i, v := range []Value{*c.Was, c.Now} {
		if cells[i] = w.text(v.Text, look.Plain.Aligned("right")); v.IsNumber {
			cells[i] = w.figure(v.Number, format)
		}
	}
	if delta, ok := c.delta(); ok && c.Was.IsNumber && c.Now.IsNumber {
		cells[2] = w.figure(delta, format)
	}
	return cells
}

// differences writes a table with a row for each value. A policy's effect stands
// on its first row alone, so that the column adds up.
func (w *sheetWriter) differences(name string, lists ...List) {
	const mostRows = 1<<20 - 1000
	columns := []string{"Sheet", "Policy", "Item", "Difference", "Name", "Cell", "Was", "Now", "Change", "Effect on reserve"}
	w.start(name, 20, 14, 30, 13, 24, 16, 18, 18, 16, 20)
	w.fail(w.stream.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}))
	w.header(6, columns...)
	omitted := 0
	for _, list := range lists {
		omitted += list.Count
		for _, d := range list.Items {
			if w.rows+len(d.Cells) < mostRows {
				w.difference(d)
				omitted--
			}
		}
	}
	if w.rows > 1 {
		area := sheet.Range{Bottom: w.rows - 1, Right: len(columns) - 1}
		w.fail(w.stream.AddTable(&excelize.Table{Range: area.String(), Name: strings.ReplaceAll(name, " ", "_"), ShowRowStripes: new(false)}))
	}
	if omitted > 0 {
		w.row()
		w.row(w.text(report.Sprintf("Not listed: %s more.", report.Counted(omitted, "difference")), look.Note))
	}
	w.fail(w.stream.Flush())
}

func (w *sheetWriter) difference(d Difference) {
	changes := d.Cells
	if len(changes) == 0 {
		changes = []Change{{Was: &Value{}}}
		if d.Row > 0 {
			changes[0].Cell = fmt.Sprint("row ", d.Row)
		}
	}
	for i, change := range changes {
		labels := []string{d.Sheet, d.Policy, d.Item, string(d.Kind), change.Name, change.Cell}
		cells := each.Map(labels, func(text string) any { return w.text(text, look.Plain) })
		if cells = append(cells, w.values(change, "")...); i == 0 && d.Effect != nil {
			cells = append(cells, w.number(*d.Effect, look.Plain.As(look.Money)))
		}
		w.row(cells...)
	}
}
