// Package match pairs the rows of two sheets by key, and their cells by column
// name, so that order and position play no part in a comparison.
package match

import (
	"iter"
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
func (l *Layout) Column(name string) int {
	return slices.IndexFunc(l.Names, func(known string) bool { return parse.Fold(known) == parse.Fold(name) })
}

// Row is a row with its key. One that a [Source] yields lasts only for that step.
type Row struct {
	*Layout
	Index int
	Cells []sheet.Cell
	// Heading marks a header, a title or a remark, as against a row of data.
	Heading bool
	key     string
}

// Source is the rows of one side of a comparison.
type Source = iter.Seq2[*Row, error]

// At returns the cell in a column, which is blank outside the row.
func (r *Row) At(col int) sheet.Cell {
	if col < 0 || col >= len(r.Cells) {
		return sheet.Cell{}
	}
	return r.Cells[col]
}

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

// setKey takes a policy's id as it is, but for the carriage returns that a
// spreadsheet drops, and other keys whatever their case.
func (r *Row) setKey() {
	r.key = strings.ReplaceAll(r.At(r.Policy).String(), "\r", "") + r.Section
	for _, col := range r.Keys {
		cell := r.At(col)
		if cell.Kind == sheet.Number {
			// A spreadsheet may cut the last digits of a fraction.
			r.key += "\x00" + strconv.FormatFloat(cell.Number, 'g', 12, 64)
		} else {
			r.key += "\x00" + parse.Fold(cell.String())
		}
	}
}

// ColumnPair is a column's place on each side, or -1.
type ColumnPair struct{ A, B int }

// Columns pairs the columns of two rows, and remembers the latest pairing.
type Columns struct {
	// ByPlace pairs by position wherever the two headers are equally long.
	ByPlace bool

	a, b          *Layout
	named, paired []ColumnPair
}

// Of pairs the columns that have headers by name, and the rest by position. The
// result lasts until the next call.
func (c *Columns) Of(a, b *Row) []ColumnPair {
	if a.Heading || b.Heading || c.ByPlace && len(a.Names) == len(b.Names) {
		c.paired = c.paired[:0]
		for col := range max(len(a.Cells), len(b.Cells)) {
			c.paired = append(c.paired, ColumnPair{col, col})
		}
		return c.paired
	}
	if a.Layout != c.a || b.Layout != c.b {
		c.a, c.b, c.named = a.Layout, b.Layout, byName(a.Layout, b.Layout)
	}
	c.paired = append(c.paired[:0], c.named...)
	for col := range max(len(a.Cells), len(b.Cells)) {
		if pair := (ColumnPair{unnamed(a.Layout, col), unnamed(b.Layout, col)}); pair.A >= 0 || pair.B >= 0 {
			c.paired = append(c.paired, pair)
		}
	}
	return c.paired
}

func unnamed(l *Layout, col int) int {
	if l.Name(col) != "" || col == l.Policy {
		return -1
	}
	return col
}

// byName leaves out the policy's id, which two lists may head differently.
func byName(a, b *Layout) (pairs []ColumnPair) {
	waiting := map[string][]int{}
	for col, name := range a.Names {
		if name != "" && col != a.Policy {
			waiting[parse.Fold(name)] = append(waiting[parse.Fold(name)], col)
		}
	}
	for col, name := range b.Names {
		if name == "" || col == b.Policy {
			continue
		}
		pair := ColumnPair{-1, col}
		if partners := waiting[parse.Fold(name)]; len(partners) > 0 {
			pair.A, waiting[parse.Fold(name)] = partners[0], partners[1:]
		}
		pairs = append(pairs, pair)
	}
	for col, name := range a.Names {
		if slices.Contains(waiting[parse.Fold(name)], col) {
			pairs = append(pairs, ColumnPair{col, -1})
		}
	}
	return pairs
}
