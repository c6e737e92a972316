// Package reader turns workbooks and CSV files into the products, bases and
// policies that package compute values.
//
// [Open] reads the assumptions, and [Book.Batches] streams the policies. A
// mistake in an input is not a Go error: it goes to [Book.Problems] with its
// sheet and cell, and reading goes on, so that one run finds them all.
package reader

import (
	"context"
	"errors"
	"iter"

	"xlval/compute"
	"xlval/internal/report"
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
	// that it records, and its copies of whatever came from other files.
	AsRun bool
}

// Book is the input of one valuation.
type Book struct{}

// Open reads the assumptions in a workbook and in further files that supply
// more sheets. The error means that a file is unreadable. If the assumptions
// are broken, the book has fatal problems, and [Book.Batches] yields no rows
// but still finds the problems of the policies.
func Open(ctx context.Context, paths []string, options Options) (*Book, error) {
	return nil, errors.ErrUnsupported
}

// Close releases the book's files. It may be called more than once.
func (b *Book) Close() error { return nil }

// Inputs describes the files and the settings in force.
func (b *Book) Inputs() report.Inputs { return report.Inputs{} }

// Problems holds what has been found so far. Some, fatal ones too, are known
// only when [Book.Batches] ends.
func (b *Book) Problems() *report.Problems { return nil }

// Portfolio is the valuation that the book asks for, with the previous one if
// [Options] names it.
func (b *Book) Portfolio() compute.Portfolio { return compute.Portfolio{} }

// Batches streams a row for each policy, in order, and may be ranged over once.
// The batches are the caller's to keep.
func (b *Book) Batches(ctx context.Context) iter.Seq2[[]compute.Row, error] { return nil }

// Report adds a valued row's faults and warnings to [Book.Problems], at the
// cells that caused them. Call it for each row in order, from one goroutine,
// which need not be the one that reads.
func (b *Book) Report(row *compute.Row) {}

// Factors computes what the Factors setting asks for, once [Book.Batches] has
// ended. A request that cannot be met becomes a problem.
func (b *Book) Factors() []*compute.Factors { return nil }

// Progress is the part of the policy lists read so far, from 0 to 1. Any
// goroutine may call it.
func (b *Book) Progress() float64 { return 0 }
