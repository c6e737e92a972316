package tables

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"xlval/internal/base/look"
	"xlval/internal/base/safefile"
	"xlval/internal/base/sheet"
	"xlval/internal/base/tables/source"
)

const (
	indexSheet = "Found"
	// mostSheets keeps the workbook of a file with a table for every year and region small enough to open.
	mostSheets = 1000
)

// curveColors also limits a chart to as many of a grid's columns, at even steps.
var curveColors = []string{look.Navy, look.Red, look.Green, look.Amber, look.LinkBlue, look.Grey}

// Save writes a workbook that lists the tables, and has a sheet for each with its rates as read and their chart.
func (l *Listing) Save(path string) error {
	b := &listingBook{file: excelize.NewFile()}
	defer b.file.Close()
	b.styles = look.NewStyles(b.file)
	b.keep(b.file.SetSheetName("Sheet1", indexSheet))
	b.fitWidth(indexSheet)
	b.texts(indexSheet, 0, look.Title, "Tables in "+l.file)
	b.texts(indexSheet, 1, look.Note, fmt.Sprintf("Paste columns A to D into the Tables sheet. Holds is a guess, so look at the table's chart; the first %d have one.", mostSheets))
	b.texts(indexSheet, 3, look.Header, slices.Concat(fieldNames[:fieldImprovement], []string{"Sheet", "Use", "Check"})...)
	for i, width := range []float64{28, 44, 14, 20, 8, 44, 70} {
		column, _ := excelize.ColumnNumberToName(i + 1)
		b.keep(b.file.SetColWidth(indexSheet, column, column, width))
	}
	for i, f := range l.finds {
		use, remarks, _ := f.verdict()
		b.texts(indexSheet, 4+i, look.Plain.Wrapped(), f.name, f.text, f.holds.String(), string(f.rowsText), "", use, strings.Join(remarks, ". "))
		if i < mostSheets {
			name, cell := fmt.Sprintf("T_%d", i+1), sheet.Ref(4+i, 4)
			b.keep(b.file.SetCellStr(indexSheet, cell, name))
			b.keep(b.file.SetCellHyperLink(indexSheet, cell, name+"!A1", "Location"))
			b.keep(b.file.SetCellStyle(indexSheet, cell, cell, b.styles.ID(look.Link)))
			b.table(name, f, use, remarks)
		}
	}
	if err := errors.Join(b.err, b.styles.Err()); err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return safefile.Save(b.file, path, "")
}

// listingBook keeps the first failure of the many calls that make a workbook.
type listingBook struct {
	file   *excelize.File
	styles *look.Styles
	err    error
}

func (b *listingBook) keep(err error) {
	if b.err == nil {
		b.err = err
	}
}

func (b *listingBook) fitWidth(name string) {
	b.keep(b.file.SetSheetProps(name, &excelize.SheetPropsOptions{FitToPage: new(true)}))
	b.keep(b.file.SetPageLayout(name, &excelize.PageLayoutOptions{FitToWidth: new(1), FitToHeight: new(0)}))
}

func (b *listingBook) texts(name string, row int, style look.Style, texts ...string) {
	for column, text := range texts {
		b.keep(b.file.SetCellStr(name, sheet.Ref(row, column), printable(text)))
	}
	b.keep(b.file.SetCellStyle(name, sheet.Ref(row, 0), sheet.Ref(row, len(texts)-1), b.styles.ID(style)))
}

// series is a column of a table's sheet.
type series struct {
	name  string
	rates line
}

// series returns the rates as read, or the entries of a table that gives none, and what their keys are.
func (f find) series() (axis string, all []series) {
	switch t := f.raw; {
	case f.years != nil:
		for j, ages := range f.years.columns {
			if ages != nil {
				all = append(all, series{fmt.Sprint(f.years.first + j), ages})
			}
		}
		return "age", all
	case f.err != nil || len(f.layout.values) == 0 && len(f.layout.selects) == 0:
		for j := range max(len(t.Heads), 1) {
			all = append(all, series{"Entry", spine(t, j, 0)})
			if t.Heads != nil {
				all[j].name = fmt.Sprintf("%s %s", t.Across, t.Heads[j])
			}
		}
		return string(f.axis()), all
	case f.isKeyed():
		return string(f.rows), []series{{"As read", f.layout.values}}
	case len(f.layout.selects) == 0:
		return axisNames[f.layout.axis], []series{{"As read", f.layout.values}}
	}
	for year, ages := range f.layout.selects {
		all = append(all, series{fmt.Sprintf("Policy year %d", year+1), slices.Concat(slices.Repeat(line{missing}, year), ages)})
	}
	if len(f.layout.values) > 0 {
		all = append(all, series{"Ultimate", f.layout.values})
	}
	return string(source.AttainedAge), all
}

