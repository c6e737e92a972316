package formula

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/xuri/excelize/v2"

	"xlval/internal/book"
)

// Sheet is a worksheet whose rows and columns are made as they are needed, and
// get their addresses only when it is laid out.
type Sheet struct {
	// Name needs no quotes in a formula.
	Name string
	// A sheet with a Title is a table: the title, the Note and the columns'
	// headings come first, and the first Frozen columns stay in view. Without
	// one it is a form, whose cells are referred to absolutely.
	Title, Note string
	Frozen      int

	rows    []*Row
	columns []Column
	// numbers has a key for each column in use; once laid out, its value counts from 1.
	numbers map[Column]int
	broken  bool
}

// Column is a column of a sheet. Columns go by Rank, and then by Index and Heading.
type Column struct {
	Rank, Index int
	// Group is written above the columns that share it.
	Group, Heading string
	Format         string
	Width          float64
}

// Row is a row of a sheet.
type Row struct {
	// Height is in points; 0 is the usual.
	Height float64

	sheet  *Sheet
	order  []int
	cells  []*cell
	number int
}

type cell struct {
	column Column
	// formula is nil in a constant. ref refers to the cell, and has its value.
	formula, ref *Expr
	label        bool
	link         string
	style        book.Style
}

type place struct {
	row    *Row
	column Column
}

// Row adds a row. Rows go by their order, and then as they were added.
func (s *Sheet) Row(order ...int) *Row {
	row := &Row{sheet: s, order: order}
	s.rows = append(s.rows, row)
	return row
}

// Len returns the number of rows.
func (s *Sheet) Len() int { return len(s.rows) }

// Finite says that every number on the sheet is one.
func (s *Sheet) Finite() bool { return !s.broken }

func (r *Row) put(c *cell, value float64, text string) *Expr {
	if r.sheet.numbers == nil {
		r.sheet.numbers = map[Column]int{}
	}
	r.sheet.numbers[c.column] = 0
	r.sheet.broken = r.sheet.broken || math.IsNaN(value) || math.IsInf(value, 0)
	if c.style.Format == "" {
		c.style.Format = c.column.Format
	}
	at := place{r, c.column}
	c.ref = &Expr{kind: reference, value: value, text: text, first: at, last: at}
	r.cells = append(r.cells, c)
	return c.ref
}

// Set puts a formula in a cell, and returns a reference to it. Nothing leaves it empty.
func (r *Row) Set(column Column, e *Expr) *Expr { return r.SetAs(column, e, book.Plain) }

// SetAs is [Row.Set] with a style.
func (r *Row) SetAs(column Column, e *Expr, style book.Style) *Expr {
	if e == nil {
		return nil
	}
	return r.put(&cell{column: column, formula: e, style: style}, e.value, e.text)
}

// Constant puts a number in a cell, and returns a reference to it.
func (r *Row) Constant(column Column, value float64, style book.Style) *Expr {
	return r.put(&cell{column: column, style: style}, value, "")
}

// Label puts text in a cell, unless it is blank.
func (r *Row) Label(column Column, text string, style book.Style) {
	if text != "" {
		r.put(&cell{column: column, label: true, style: style}, 0, text)
	}
}

// Link puts the name of a sheet in a cell, as a link to it.
func (r *Row) Link(column Column, sheet string) {
	r.put(&cell{column: column, label: true, link: sheet + "!A1", style: book.Link.Aligned("right")}, 0, sheet)
}

// Get returns a reference to a cell, or nothing if it is empty or there is no row.
func (r *Row) Get(column Column) *Expr {
	if r == nil {
		return nil
	}
	for _, c := range r.cells {
		if c.column.Rank == column.Rank && c.column == column {
			return c.ref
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
	s.columns = slices.SortedFunc(maps.Keys(s.numbers), func(a, b Column) int {
		return cmp.Or(cmp.Compare(a.Rank, b.Rank), cmp.Compare(a.Index, b.Index), cmp.Compare(a.Heading, b.Heading), cmp.Compare(a.Group, b.Group))
	})
	for i, column := range s.columns {
		s.numbers[column] = i + 1
	}
}

func (p place) address(lock string) string {
	letters, _ := excelize.ColumnNumberToName(p.row.sheet.numbers[p.column]) // an error shows when the row is written
	return lock + letters + lock + strconv.Itoa(p.row.number)
}

func address(first, last place, on *Sheet) string {
	sheet, text, lock := first.row.sheet, "", ""
	if sheet != on {
		text = sheet.Name + "!"
	}
	if sheet.Title == "" && sheet != on {
		lock = "$"
	}
	if text += first.address(lock); last != first {
		text += ":" + last.address(lock)
	}
	return text
}
