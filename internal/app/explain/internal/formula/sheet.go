package formula

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/xuri/excelize/v2"

	"xlval/internal/base/look"
)

// Sheet is a worksheet whose rows and columns are made as they are needed, and
// get their addresses only when it is laid out.
type Sheet struct {
	// Name needs no quotes in a formula.
	Name string
	// A sheet with a Title is a table: the title, the Note and the columns'
	// headings come first, and the first Frozen columns, 1 or more, stay in view. Without
	// one it is a form, whose cells are referred to absolutely.
	Title, Note string
	Frozen      int
	// Folded has the headings of columns that get no cells. What is set in one is
	// written out in each formula that takes it.
	Folded []string

	rows  []*Row
	slots map[columnKey]*slot
	// columns are the slots in order, once laid out.
	columns []*slot
	broken  bool
}

// Column is a column of a sheet, which its Rank and Index place and identify.
type Column struct {
	Rank, Index int
	// Group is written above the columns that share it. Subject, such as a cause's
	// name, is written before the Heading.
	Group, Subject, Heading string
	Format                  string
	Width                   float64
}

type columnKey struct{ rank, index int32 }

func (c *Column) key() columnKey { return columnKey{int32(c.Rank), int32(c.Index)} }

// slot is a column that is in use.
type slot struct {
	Column
	// place counts from 0, and letters is its name.
	place   int
	letters string
}

// Row is a row of a sheet.
type Row struct {
	// Height is in points; 0 is the usual.
	Height float64

	sheet  *Sheet
	order  []int
	cells  []*cell
	folded []fold
	number int
}

type fold struct {
	column  columnKey
	formula *Expr
}

type cell struct {
	// ref refers to the cell, and has its value. formula is nil in a constant.
	ref     Expr
	at      detail
	column  columnKey
	formula *Expr
	label   bool
	link    bool
	// style is nil for the column's format alone.
	style *look.Style
}

// Row adds a row. Rows go by their order, and then as they were added.
func (s *Sheet) Row(order ...int) *Row {
	row := &Row{sheet: s, order: order}
	s.rows = append(s.rows, row)
	return row
}

// Len returns the number of rows.
func (s *Sheet) Len() int { return len(s.rows) }

// Cells returns the number of cells that are not empty.
func (s *Sheet) Cells() (cells int) {
	for _, row := range s.rows {
		cells += len(row.cells)
	}
	return cells
}

// Finite says that every number on the sheet is one.
func (s *Sheet) Finite() bool { return !s.broken }

func (r *Row) put(column Column, c *cell, style look.Style, value float64, text string) *Expr {
	s := r.sheet
	if s.slots == nil {
		s.slots = map[columnKey]*slot{}
	}
	if c.at.column = s.slots[column.key()]; c.at.column == nil {
		c.at.column = &slot{Column: column}
		s.slots[column.key()] = c.at.column
	}
	if style != look.Plain {
		c.style = new(style)
	}
	s.broken = s.broken || math.IsNaN(value) || math.IsInf(value, 0)
	c.at.first, c.at.last, c.at.text, c.ref = r, r, text, Expr{kind: reference, value: value, detail: &c.at}
	c.column, r.cells = column.key(), append(r.cells, c)
	return &c.ref
}

// Set puts a formula in a cell, and returns a reference to it. Nothing leaves it empty.
func (r *Row) Set(column Column, e *Expr) *Expr { return r.SetAs(column, e, look.Plain) }

// SetAs is [Row.Set] with a style.
func (r *Row) SetAs(column Column, e *Expr, style look.Style) *Expr {
	if e == nil {
		return nil
	}
	if slices.Contains(r.sheet.Folded, column.Heading) {
		r.folded = append(r.folded, fold{column.key(), e})
		return e
	}
	return r.put(column, &cell{formula: e}, style, e.value, e.words())
}

// Constant puts a number in a cell, with the 15 digits that the file keeps, and returns a reference to it.
func (r *Row) Constant(column Column, value float64, style look.Style) *Expr {
	if value != math.Trunc(value) {
		value = shown(value)
	}
	return r.put(column, &cell{}, style, value, "")
}

// Label puts text in a cell, unless it is blank.
func (r *Row) Label(column Column, text string, style look.Style) {
	if text != "" {
		r.put(column, &cell{label: true}, style, 0, text)
	}
}

// Link puts the name of a sheet in a cell, as a link to it.
func (r *Row) Link(column Column, sheet string) {
	r.put(column, &cell{label: true, link: true}, look.Link.Aligned("right"), 0, sheet)
}

// Get returns a reference to a cell, or nothing if it is empty or there is no row.
func (r *Row) Get(column Column) *Expr {
	if r == nil {
		return nil
	}
	key := column.key()
	for _, c := range r.cells {
		if c.column == key {
			return &c.ref
		}
	}
	for _, f := range r.folded {
		if f.column == key {
			return f.formula
		}
	}
	return nil
}

// headRows is the number of rows above a table's first.
const headRows = 4

// LayOut gives the rows and columns their addresses.
func (s *Sheet) LayOut() {
	slices.SortStableFunc(s.rows, func(a, b *Row) int { return slices.Compare(a.order, b.order) })
	for i, row := range s.rows {
		if row.number = i + 1; s.Title != "" {
			row.number += headRows
		}
	}
	s.columns = slices.SortedFunc(maps.Values(s.slots), func(a, b *slot) int {
		return cmp.Or(cmp.Compare(a.Rank, b.Rank), cmp.Compare(a.Index, b.Index))
	})
	for i, column := range s.columns {
		column.place = i
		column.letters, _ = excelize.ColumnNumberToName(i + 1) // too many columns fail when they are written
	}
}

// address returns a reference as a formula on a sheet writes it.
func (d *detail) address(on *Sheet) string {
	sheet, text, lock := d.first.sheet, "", ""
	if sheet != on {
		if text = sheet.Name + "!"; sheet.Title == "" {
			lock = "$"
		}
	}
	if text += lock + d.column.letters + lock + strconv.Itoa(d.first.number); d.last != d.first {
		text += ":" + lock + d.column.letters + lock + strconv.Itoa(d.last.number)
	}
	return text
}
