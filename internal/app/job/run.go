// Package job runs a valuation: the reader's rows go through the engine to a
// sink, which is the writer for [Value], nothing for [Check], and the caller's
// own for [Run].
package job

import (
	"context"
	"errors"
	"slices"

	"xlval/compute"
	"xlval/internal/app/plausible"
	"xlval/internal/base/report"
	"xlval/internal/base/seal"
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

// Outcome is what a run found. After an error, only Inputs, Sheets and Problems may be set.
type Outcome struct {
	Inputs report.Inputs
	// Sheets are those that were read.
	Sheets   []seal.Input
	Totals   *compute.Totals
	Factors  []*compute.Factors
	Problems *report.Problems
	// Written lists the files that [Value] put in place.
	Written []string
}

// Complete reports whether a finished run rejected no policy, on any basis.
func (o Outcome) Complete() bool {
	rejects := func(total compute.Total) bool { return total.Rejected > 0 }
	return !slices.ContainsFunc(o.Totals.Bases, rejects) && !o.Problems.Has(report.Error)
}

// Run values every policy of an open book, and passes the batches in order to
// sink, which may be nil and must not keep a batch's Results. A book with fatal
// problems is still read to its end, so that one run reports them all, and gives
// [ErrBroken].
func Run(ctx context.Context, book *reader.Book, options Options, sink func([]compute.Row) error) (Outcome, error) {
	outcome := Outcome{Problems: book.Problems()}
	var err error
	if outcome.Problems.Has(report.Fatal) {
		err = drain(ctx, book)
	} else if outcome.Totals, err = valueRows(ctx, book, options, sink); err == nil {
		outcome.Factors = book.Factors()
	}
	outcome.Inputs, outcome.Sheets = book.Inputs(), book.Sheets()
	if err == nil && outcome.Problems.Has(report.Fatal) {
		err = ErrBroken
	}
	if err != nil {
		outcome.Totals, outcome.Factors = nil, nil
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

func valueRows(ctx context.Context, book *reader.Book, options Options, sink func([]compute.Row) error) (*compute.Totals, error) {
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
		if sink == nil {
			return nil
		}
		return sink(rows)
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
	reportQueries(totals.Movement, book.Problems())
	return totals, review.Report(ctx)
}

// reportQueries lists each policy whose data and exits disagree. They are not
// joined, because each needs an answer of its own.
func reportQueries(movement *compute.Movement, problems *report.Problems) {
	if movement == nil {
		return
	}
	for _, query := range movement.Queries {
		problems.Add(report.Problem{Severity: report.Warning, Code: report.CodeOf(query.Code), Sheet: "Movements", Policy: query.ID, Message: query.Message})
	}
}
