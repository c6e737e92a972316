// Package source finds tables in sheets and files, and gives them as they are
// written: keys, entries and places, with whatever the source says of their
// meaning. It settles nothing that the source leaves open.
package source

import (
	"fmt"
	"math"
	"slices"

	"xlval/internal/base/each"
	"xlval/internal/base/sheet"
)

// Axis is what a source says its rows are.
type Axis string

// The axes.
const (
	Unstated        Axis = "unstated"
	SomeAge         Axis = "age of some kind" // issue or attained, which matters in a select grid
	Age             Axis = "age"              // attained, unless the user says otherwise
	IssueAge        Axis = "issue age"
	AttainedAge     Axis = "attained age"
	Duration        Axis = "duration" // policy years, from 0 if there is a 0
	PolicyYear      Axis = "policy year"
	PolicyMonth     Axis = "policy month"
	StateYear       Axis = "state year"
	StateMonth      Axis = "state month"
	ProjectionYear  Axis = "projection year"
	ProjectionMonth Axis = "projection month"
	Maturity        Axis = "term in months" // of a yield curve, however its source writes them
	Term            Axis = "term"           // read only by key, as is the next
	OtherKey        Axis = "key"
)

// IsAge reports whether the rows are ages of any kind.
func (a Axis) IsAge() bool { return a == SomeAge || a == Age || a == IssueAge || a == AttainedAge }

// IsState reports whether the rows count the time in a state.
func (a Axis) IsState() bool { return a == StateYear || a == StateMonth }

// MayNameTable reports whether a header that names the axis may be meant for something else, such as a table of that name.
func (a Axis) MayNameTable() bool { return a == PolicyMonth || a.IsState() }

// IsKey reports whether one column on this axis has no entry for a time in a policy's life.
func (a Axis) IsKey() bool { return a == IssueAge || a == Term || a == OtherKey }

// Across is what a table's columns are. Any value but these is a unit of time
// since a claim began, such as "week".
type Across string

// The kinds of column.
const (
	OneColumn     Across = ""
	PolicyYears   Across = "policy year"
	CalendarYears Across = "calendar year"
)

// Content is what a source says its entries are, where that is not yearly rates.
type Content string

// The contents.
const (
	Survivors        Content = "survivors"
	Improvement      Content = "an improvement scale"
	SelectionFactors Content = "selection factors"
	Factors          Content = "factors"
	ClaimCosts       Content = "claim costs"
	MonthlyRates     Content = "monthly rates"
)

// Table is one table as its source has it.
type Table struct {
	// Name picks the table from the others of its sheet or file. Title is all
	// that the source says of it. Label is its name in the Society of Actuaries'
	// collection, where Name is a number.
	Name, Title, Label string
	// Notes are the words around it that are in no header: footnotes, parameters, a column of units.
	Notes string
	// File is blank for the main workbook, and Sheet for a file without sheets.
	File, Sheet string

	Axis    Axis
	Across  Across
	Content Content
	// Keys ascend, as do Heads: policy years from 1, or calendar years. Heads is
	// nil for OneColumn.
	Keys, Heads []Key
	// Entries has a row for each key, and in it an entry for each head.
	Entries [][]Entry
	// RowAt and ColumnAt place the entries on the sheet, and are nil if there is
	// none. Where the keys run across the sheet, Turned is set, and they swap roles.
	RowAt, ColumnAt []int
	Turned          bool

	// Ultimate follows a select grid. Its keys are attained ages, unless it is
	// Beside the grid: then they are the grid's own.
	Ultimate *Table
	Beside   bool

	// RowsHeader is the text above the keys. Assumed says that it names no axis,
	// and that the keys are taken as ages only for how they run.
	RowsHeader string
	Assumed    bool
	Proof      Proof

	// LikelyAxis is a guess at the rows that only a listing may use.
	LikelyAxis Axis
	// Scaling is an XTbML scaling factor other than 0.
	Scaling string
	// Faults stand against any use of the table; Doubts deserve a warning.
	Faults, Doubts []Issue
}

// Issue is something wrong at a cell, which is blank if there is none to name.
type Issue struct{ Cell, Message string }

// FromCollection reports whether the table is from XTbML or the Society's export.
func (t *Table) FromCollection() bool { return t.Label != "" }

// Cell names the cell of an entry, or is blank if the source has no cells.
func (t *Table) Cell(row, column int) string {
	switch {
	case t.RowAt == nil:
		return ""
	case t.Turned:
		return sheet.Ref(t.ColumnAt[column], t.RowAt[row])
	}
	return sheet.Ref(t.RowAt[row], t.ColumnAt[column])
}

// Describe names an entry by its keys: "age 40, policy year 2".
func (t *Table) Describe(row, column int) string {
	axis := t.Axis
	if axis == SomeAge || axis == Unstated {
		axis = Age
	}
	text := fmt.Sprintf("%s %s", axis, t.Keys[row])
	if t.Across != OneColumn {
		text += fmt.Sprintf(", %s %s", t.Across, t.Heads[column])
	}
	return text
}

// Column returns one column of a grid as a table of its own.
func (t *Table) Column(column int) *Table {
	one := *t
	one.Name = joinWords(t.Name, t.Heads[column].String())
	one.Across, one.Heads, one.Ultimate = OneColumn, nil, nil
	one.Entries = each.Map(t.Entries, func(row []Entry) []Entry { return row[column : column+1] })
	if t.ColumnAt != nil {
		one.ColumnAt = t.ColumnAt[column : column+1]
	}
	return &one
}

// Numbers returns the entries that are numbers, row by row.
func (t *Table) Numbers() []float64 {
	var numbers []float64
	for _, row := range t.Entries {
		for _, entry := range row {
			if !math.IsNaN(entry.Value) {
				numbers = append(numbers, entry.Value)
			}
		}
	}
	return numbers
}

// InSteps reports whether the keys skip, or are bands, at least as often as not.
func (t *Table) InSteps() bool {
	steps := 0
	for i := 1; i < len(t.Keys); i++ {
		if t.Keys[i].From > t.Keys[i-1].From+1 {
			steps++
		}
	}
	return steps > 1 && 2*steps >= len(t.Keys)-1
}

// sortRows puts the rows in the order of their keys, and makes a fault of keys
// that overlap. keyCell names the cell of a row's key, by its RowAt.
func (t *Table) sortRows(keyCell func(at int) string) {
	order := make([]int, len(t.Keys))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return t.Keys[a].From - t.Keys[b].From })
	t.Keys, t.Entries, t.RowAt = reorder(t.Keys, order), reorder(t.Entries, order), reorder(t.RowAt, order)
	for i := 1; i < len(t.Keys); i++ {
		if before, key := t.Keys[i-1], t.Keys[i]; before.Above || key.Below || before.To >= key.From {
			issue := Issue{keyCell(t.RowAt[i]), fmt.Sprintf("the row for %s repeats or overlaps the one for %s; give each once", key, before)}
			t.Faults = append(slices.Clip(t.Faults), issue)
			return
		}
	}
}

func reorder[T Key | []Entry | int](items []T, order []int) []T {
	if len(items) == 0 {
		return items
	}
	return each.Map(order, func(from int) T { return items[from] })
}
