// Package match pairs the rows of two sheets by key, and their cells by column
// name, so that order and position play no part in a comparison.
package match

import (
	"iter"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"xlval/internal/base/parse"
	"xlval/internal/base/sheet"
)

// Layout is what the rows under one header share.
type Layout struct {
	Sheet string
	// Names are the columns' headers, some of which may be blank.
	Names []string
	// Section is the heading of a block on a page.
	Section string
	// Policy is the column of the policy's id, or -1, and Keys the other columns
	// that tell rows apart.
	Policy int
	Keys   []int
}

// Name returns a column's header, or "".
func (l *Layout) Name(col int) string {
	if col < 0 || col >= len(l.Names) {
		return ""
	}
	return l.Names[col]
}

// Column returns the column with a header, or -1.
func (l *Layout) Column(name string) int { return parse.Index(l.Names, name) }

// Row is a row with its key. One that a [Source] yields lasts only for that step.
type Row struct {
	*Layout
	sheet.Row
	// Heading marks a header, a title or a remark, as against a row of data.
	Heading bool
	key     string
}

// Source is the rows of one side of a comparison.
type Source = iter.Seq2[*Row, error]

// Lacks reports whether the row has neither a value nor a header in a column.
func (r *Row) Lacks(col int) bool { return r.At(col).Kind == sheet.Blank && r.Name(col) == "" }

// ID returns the row's policy, or "".
func (r *Row) ID() string {
	if r.Heading {
		return ""
	}
	return strings.Clone(r.At(r.Policy).String())
}

// Item says in words which row this is, apart from its policy: "Term, death".
func (r *Row) Item() string {
	if r.Heading {
		return ""
	}
	var words []string
	if r.Section != "" {
		words = append(words, r.Section)
	}
	for _, col := range r.Keys {
		switch cell := r.At(col); {
		case cell.Kind == sheet.Number:
			words = append(words, strings.TrimSpace(r.Name(col)+" "+cell.String()))
		case cell.Kind != sheet.Blank && cell.String() != r.Section:
			words = append(words, cell.String())
		}
	}
	return strings.Clone(strings.Join(words, ", "))
}

// Largest returns the size of the row's largest number.
func (r *Row) Largest() (size float64) {
	for i := range r.Cells {
		if r.Cells[i].Kind == sheet.Number {
			size = max(size, math.Abs(r.Cells[i].Number))
		}
	}
	return size
}

// label is the row's key within its block. It takes a policy's id as it is, but for
// the carriage returns that a spreadsheet drops, and other keys whatever their case.
func (r *Row) label() string {
	key := strings.ReplaceAll(r.At(r.Policy).String(), "\r", "")
	for _, col := range r.Keys {
		cell := r.At(col)
		if cell.Kind == sheet.Number {
			// A spreadsheet may cut the last digits of a fraction.
			key += "\x00" + strconv.FormatFloat(cell.Number, 'g', 12, 64)
		} else {
			key += "\x00" + parse.Fold(cell.String())
		}
	}
	return key
}

// ColumnPair is a column's place on each side, or -1.
type ColumnPair struct{ A, B int }

// Columns pairs the columns of two rows, and remembers the latest pairing.
type Columns struct {
	// ByPlace pairs two columns in the same place if neither has a namesake, as
	// when a header was reworded, or given to a column that had none.
	ByPlace bool

	a, b   *Layout
	width  int
	paired []ColumnPair
}

// Of pairs the columns that have headers by name, and the rest by position. It leaves
// out the policy's id, which two lists may head differently. The result lasts until the next call.
func (c *Columns) Of(a, b *Row) []ColumnPair {
	width := max(len(a.Cells), len(b.Cells), len(a.Names), len(b.Names))
	if a.Layout == c.a && b.Layout == c.b && width <= c.width {
		return c.paired
	}
	c.a, c.b, c.width, c.paired = a.Layout, b.Layout, width, c.paired[:0]
	// free holds the folded headers of a's columns that have no partner yet.
	free := map[int]string{}
	for col := range width {
		if col != a.Policy {
			free[col] = parse.Fold(a.Name(col))
		}
	}
	for col := range width {
		if col == b.Policy {
			continue
		}
		pair, name := ColumnPair{-1, col}, parse.Fold(b.Name(col))
		for other := 0; name != "" && pair.A < 0 && other < len(a.Names); other++ {
			if free[other] == name {
				pair.A = other
			}
		}
		delete(free, pair.A)
		c.paired = append(c.paired, pair)
	}
	for i, pair := range c.paired {
		if name, isFree := free[pair.B]; isFree && pair.A < 0 && (c.ByPlace || name+b.Name(pair.B) == "") {
			c.paired[i].A = pair.B
			delete(free, pair.B)
		}
	}
	for _, col := range slices.Sorted(maps.Keys(free)) {
		c.paired = append(c.paired, ColumnPair{col, -1})
	}
	return c.paired
}
