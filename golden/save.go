package golden

import (
	"fmt"
	"math"
	"path/filepath"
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
	w := &sheetWriter{look.NewSheets(file, "Overview")}
	c.writeOverview(w)
	w.differences("Assumptions", c.Assumptions)
	w.differences("Policies", c.Policies)
	if len(c.Results) > 0 {
		w.differences("Results", c.Results[0].List)
		w.differences("Other results", each.Map(c.Results[1:], func(s SheetComparison) List { return s.List })...)
	}
	if err := w.Err(); err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return safefile.Save(file, path, c.password)
}

func (c *Comparison) writeOverview(w *sheetWriter) {
	w.Start("Overview", 30, 13, 20, 20, 20)
	w.Row(w.Text("Differences", look.Title))
	w.Row(w.Text("From (was)", look.Plain), w.Text(c.A, look.Plain))
	w.Row(w.Text("To (now)", look.Plain), w.Text(c.B, look.Plain))
	w.Row(w.Text("Absolute tolerance", look.Plain), w.Number(c.Absolute, look.Plain.Aligned("left")))
	w.Row(w.Text("Relative tolerance", look.Plain), w.Number(c.Relative, look.Plain.Aligned("left")))
	w.Row()
	w.Header(1, "What", "Differences", "Total reserve was", "Total reserve now", "Change")
	count := func(label string, n int) []excelize.Cell {
		return []excelize.Cell{w.Text(label, look.Plain), w.Number(float64(n), look.Plain.As(look.Whole))}
	}
	w.Row(count("Assumptions", c.Assumptions.Count)...)
	w.Row(count("Policies added", c.Added)...)
	w.Row(count("Policies gone", c.Gone)...)
	w.Row(count("Policies changed", c.Changed)...)
	for _, s := range c.Results {
		cells := count(s.Sheet, s.Count)
		if s.TotalReserve != nil {
			cells = append(cells, w.values(*s.TotalReserve, look.Money)...)
		}
		w.Row(cells...)
		if s.CededReserve != nil {
			w.Row(append([]excelize.Cell{w.Text(s.Sheet+", ceded", look.Plain), {}}, w.values(*s.CededReserve, look.Money)...)...)
		}
	}
	w.Row()
	if c.Same() {
		w.Row(w.Text("No difference was found.", look.Good))
	}
	for _, note := range c.Notes {
		w.Row(w.Text("Note: "+note+".", look.Note))
	}
	w.Fail(w.Stream.Flush())
}

// sheetWriter writes the sheets of a comparison.
type sheetWriter struct{ *look.Sheets }

// figure with no format shows what looks like an amount to the cent, and a rate
// or a whole number as it is.
func (w *sheetWriter) figure(x float64, format string) excelize.Cell {
	if format == "" && math.Abs(x) >= 10 && x != math.Trunc(x) {
		format = look.Money
	}
	return w.Number(x, look.Plain.As(format))
}

// values gives what a value was, what it is now, and its change.
func (w *sheetWriter) values(c Change, format string) []excelize.Cell {
	cells := make([]excelize.Cell, 3)
	for i, v := range []Value{*c.Was, c.Now} {
		if cells[i] = w.Text(v.Text, look.Plain.Aligned("right")); v.IsNumber {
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
	w.Start(name, 20, 14, 30, 13, 24, 16, 18, 18, 16, 20)
	w.Fail(w.Stream.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}))
	w.Header(6, columns...)
	omitted := 0
	for _, list := range lists {
		omitted += list.Count
		for _, d := range list.Items {
			if w.Rows+len(d.Cells) < mostRows {
				w.difference(d)
				omitted--
			}
		}
	}
	if w.Rows > 1 {
		area := sheet.Range{Bottom: w.Rows - 1, Right: len(columns) - 1}
		w.Fail(w.Stream.AddTable(&excelize.Table{Range: area.String(), Name: strings.ReplaceAll(name, " ", "_"), ShowRowStripes: new(false)}))
	}
	if omitted > 0 {
		w.Row()
		w.Row(w.Text(report.Sprintf("Not listed: %s more.", report.Counted(omitted, "difference")), look.Note))
	}
	w.Fail(w.Stream.Flush())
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
		cells := each.Map(labels, func(text string) excelize.Cell { return w.Text(text, look.Plain) })
		if cells = append(cells, w.values(change, "")...); i == 0 && d.Effect != nil {
			cells = append(cells, w.Number(*d.Effect, look.Plain.As(look.Money)))
		}
		w.Row(cells...)
	}
}
