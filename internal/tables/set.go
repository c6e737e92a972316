// Package tables reads a workbook's Rates and Tables sheets, and the sheets,
// files and laws that they name, into the tables that package compute values.
package tables

import (
	"errors"
	"io"

	"xlval/compute"
	"xlval/internal/parse"
	"xlval/internal/report"
	"xlval/internal/sheet"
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
	// Password is asked for the password of an encrypted file.
	Password func() (string, error)
	// Carried is the sheet that an earlier run wrote from [Set.Carry], or nil. It
	// stands in, with a warning, for a file that is absent.
	Carried *sheet.Grid
	// AsRun takes every outside table from Carried, and opens no file.
	AsRun bool
}

// Use is what a table is wanted for.
type Use int

// The uses.
const (
	AsDecrement Use = iota
	AsInterest
	AsFactor
)

// Set holds a valuation's tables. Its methods may be called from several goroutines.
type Set struct{}

// Load reads the Rates and Tables sheets and their sources. What is wrong with
// a declaration goes to problems at once; what is wrong with a table's entries
// waits for [Set.Use].
func Load(input Input, problems *report.Problems) *Set { return &Set{} }

// Names lists the tables as their owners spell them, broken ones too.
func (s *Set) Names() []string { return nil }

// Lookup finds a table by its folded name. A table that is declared but could
// not be loaded is nil and true, and has its fatal problem already.
func (s *Set) Lookup(name string) (table *compute.Table, declared bool) { return nil, false }

// Use is [Set.Lookup] for a table that will be valued with. It reports, once
// and at the table's own cells, what stands against that use, and the table is
// nil if any of that is fatal. A name always gives the same pointer.
func (s *Set) Use(name string, use Use) (table *compute.Table, declared bool) { return nil, false }

// Files lists the outside files that were read, for [report.Inputs].
func (s *Set) Files() []report.File { return nil }

// Sheets lists those of [Input.Sheets] that were read, in their order.
func (s *Set) Sheets() []Sheet { return nil }

// Origin says where an entry of the named table came from: "'Grid M'!C27",
// "t42.xml, age 40" or "Makeham(0.00022, 0.0000027, 1.124)". The key is the
// attained age, or the year or month on the table's axis; policyYear counts
// from 1 and matters only in a select table. It is blank for a missing entry.
func (s *Set) Origin(name string, key, policyYear int) string { return "" }

// ImprovementOrigin is [Set.Origin] for the improvement of the named table.
func (s *Set) ImprovementOrigin(name string, age, calendarYear int) string { return "" }

// CarriedSheet is the name that the sheet of [Set.Carry] asks for.
const CarriedSheet = "Carried rates"

// CarriedRow is a row of the carried sheet. Its cells are blank, text or numbers.
type CarriedRow struct {
	Cells   []sheet.Cell
	Heading bool
}

// Carry lays out, from A1, what was taken from outside files, so that a valued
// workbook can be valued again alone. It is nil if nothing was.
func (s *Set) Carry() []CarriedRow { return nil }

// SheetFor returns "Rates" or "Tables" if a header row fits that sheet, or "".
func SheetFor(header []string) string { return "" }

// Listing is the tables found in a file.
type Listing struct{}

// Find lists the tables in a file of any kind. The error means that the file
// is unreadable or holds no table.
func Find(path string, options sheet.Options) (*Listing, error) { return nil, errors.ErrUnsupported }

// WriteText describes each table, with a row for the Tables sheet.
func (l *Listing) WriteText(w io.Writer) error { return nil }

// WriteCSV prints each rate, as Table,Age,Policy year,Calendar year,Rate.
func (l *Listing) WriteCSV(w io.Writer) error { return nil }
