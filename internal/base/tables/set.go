// Package tables reads a workbook's Rates and Tables sheets, and the sheets,
// files and laws that they name, into the tables that package compute values.
package tables

import (
	"fmt"
	"slices"
	"sync"

	"xlval/compute"
	"xlval/internal/base/each"
	"xlval/internal/base/parse"
	"xlval/internal/base/report"
	"xlval/internal/base/sheet"
	"xlval/internal/base/tables/source"
)

// Sheet is a sheet of the user's, in the main workbook or in a further file.
type Sheet struct {
	// File is blank for the main workbook, as in a [report.Problem].
	File, Name string
	// Mark is the [sheet.File]'s.
	Mark parse.Mark
	// Read is called at most once, and only if the sheet holds tables.
	Read func() (*sheet.Grid, error)
}

// Input is where the tables of one valuation come from.
type Input struct {
	// Sheets are all of the user's sheets, since a Source may name any.
	Sheets []Sheet
	// Dir is the workbook's folder, from which the paths of files count.
	Dir string
	// Options say how those files are opened.
	sheet.Options
	// Carried is the sheet that an earlier run wrote from [Set.Carry], or nil. It
	// stands in, with a warning, for a file that is absent.
	Carried *sheet.Grid
	// AsRun takes every outside table from Carried, and opens no file.
	AsRun bool
}

// Set holds a valuation's tables. Its methods may be called from several goroutines.
type Set struct {
	problems *report.Problems
	items    []*item
	byName   map[string]*item
	library  *library
	// mu guards the items' verdicts.
	mu sync.Mutex
}

// item is a named table on its way from its source to the engine.
type item struct {
	name string
	// place is the row of the Tables sheet, or else the header in a Rates sheet.
	place place
	// A table has a raw source or is a law, as written.
	raw           *source.Table
	law           string
	inRates       bool
	holds         holds
	interpolation interpolation
	// rows is what the rows were settled to be.
	rows      source.Axis
	rowsGiven bool
	// layout has the rates, and entries what they were made from, less any unit.
	layout, entries layout
	years           *yearGrid
	scale           *scale
	// table is nil if the declaration is broken.
	table *compute.Table
	// verdicts has the table for each use that was checked, or nil if it is unfit.
	verdicts map[Use]*compute.Table
}

// Load reads the Rates and Tables sheets and their sources. What is wrong with
// a declaration goes to problems at once; what is wrong with a table's entries
// waits for [Set.Use].
func Load(input Input, problems *report.Problems) *Set {
	s := &Set{problems: problems, byName: map[string]*item{}, library: newLibrary(input, problems)}
	defer s.library.close()
	declarations := s.readDeclarations()
	s.readRates(declarations)
	declared := map[*item]declaration{}
	for _, d := range declarations {
		if it := s.declare(d); it != nil {
			declared[it] = d
		}
	}
	for _, it := range s.items {
		if it.raw != nil {
			s.build(it, declared[it])
		}
	}
	for _, it := range s.items {
		if d, ok := declared[it]; ok && it.table != nil && !s.improve(it, d) {
			it.table = nil
		}
	}
	return s
}

// add registers a table, unless its name is taken.
func (s *Set) add(it *item) bool {
	key := parse.Fold(it.name)
	if other, taken := s.byName[key]; taken {
		s.problems.Add(it.place.problem(report.Fatal, fieldTable, fmt.Sprintf("there is already a table '%s', at %s; rename one of them",
			other.name, other.place.describe(fieldTable))))
		return false
	}
	s.byName[key], s.items = it, append(s.items, it)
	return true
}

// Names lists the tables as their owners spell them, broken ones too.
func (s *Set) Names() []string {
	return each.Map(s.items, func(it *item) string { return it.name })
}

// Lookup finds a table by its folded name. A table that is declared but could
// not be loaded is nil and true, and has its fatal problem already.
func (s *Set) Lookup(name string) (table *compute.Table, declared bool) {
	it, declared := s.byName[parse.Fold(name)]
	if !declared {
		return nil, false
	}
	return it.table, true
}

// KeyOffset is what to add to a key as the named table's source writes it, to get the key on its axis.
func (s *Set) KeyOffset(name string) int {
	it := s.byName[parse.Fold(name)]
	if it == nil || it.raw == nil {
		return 0
	}
	return keyOffset(it.raw, it.rows)
}

// Files lists the outside files that were read, for [report.Inputs].
func (s *Set) Files() []report.File { return slices.Clone(s.library.files) }
