// Package grid describes a sheet apart from the file that it goes to: its rows
// of cells, its layout and its charts.
package grid

import (
	"math"
	"strconv"
	"strings"

	"xlval/internal/base/look"
	"xlval/internal/base/sheet"
)

// Kind is the type of a cell's value.
type Kind uint8

// The kinds.
const (
	IsBlank Kind = iota
	IsNumber
	IsText
)

// Cell is a value and its look. A nil Style is the workbook's default. A number
// that is a date has the Text that CSV shows for it.
type Cell struct {
	Kind   Kind
	Number float64
	Text   string
	Style  *look.Style
}

// Number returns a cell that holds x, or a blank one if x is NaN or infinite.
func Number(x float64, style *look.Style) Cell {
	if !(math.Abs(x) <= math.MaxFloat64) {
		return Cell{Style: style}
	}
	return Cell{Kind: IsNumber, Number: x, Style: style}
}

// Text returns a cell that holds s as text, whatever it looks like.
func Text(s string, style *look.Style) Cell {
	if s == "" {
		return Cell{Style: style}
	}
	return Cell{Kind: IsText, Text: s, Style: style}
}

// AppendNumber appends the shortest decimal form that reads back as x. Zero has
// no sign, and only very large or small numbers get an exponent.
func AppendNumber(dst []byte, x float64) []byte {
	size := math.Abs(x)
	switch {
	case size < 1e15 && x == math.Trunc(x):
		return strconv.AppendInt(dst, int64(x), 10)
	case size < 1e-5 || size >= 1e15:
		return strconv.AppendFloat(dst, x, 'E', -1, 64)
	}
	return strconv.AppendFloat(dst, x, 'f', -1, 64)
}

// Layout is all that a workbook holds about a sheet besides its cells.
type Layout struct {
	// Table says that row 1 is a header over rows of data. It is frozen, filtered
	// and repeated on each printed page, and the columns fit their text.
	Table bool
	// RepeatedRow, if not 0, is a header further down that later pages repeat.
	RepeatedRow int
	// Widths are in characters. A column is widened until its numbers fit.
	Widths []float64
	// FrozenColumns stay in view on the left of a table.
	FrozenColumns int
	// Every sheet is printed one page wide; OnePage makes it one page long too.
	Landscape, OnePage bool
	// Gridlines are always shown on a table.
	Gridlines, Hidden bool
	Links             []Link
	Charts            []Chart
}

// Link makes the cell at Row and Column lead to a cell of a sheet.
type Link struct {
	Row, Column int
	Sheet, Cell string
}

// Area is a block of cells. Rows and columns count from 1.
type Area struct{ Top, Left, Bottom, Right int }

// Column returns the rows from top to bottom of one column.
func Column(column, top, bottom int) Area { return Area{top, column, bottom, column} }

// At returns a single cell.
func At(row, column int) Area { return Area{row, column, row, column} }

// String returns the area as in A1:C9.
func (a Area) String() string { return a.format("") }

// On returns the area as a formula refers to it: 'Sheet'!$A$1:$C$9.
func (a Area) On(name string) string { return Quote(name) + "!" + a.format("$") }

func (a Area) format(fix string) string {
	first := fix + sheet.ColumnName(a.Left-1) + fix + strconv.Itoa(a.Top)
	if a.Top == a.Bottom && a.Left == a.Right {
		return first
	}
	return first + ":" + fix + sheet.ColumnName(a.Right-1) + fix + strconv.Itoa(a.Bottom)
}

// Quote returns a sheet's name as a formula needs it.
func Quote(name string) string { return "'" + strings.ReplaceAll(name, "'", "''") + "'" }

// ChartKind is the form of a [Chart].
type ChartKind int

// The kinds of chart. Stacked columns have no legend, since their series are
// the pieces of a waterfall.
const (
	Columns ChartKind = iota
	StackedColumns
	Lines
)

// Chart is a native chart of cells on its own sheet.
type Chart struct {
	Kind  ChartKind
	Title string
	// Place is the cells that the chart covers.
	Place      Area
	Categories Area
	Series     []Series
	// Axis is the title of the category axis, and Format that of the values.
	Axis, Format string
	// Minimum and Maximum, if set, fix the ends of the value axis.
	Minimum, Maximum *float64
	// Labels, if set, stand above stacked columns, at the heights in LabelsAt.
	// Other columns are labelled with their values.
	Labels   []string
	LabelsAt Series
}

// Series is one line, or one set of columns. A blank Color hides it.
type Series struct {
	Name, Values Area
	Color        string
}