func (b *listingBook) table(name string, f find, use string, remarks []string) {
	_, err := b.file.NewSheet(name)
	b.keep(err)
	b.keep(b.file.SetColWidth(name, "A", "C", 14))
	b.fitWidth(name)
	b.texts(name, 0, look.Title, f.name)
	top := 1
	for _, line := range append(f.describe(), [2]string{"Use", use}) {
		b.texts(name, top, look.Plain, line[:]...)
		top++
	}
	for _, remark := range remarks {
		b.texts(name, top, look.Caution, "Check", remark)
		top++
	}
	axis, all := f.series()
	axis = strings.ToUpper(axis[:1]) + axis[1:]
	// The chart comes first, where it is seen however wide the table is.
	const chartRows = 22
	header := top + chartRows
	count, positive := b.rates(name, header, axis, all)
	if count == 0 {
		return
	}
	font := excelize.Font{Family: look.Font, Size: 9, Color: look.Grey}
	chart := &excelize.Chart{
		Type: excelize.Line, ShowBlanksAs: "span", VaryColors: new(false),
		Dimension: excelize.ChartDimension{Width: 620, Height: 360}, Legend: excelize.ChartLegend{Position: "bottom", Font: &font},
		XAxis: excelize.ChartAxis{Font: font, TickLabelSkip: max(count/60*5, 1), TickLabelPosition: excelize.ChartTickLabelLow,
			// LibreOffice prints level labels over each other.
			Alignment: excelize.Alignment{TextRotation: -45},
			Title:     excelize.ChartTitle{Paragraph: []excelize.RichTextRun{{Text: axis, Font: &font}}}},
		YAxis: excelize.ChartAxis{Font: font, MajorGridLines: true},
	}
	if positive {
		chart.YAxis.LogBase = 10
	}
	on := func(column, from, to int) string {
		first, _ := excelize.CoordinatesToCellName(column+1, from+1, true)
		last, _ := excelize.CoordinatesToCellName(column+1, to+1, true)
		return name + "!" + first + ":" + last
	}
	shown := min(len(all), len(curveColors))
	for i := range shown {
		column := 1 + i*(len(all)-1)/max(shown-1, 1)
		chart.Series = append(chart.Series, excelize.ChartSeries{
			Name: on(column, header, header), Categories: on(0, header+1, header+count), Values: on(column, header+1, header+count),
			Fill: excelize.Fill{Type: "pattern", Pattern: 1, Color: curveColors[i : i+1]},
			Line: excelize.LineOptions{Type: excelize.LineSolid, Width: 1.5}, Marker: excelize.ChartMarker{Symbol: "none"},
		})
	}
	b.keep(b.file.AddChart(name, sheet.Ref(top+1, 0), chart))
}

// rates writes a row for each key from the first to the last, so that the chart is to scale. It
// returns their number, and whether a logarithmic scale can show them: some are above 0, and none below.
func (b *listingBook) rates(name string, header int, axis string, all []series) (count int, positive bool) {
	heads, first, last, negative := []string{axis}, math.MaxInt, -1, false
	isShown := func(r rate) bool {
		return !math.IsNaN(r.value) && !math.IsInf(r.value, 0) && (!r.spread || !r.key().Above)
	}
	for _, s := range all {
		heads = append(heads, s.name)
		for key, r := range s.rates {
			if isShown(r) {
				first, last, positive, negative = min(first, key), max(last, key), positive || r.value > 0, negative || r.value < 0
			}
		}
	}
	if len(all) == 1 {
		heads = append(heads, "In the file")
	}
	b.texts(name, header, look.Header.Aligned("right"), heads...)
	for key := first; key <= last; key++ {
		row := header + 1 + key - first
		b.keep(b.file.SetCellInt(name, sheet.Ref(row, 0), int64(key)))
		for j, s := range all {
			if r := s.rates.at(key); isShown(r) {
				b.keep(b.file.SetCellFloat(name, sheet.Ref(row, 1+j), r.value, -1, 64))
				if len(all) == 1 && r.towards == nil {
					b.keep(b.file.SetCellFloat(name, sheet.Ref(row, 2), r.entry().Value, -1, 64))
				}
			}
		}
	}
	return max(last+1-min(first, last+1), 0), positive && !negative
}
