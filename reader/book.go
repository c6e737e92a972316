// Package reader turns workbooks and CSV files into the products, bases and
// policies that package compute values.
//
// [Open] reads the assumptions, and [Book.Batches] streams the policies. A
// mistake in an input is not a Go error: it goes to [Book.Problems] with its
// sheet and cell, and reading goes on, so that one run finds them all.
// docs/workbook.md and docs/policy-lists.md describe what is read.
package reader

import (
	"cmp"
	"errors"
	"io/fs"
	"math"
	"sync/atomic"

	"xlval/compute"
	"xlval/internal/base/each"
	"xlval/internal/base/report"
	"xlval/internal/base/seal"
	"xlval/internal/base/sheet"
	"xlval/internal/base/tables"
)

// Options change how a book is read.
type Options struct {
	// Set overrides settings: "Interest=3%" for the main basis and those that
	// inherit from it, "Stress:Interest=2%" for the basis named Stress.
	Set []string
	// Password is asked for the password of an encrypted file.
	Password func() (string, error)
	// Previous is the path of the valued workbook that a movement starts from.
	Previous string
	// AsRun reads a valued workbook alone, as it was valued: with the overrides
	// that it records, and its copies of whatever came from other files. It
	// changes nothing for a workbook that was never valued.
	AsRun bool
	// FS, if set, stands in for the disk: every file is looked for there.
	FS fs.FS
}

// Book is the input of one valuation. It is made by [Open]. The zero Book holds
// nothing but the fatal problem that says so, which is also the error of its methods.
type Book struct {
	log     *log
	sources sources
	rules   mapping
	model   *model
	inputs  report.Inputs
	detail  detailChoice
	factors factorChoice

	// previous is the book that start was read from.
	previous *Book
	start    *compute.Previous
	renames  *renames
	moves    *moves

	watch    func(*sheet.File, string, *sheet.Row)
	progress atomic.Uint64
	// spare holds the batches that were handed back.
	spare chan []compute.Row
	// faults holds the first problem of each kind that valuing has met.
	faults map[faultKind]report.Problem
}

var errNotOpened = errors.New("the Book holds no workbook; make it with reader.Open")

func (b *Book) isZero() bool { return b.model == nil }

// Close releases the book's files. It may be called more than once.
func (b *Book) Close() error {
	var err error
	for _, file := range b.sources.opened {
		err = errors.Join(err, file.Close())
	}
	b.sources.opened = nil
	if b.previous != nil {
		err = errors.Join(err, b.previous.Close())
	}
	return err
}

// Inputs describes the files and the settings in force.
func (b *Book) Inputs() report.Inputs { return b.inputs }

// Problems holds what has been found so far. Some, fatal ones too, are known
// only when [Book.Batches] ends.
func (b *Book) Problems() *report.Problems {
	if b.isZero() {
		var only log
		only.fatal(place{}, "%v", errNotOpened)
		return &only.problems
	}
	return &b.log.problems
}

// Portfolio is the valuation that the book asks for, with the previous one if
// [Options] names it.
func (b *Book) Portfolio() compute.Portfolio {
	// Without a sheet, a basis's risk shows only where Summary compares treaties.
	var meansOnly uint64
	for i, basis := range b.inputs.Bases {
		if basis.NoResults && (!b.inputs.Reinsured || basis.Risk != "") {
			meansOnly |= 1 << i
		}
	}
	return compute.Portfolio{
		Bases: len(b.inputs.Bases), MeansOnly: meansOnly, ByCause: b.inputs.ByCause, Previous: b.start,
		ProjectionPerYear: b.inputs.ProjectionPerYear, ProjectionByGroup: b.inputs.ProjectionByGroup,
	}
}

// Progress is the part of the policy lists read so far, from 0 to 1. Any
// goroutine may call it.
func (b *Book) Progress() float64 { return math.Float64frombits(b.progress.Load()) }

// Main is the file that the valuation starts from. Under [Options.AsRun], that is
// the valued workbook, or its copy of a main file that was no workbook.
func (b *Book) Main() *sheet.File { return cmp.Or(b.sources.files...) }

// Tables returns the book's tables.
func (b *Book) Tables() *tables.Set {
	if b.isZero() {
		return nil
	}
	return b.model.tables
}

// Sheets lists the sheets that the valuation reads, in their files' order.
func (b *Book) Sheets() []seal.Input {
	return each.Map(b.sources.where(func(in *input) bool { return in.read }), func(in *input) seal.Input {
		return seal.Input{File: in.file, Name: in.name, Role: string(in.role), Header: in.header, Key: in.key, Merged: in.merged}
	})
}

// Watch has [Book.Batches] show a function every row of each policy list, titles
// and totals too, as it is read. The row is reused after the call.
func (b *Book) Watch(watch func(file *sheet.File, name string, row *sheet.Row)) { b.watch = watch }
