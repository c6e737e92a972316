// Package writer turns a valuation into result sheets: added to a copy of the
// input workbook, as CSV files, or both.
//
// Call [New] before the long work, [Writer.Rows] for each valued batch, and
// [Writer.Finish] at the end. Nothing that exists is touched before Finish.
package writer

import (
	"context"
	"errors"
	"io"
	"time"

	"xlval/compute"
	"xlval/internal/report"
)

// Source is the workbook that the results are added to. The zero Source, for
// input that is not a workbook, starts an empty one.
type Source struct {
	// Package reads the Size bytes of the workbook's zip package, decrypted.
	Package io.ReaderAt
	Size    int64
	// Release, if set, is called once Package is no longer needed and before
	// any file is replaced, because Windows will not replace an open file.
	Release func() error
}

// Options say where the results go. At least one of Path and CSVDir is needed.
type Options struct {
	// Path is the workbook to write, which may be the source itself.
	Path string
	// CSVDir is a folder that gets each result sheet as <sheet>.csv.
	CSVDir string
	// Password, if not blank, encrypts the workbook.
	Password string
	// Version and Now are shown on the Run sheet.
	Version string
	Now     time.Time
}

// Outcome is what is known once every row has been valued.
type Outcome struct {
	// Inputs are those given to New, with whatever reading the rows has added.
	Inputs  report.Inputs
	Totals  *compute.Totals
	Factors []*compute.Factors
	// Problems go to the Checks sheet. The writer adds its own notes to them.
	Problems *report.Problems
}

// Writer writes one valuation. It is for one goroutine at a time.
type Writer struct{}

// New starts the output. It fails at once if a target is open in Excel, cannot
// be written, or has an extension that does not suit the source.
func New(source Source, inputs report.Inputs, options Options) (*Writer, error) {
	return nil, errors.ErrUnsupported
}

// Rows writes a batch of valued rows, and keeps no reference to it.
func (w *Writer) Rows(rows []compute.Row) error { return errors.ErrUnsupported }

// Finish writes the remaining sheets, puts the files in place and returns their paths.
func (w *Writer) Finish(ctx context.Context, outcome Outcome) ([]string, error) {
	return nil, errors.ErrUnsupported
}

// Abort removes whatever has not been put in place. After Finish it does
// nothing, so it can be deferred.
func (w *Writer) Abort() {}
