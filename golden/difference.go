package golden

import (
	"cmp"
	"encoding/json"
	"math"
	"slices"
	"strings"

	"xlval/golden/internal/match"
	"xlval/internal/base/parse"
	"xlval/internal/base/sheet"
)

// Kind is what has happened to a row, a table or a sheet.
type Kind string

// The kinds.
const (
	Changed Kind = "changed"
	Added   Kind = "added"
	Gone    Kind = "gone"
	// Moved is the first row of a sheet that is no longer where it was.
	Moved Kind = "moved"
)

// Difference is a row that differs or, where it has no Row, a setting, a table
// or a sheet.
type Difference struct {
	Kind  Kind   `json:"kind"`
	Sheet string `json:"sheet"`
	// Row counts from 1. For a row that is gone, it is where the row was.
	Row    int    `json:"row,omitzero"`
	Policy string `json:"policy,omitzero"`
	// Item is the rest of the row's key: a product and cause, a year, a label.
	Item string `json:"item,omitzero"`
	// Effect is the change in the policy's total reserve, if that is known.
	Effect *float64 `json:"effect,omitzero"`
	Cells  []Change `json:"cells,omitzero"`

	// size orders results.
	size float64
}

// Change is a value that differs.
type Change struct {
	// Cell is where the value stands, such as "E12". For a setting or a rate it is
	// wherever that came from, such as "Basis!B3" or "--set".
	Cell string `json:"cell,omitzero"`
	// Name is the column's header, the setting, or the age.
	Name string `json:"name,omitzero"`
	// Was is nil where the old value is not known: a fingerprint does not keep it.
	Was *Value `json:"was,omitzero"`
	Now Value  `json:"now"`
}

// Value is a cell's number, or else its text, which is empty for a blank. In JSON
// it is a number or a string.
type Value struct {
	Number   float64
	Text     string
	IsNumber bool
}

// MarshalJSON writes a number or a string.
func (v Value) MarshalJSON() ([]byte, error) {
	if v.IsNumber {
		return json.Marshal(v.Number)
	}
	return json.Marshal(v.Text)
}

func valueOf(cell sheet.Cell) Value {
	if cell.Kind == sheet.Number && cell.Style != sheet.Date && cell.Style != sheet.Padded {
		return Value{Number: cell.Number, IsNumber: true}
	}
	return Value{Text: strings.Clone(cell.String())}
}

// asRead gives an input's text as the number that it plainly stands for, if any.
func (v Value) asRead() Value {
	if number, err := parse.Number(v.Text, parse.LikelyPoint); err == nil {
		return Value{Number: number, IsNumber: true}
	}
	return v
}

// delta is the change of a number, where a blank counts as 0.
func (c Change) delta() (float64, bool) {
	if c.Was == nil || c.Was.Text != "" || c.Now.Text != "" {
		return 0, false
	}
	delta := c.Now.Number - c.Was.Number
	return delta, !math.IsInf(delta, 0)
}

// List is a number of differences, of which only the first or largest 50,000 are kept.
type List struct {
	Count int          `json:"count"`
	Items []Difference `json:"items,omitzero"`
}

const mostKept = 50_000

func (l *List) add(d Difference) {
	if l.Count++; len(l.Items) < mostKept {
		l.Items = append(l.Items, d)
	}
}

// ranking collects the largest differences.
type ranking struct {
	List
	most int
}

func (r *ranking) add(d Difference) {
	r.Count++
	if r.Items = append(r.Items, d); len(r.Items) >= r.most+r.most/4 {
		r.sort()
	}
}

func (r *ranking) sort() List {
	slices.SortStableFunc(r.Items, func(a, b Difference) int { return cmp.Compare(b.size, a.size) })
	r.Items = r.Items[:min(len(r.Items), r.most)]
	return r.List
}

func differenceAt(kind Kind, row *match.Row) Difference {
	return Difference{Kind: kind, Sheet: row.Sheet, Row: row.Index + 1, Policy: row.ID(), Item: row.Item()}
}

// comparer finds the cells that differ in pairs of rows.
type comparer struct {
	columns match.Columns
	// same is given two cells, and the size of the largest number in their rows.
	same func(a, b sheet.Cell, size float64) bool
	// isAddition, if set, passes over cells that a later release has added.
	isAddition func(a, b *match.Row, pair match.ColumnPair) bool
	// controlSize is the size of the sums that Projection's line Difference is left from.
	controlSize float64
	// placeInA has cells named by their place on the first side.
	placeInA bool
	// compared counts the pairs of cells that were not both blank.
	compared int
}

// compare returns how a pair from [match.Join] differs, if it does.
func (c *comparer) compare(a, b *match.Row) (d Difference, differs bool) {
	switch {
	case a == nil:
		return differenceAt(Added, b), true
	case b == nil:
		return differenceAt(Gone, a), true
	}
	var changes []Change
	size := max(a.Largest(), b.Largest())
	if c.controlSize > 0 && a.At(0).Text == "Difference" {
		size = c.controlSize
	}
	for _, pair := range c.columns.Of(a, b) {
		was, now := a.At(pair.A), b.At(pair.B)
		if was.Kind == sheet.Blank && now.Kind == sheet.Blank {
			continue
		}
		same := c.same(was, now, size)
		if !same && c.isAddition != nil && c.isAddition(a, b, pair) {
			continue
		}
		if c.compared++; !same {
			changes = append(changes, c.change(a, b, pair))
		}
	}
	if changes == nil {
		return d, false
	}
	if c.placeInA {
		b = a
	}
	d = differenceAt(Changed, b)
	d.Cells = changes
	return d, true
}

func (c *comparer) change(a, b *match.Row, pair match.ColumnPair) Change {
	change := Change{Was: new(valueOf(a.At(pair.A))), Now: valueOf(b.At(pair.B))}
	if !b.Heading {
		change.Name = cmp.Or(b.Name(pair.B), a.Name(pair.A))
	}
	row, col := b, pair.B
	if c.placeInA {
		row, col = a, pair.A
	}
	if col >= 0 {
		change.Cell = sheet.Ref(row.Index, col)
	}
	return change
}
