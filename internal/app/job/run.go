// Package job takes the reader's rows through the engine and the data checks. It
// is what the root package shares with explain, which needs the book kept open.
package job

import (
	"context"
	"errors"

	"xlval/compute"
	"xlval/internal/app/plausible"
	"xlval/internal/base/report"
	"xlval/reader"
)

// ErrBroken means that the input has fatal problems, which the [Outcome] lists.
var ErrBroken = errors.New("nothing was valued; mend the errors and run again")

// Options say how the work is done. No figure depends on them.
type Options struct {
	// Workers is the number of goroutines that value; 0 is one for each processor.
	Workers int
	// Progress, if set, is told after each batch what part of the policies has
	// been read, from 0 to 1.
	Progress func(float64)
}

// Request names the inputs of a run.
type Request struct {
	// Paths has the main workbook first, then the files that supply more sheets.
	Paths []string
	Read  reader.Options
	Options
}

// Outcome is what a run found. After an error, only Inputs and Problems are set.
type Outcome struct {
	Inputs   report.Inputs
	Totals   *compute.Totals
	Factors  []*compute.Factors
	Problems *report.Problems
	// Written lists the files that the caller put in place.
	Written []string
}

// Run values every policy of an open book, and passes the batches in order to
// each sink that is not nil, which may keep only copies of rows, without their Results. A book with fatal
// problems is still read to its end, so that one run reports them all, and gives
// [ErrBroken].
func Run(ctx context.Context, book *reader.Book, options Options, sinks ...func([]compute.Row) error) (Outcome, error) {
	outcome := Outcome{Problems: book.Problems()}
	var err error
	if outcome.Problems.Has(report.Fatal) {
		err = drain(ctx, book)
	} else if outcome.Totals, err = valueRows(ctx, book, options, sinks); err == nil {
		outcome.Factors = book.Factors()
	}
	outcome.Inputs = book.Inputs()
	if err == nil && outcome.Problems.Has(report.Fatal) {
		err = ErrBroken
	}
	if err != nil {
		outcome.Totals, outcome.Factors = nil, nil
	} else {
		outcome.Inputs.AsRead = book.AsRead()
	}
	return outcome, err
}

func drain(ctx context.Context, book *reader.Book) error {
	for _, err := range book.Batches(ctx) {
		if err != nil {
			return err
		}
	}
	return nil
}

func valueRows(ctx context.Context, book *reader.Book, options Options, sinks []func([]compute.Row) error) (*compute.Totals, error) {
	portfolio := book.Portfolio()
	portfolio.Workers = options.Workers
	checker := plausible.NewChecker(book.Inputs().AmountNames)
	review := plausible.NewReview(book)
	totals, err := portfolio.Value(ctx, book.Batches(ctx), func(rows []compute.Row) error {
		for i := range rows {
			book.Report(&rows[i])
		}
		checker.Observe(rows)
		review.Observe(rows)
		if options.Progress != nil {
			options.Progress(book.Progress())
		}
		for _, sink := range sinks {
			if sink == nil {
				continue
			}
			if err := sink(rows); err != nil {
				return err
			}
		}
		book.Recycle(rows)
		return nil
	})
	if err != nil {
		return nil, err
	}
	for _, row := range checker.Doubts() {
		book.Report(&row)
	}
	for _, shift := range plausible.Shifts(totals.Movement, book.Inputs()) {
		book.Problems().Add(shift)
	}
	reportMovement(totals.Movement, book)
	reportCapital(totals, book)
	return totals, review.Report(ctx)
}
